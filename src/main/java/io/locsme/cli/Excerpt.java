package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.kafka.UnavailableException;
import io.locsme.live.Address;
import io.locsme.live.Batch;
import io.locsme.live.LiveSource;
import io.locsme.wire.Samples;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.jspecify.annotations.Nullable;

/** Records the start of a live source, for {@code inspect}. */
final class Excerpt {
  private static final Duration WAIT = Duration.ofSeconds(30);
  private static final Duration LONGEST = Duration.ofSeconds(10);

  /** Numbers of all channels. Sound needs more than radio, since talkers take turns. */
  private static final long MOST_OF_RADIO = 1 << 23;

  private static final long MOST_OF_SOUND = 1 << 26;

  private Excerpt() {}

  /** Up to the first retune. */
  static Capture of(Address address, LiveSource source, Path file) {
    ExecutorService reader =
        Executors.newSingleThreadExecutor(BasicThreadFactory.builder().daemon(true).build());
    try (OutputStream out = Files.newOutputStream(file)) {
      Batch first = next(reader, source, Instant.now().plus(WAIT));
      if (first == null) {
        throw address.kind() == Address.Kind.STDIN
            ? new BadInputException(
                "no snapshot came on standard input; check the program that writes it")
            : new UnavailableException(
                "no samples came from "
                    + address
                    + " in "
                    + WAIT.toSeconds()
                    + " s; check that it runs");
      }
      Terminal.note("Recording for up to " + LONGEST.toSeconds() + " s...");
      Instant end = Instant.now().plus(LONGEST);
      long left = first.complex() ? MOST_OF_RADIO : MOST_OF_SOUND;
      long lost = 0;
      for (Batch batch = first;
          batch != null && goesOn(first, batch);
          batch = left > 0 ? next(reader, source, end) : null) {
        Samples.encode(batch.samples()).writeTo(out);
        left -= batch.samples().length;
        lost += batch.lost();
      }
      source.hangUp();
      if (lost > 0) {
        Terminal.warn(address + ": " + lost + " snapshots were lost meanwhile");
      }
      Metadata metadata =
          Metadata.of(
              "live, from " + address, first.sampleRateHz(), first.frequencyHz(), first.time());
      return Capture.ofFloats(file, first.complex(), first.channels(), metadata);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      reader.shutdown();
    }
  }

  private static boolean goesOn(Batch first, Batch next) {
    return next.frequencyHz() == first.frequencyHz()
        && next.sampleRateHz() == first.sampleRateHz()
        && next.channels() == first.channels();
  }

  /** Null at the end, or at the deadline. */
  private static @Nullable Batch next(ExecutorService reader, LiveSource source, Instant deadline)
      throws IOException {
    long millis = Duration.between(Instant.now(), deadline).toMillis();
    try {
      return millis <= 0 ? null : reader.submit(source::next).get(millis, TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      return null;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof BadInputException refusal) {
        throw refusal;
      }
      throw new IOException(e.getCause());
    }
  }
}
