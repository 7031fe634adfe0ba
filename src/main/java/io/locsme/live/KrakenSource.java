package io.locsme.live;

import io.locsme.capture.KrakenFrame;
import io.locsme.capture.KrakenSequence;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.jspecify.annotations.Nullable;

/** A KrakenSDR's usable frames. The next one is fetched while the last is passed on. */
final class KrakenSource implements LiveSource {
  private static final int BATCH = 1 << 13;

  /** Heimdall calibrates within so many frames, if it can. */
  private static final int LONG_CALIBRATION = 100;

  private final HeimdallLink link;
  private final Consumer<String> notes;
  private final KrakenSequence sequence = new KrakenSequence();
  private final ExecutorService fetcher =
      Executors.newSingleThreadExecutor(
          BasicThreadFactory.builder().daemon(true).namingPattern("kraken").build());
  private @Nullable Future<HeimdallLink.Download> coming;
  private HeimdallLink.@Nullable Download held;
  private KrakenSequence.@Nullable Place place;
  private int done;

  KrakenSource(InetSocketAddress address, Consumer<String> notes) {
    link = new HeimdallLink(address, notes);
    this.notes = notes;
  }

  @Override
  public Batch next() throws IOException, InterruptedException {
    for (int unusable = 0;
        held == null || place == null || done == held.frame().length();
        unusable++) {
      if (unusable == LONG_CALIBRATION) {
        notes.accept(
            "its frames are not calibrated, and are left out; check Heimdall's log, and that"
                + " en_iq_cal is on");
      }
      held = fetch(held == null ? new byte[0] : held.payload());
      place = sequence.next(held.frame());
      done = 0;
    }
    KrakenFrame frame = held.frame();
    int count = Math.min(BATCH, frame.length() - done);
    Batch batch =
        new Batch(
            interleaved(held, count),
            frame.channels(),
            true,
            frame.sampleRateHz(),
            frame.frequencyHz(),
            done == 0 ? place.lost() : 0,
            done == 0 && !place.follows() ? frame.start() : null);
    done += count;
    return batch;
  }

  /** Takes the frame that was coming, and has the next one put into a buffer that is free. */
  private HeimdallLink.Download fetch(byte[] free) throws IOException, InterruptedException {
    try {
      HeimdallLink.Download download = coming == null ? link.next(new byte[0]) : coming.get();
      coming = fetcher.submit(() -> link.next(free));
      return download;
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    }
  }

  private float[] interleaved(HeimdallLink.Download download, int count) {
    FloatBuffer all =
        ByteBuffer.wrap(download.payload()).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    int channels = download.frame().channels();
    float[] samples = new float[2 * channels * count];
    float[] channel = new float[2 * count];
    for (int m = 0; m < channels; m++) {
      all.get(2 * (m * download.frame().length() + done), channel);
      for (int t = 0; t < count; t++) {
        samples[2 * (t * channels + m)] = channel[2 * t];
        samples[2 * (t * channels + m) + 1] = channel[2 * t + 1];
      }
    }
    return samples;
  }

  @Override
  public void close() throws IOException {
    fetcher.shutdownNow();
    link.close();
  }
}
