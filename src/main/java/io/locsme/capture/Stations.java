package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;

/** Joins sensors that each have a clock and a place, over the time that they all cover. */
final class Stations {
  /** A smaller share of a sample turns the highest frequency by under 2°. */
  private static final double NEGLIGIBLE = 0.01;

  /** Samples on each side of one that is interpolated. */
  private static final int REACH = 16;

  private static final int BLOCK = 1 << 16;

  private Stations() {}

  static Capture join(List<Capture> parts, Supplier<Path> scratch) {
    Metadata first = parts.get(0).metadata();
    List<String> warnings = new ArrayList<>();
    List<Capture> aligned = parts;
    Instant start = null;
    if (parts.stream().allMatch(part -> part.metadata().start() != null)) {
      Instant latest = Collections.max(parts.stream().map(Stations::start).toList());
      aligned = parts.stream().map(part -> from(latest, part, scratch)).toList();
      start = latest;
    } else {
      warnings.add("not every file has a start time, so they were taken to start together");
    }
    Capture joined = Channels.join(aligned, List.of());
    warnings.addAll(joined.warnings());
    List<double[]> places =
        parts.stream().flatMap(part -> part.metadata().coordinates().stream()).toList();
    if (places.size() < parts.size()) {
      warnings.add("not every file has STLA and STLO, so the array file must give the geometry");
      places = List.of();
    } else if (places.stream().anyMatch(place -> Double.isNaN(place[2]))) {
      places = places.stream().map(place -> new double[] {place[0], place[1], 0}).toList();
    }
    return new Capture(
        joined.tracks(),
        Metadata.of(first.format(), first.sampleRateHz(), 0, start).at(places),
        warnings);
  }

  private static Instant start(Capture part) {
    return requireNonNull(part.metadata().start());
  }

  /** The part's samples at this time and at whole steps after it. */
  private static Capture from(Instant time, Capture part, Supplier<Path> scratch) {
    Duration early = Duration.between(start(part), time);
    double samples =
        (early.toSeconds() + early.toNanosPart() / 1e9) * part.metadata().sampleRateHz();
    long whole = (long) Math.floor(samples + NEGLIGIBLE);
    Region all = (Region) part.tracks();
    if (whole + 1 >= all.length()) {
      throw new BadInputException(
          all.file()
              + " ends before another file starts, at "
              + time
              + "; give files that cover the same time, one for each sensor");
    }
    Region rest =
        samples - whole < NEGLIGIBLE
            ? new Region(
                all.file(),
                all.offset() + whole * all.type().sampleBytes(),
                all.type(),
                1,
                all.length() - whole,
                false)
            : interpolated(all, whole, samples - whole, scratch);
    return new Capture(rest, part.metadata(), part.warnings());
  }

  /** x(whole + fraction + t), by a sinc under a Hann window. The ends repeat their last sample. */
  private static Region interpolated(
      Region all, long whole, double fraction, Supplier<Path> scratch) {
    double[] taps = new double[2 * REACH];
    for (int j = 0; j < taps.length; j++) {
      double x = Math.PI * (j + 1 - REACH - fraction);
      taps[j] = StrictMath.sin(x) / x * (1 + StrictMath.cos(x / REACH));
    }
    double gain = Arrays.stream(taps).sum();
    long length = all.length() - whole - 1;
    try {
      Path file = Files.createTempFile(scratch.get(), "aligned", ".bin");
      try (DataOutputStream out =
          new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
        for (long done = 0; done < length; done += BLOCK) {
          int count = (int) Math.min(BLOCK, length - done);
          long from = Math.max(0, whole + done + 1 - REACH);
          float[] x = all.read(from, (int) Math.min(count + taps.length, all.length() - from));
          int shift = (int) (whole + done + 1 - REACH - from);
          for (int t = 0; t < count; t++) {
            double sum = 0;
            for (int j = 0; j < taps.length; j++) {
              sum += taps[j] * x[Math.max(0, Math.min(x.length - 1, shift + t + j))];
            }
            out.writeFloat((float) (sum / gain));
          }
        }
      }
      return new Region(file, 0, StoredArray.converted(false), 1, length, false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
