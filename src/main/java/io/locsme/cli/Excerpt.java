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
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.jspecify.annotations.Nullable;

/** Records the start of a live source, for {@code inspect}. */
final class Excerpt {
  private static final Duration WAIT = Duration.ofSeconds(30);
  private static final Duration LONGEST = Duration.ofSeconds(10);

  /** A station sends a record only when that is full, which may take a minute. */
  private static final Duration LONGEST_OF_STATIONS = Duration.ofMinutes(2);

  /** Of stations it records until it has this many snapshots, if that is later. */
  private static final int ENOUGH_OF_STATIONS = 4096;

  /** Numbers of all channels. Sound needs more than radio, since talkers take turns. */
  private static final long MOST_OF_RADIO = 1 << 23;

  private static final long MOST_OF_SOUND = 1 << 26;

  private Excerpt() {}

  /** Up to the first retune. */
  static Capture of(Address address, LiveSource source, Path file) {
    ExecutorService reader =
        Executors.newSingleThreadExecutor(BasicThreadFactory.builder().daemon(true).build());
    try (OutputStream out = Files.newOutputStream(file)) {
      List<double[]> stations = source.stations();
      Duration wait = stations == null ? WAIT : LONGEST_OF_STATIONS;
      Batch first = next(reader, source, Instant.now().plus(wait));
      if (first == null) {
        throw address.kind() == Address.Kind.STDIN
            ? new BadInputException(
                "no snapshot came on standard input; check the program that writes it")
            : new UnavailableException(
                "no samples came from "
                    + address
                    + " in "
                    + wait.toSeconds()
                    + " s; check that it runs");
      }
      Duration longest = stations == null ? LONGEST : LONGEST_OF_STATIONS;
      Terminal.note("Recording for up to " + longest.toSeconds() + " s...");
      Instant start = Instant.now();
      long count = 0;
      long left = first.complex() ? MOST_OF_RADIO : MOST_OF_SOUND;
      long lost = 0;
      for (Batch batch = first;
          batch != null && goesOn(first, batch);
          batch =
              left > 0
                  ? next(reader, source, start.plus(count < ENOUGH_OF_STATIONS ? longest : LONGEST))
                  : null) {
        count += batch.count();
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
                  "live, from " + address, first.sampleRateHz(), first.frequencyHz(), first.time())
              .at(Objects.requireNonNullElse(stations, List.of()));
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
      Future<@Nullable Batch> batch =
          millis > 0 || source.finish() ? reader.submit(source::next) : null;
      return batch == null ? null : awaited(batch, source, millis);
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

  /** A source that holds samples back gives them at the deadline. */
  private static @Nullable Batch awaited(
      Future<@Nullable Batch> batch, LiveSource source, long millis)
      throws InterruptedException, ExecutionException {
    try {
      return batch.get(Math.max(0, millis), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      return source.finish() ? batch.get() : null;
    }
  }
}
