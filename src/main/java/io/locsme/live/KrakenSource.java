package io.locsme.live;

import io.locsme.capture.KrakenFrame;
import io.locsme.capture.KrakenSequence;
import io.locsme.capture.SampleType;
import io.locsme.live.KrakenProtocol.Download;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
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

  /** The older server has kept so many frames since its last client left. */
  private static final int STALE_FRAMES = 2;

  /** The stamps of two frames in a row lie less than this apart, beyond twice their length. */
  private static final double JITTER_SECONDS = 1;

  private final HeimdallLink link;
  private final KrakenSequence sequence = new KrakenSequence();
  private final ExecutorService fetcher =
      Executors.newSingleThreadExecutor(
          BasicThreadFactory.builder().daemon(true).namingPattern("kraken").build());
  private @Nullable Future<Download> coming;
  private @Nullable Download held;
  private KrakenSequence.@Nullable Place place;
  private int done;

  /** The first frames, which wait until it is known that they are not stale. */
  private final Deque<Download> first = new ArrayDeque<>();

  /** The rate is the array file's, or 0. */
  KrakenSource(InetSocketAddress address, double rateHz, Consumer<String> notes) {
    link = new HeimdallLink(address, rateHz, notes);
  }

  @Override
  public Batch next() throws IOException, InterruptedException {
    if (coming == null) {
      start();
    }
    while (held == null || place == null || done == held.frame().length()) {
      held = first.isEmpty() ? fetch(held == null ? new byte[0] : held.payload()) : first.remove();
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

  /** Frames that were kept for this client are dropped, unless the fresh ones follow on. */
  private void start() throws IOException, InterruptedException {
    for (int k = 0; k <= STALE_FRAMES; k++) {
      Download download = fetch(new byte[0]);
      if (!first.isEmpty() && !follows(download.frame(), first.getLast().frame())) {
        first.clear();
      }
      first.add(download);
    }
  }

  private static boolean follows(KrakenFrame frame, KrakenFrame before) {
    double seconds = frame.sampleRateHz() > 0 ? frame.length() / frame.sampleRateHz() : 0;
    return frame.number() - before.number() == 1
        && frame.millis() - before.millis() < 1e3 * (JITTER_SECONDS + 2 * seconds);
  }

  /** Takes the frame that was coming, and has the next one put into a buffer that is free. */
  private Download fetch(byte[] free) throws IOException, InterruptedException {
    try {
      Download download = coming == null ? link.next(new byte[0]) : coming.get();
      coming = fetcher.submit(() -> link.next(free));
      return download;
    } catch (ExecutionException e) {
      throw new IOException(e.getCause());
    }
  }

  private float[] interleaved(Download download, int count) {
    SampleType type = download.type();
    int channels = download.frame().channels();
    float[] samples = new float[2 * channels * count];
    for (int m = 0; m < channels; m++) {
      int from = (m * download.frame().length() + done) * type.sampleBytes();
      float[] channel =
          type.decode(ByteBuffer.wrap(download.payload(), from, count * type.sampleBytes()));
      for (int t = 0; t < count; t++) {
        samples[2 * (t * channels + m)] = channel[2 * t];
        samples[2 * (t * channels + m) + 1] = channel[2 * t + 1];
      }
    }
    return samples;
  }

  @Override
  public void hangUp() throws IOException {
    link.close();
  }

  @Override
  public boolean cannotWait() {
    return true;
  }

  @Override
  public void close() throws IOException {
    link.close();
    fetcher.shutdownNow();
  }
}
