package io.locsme.job;

import io.locsme.array.Direction;
import io.locsme.array.Earth;
import io.locsme.array.Sector;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.Heard;
import io.locsme.beamform.SpatialView;
import io.locsme.beamform.Spectra;
import io.locsme.beamform.Warning;
import io.locsme.wire.Status;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes a stream in a status record. */
final class StatusWriter {
  private static final int FIRST_STATUS = 64;
  private static final int VIEW_EVERY = 256;

  /** Always with milliseconds, so that the texts sort as the times do. */
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  private final String arrayId;
  private final long now;

  StatusWriter(String arrayId, long now) {
    this.arrayId = arrayId;
    this.now = now;
  }

  /**
   * The next index after this one at which a status is due: powers of two at first, then regularly.
   */
  static long nextDue(long index, int every) {
    long regular = (index / every + 1) * every;
    return index < every
        ? Math.min(regular, Math.max(FIRST_STATUS, 2 * Long.highestOneBit(index)))
        : regular;
  }

  /** The curves are large, so the 1st, 16th and every 256th regular status carry them. */
  static boolean viewIsDue(long index, int every) {
    return index == every || index == 16L * every || index % ((long) VIEW_EVERY * every) == 0;
  }

  Status of(StreamBeam stream, boolean end, boolean withView, List<Warning> events) {
    return status(stream, stream.engine, end, withView, events, null);
  }

  Status reply(StreamBeam stream, Status.Answer answer) {
    return status(stream, stream.silent ? null : stream.engine, false, false, List.of(), answer);
  }

  /** It has no estimate, so that nobody takes the last one for the present. */
  Status silence(StreamBeam stream, long since) {
    Warning warning =
        Warning.of(
            "silent",
            "Nothing has come since %s. Check the producer and its network.",
            Instant.ofEpochMilli(since));
    return status(stream, null, false, false, List.of(warning), null);
  }

  private Status status(
      StreamBeam stream,
      StreamBeam.@Nullable Engine engine,
      boolean end,
      boolean withView,
      List<Warning> events,
      Status.@Nullable Answer answer) {
    Estimate estimate =
        engine == null ? Estimate.UNKNOWN : engine.processor().estimate(stream.next);
    Direction direction = estimate.direction();
    long invalid =
        stream.earlierInvalid
            + (stream.engine == null ? 0 : stream.engine.processor().invalidSnapshots());
    double[] weights = engine == null ? null : weights(engine);
    List<Heard> heard = estimate.heard();
    return new Status(
        arrayId,
        stream.name,
        stream.next - stream.missing,
        stream.next,
        stream.timeOf(stream.next),
        TIME.format(Instant.ofEpochMilli(now)),
        end,
        engine == null ? null : engine.processor().algorithm(),
        finite(estimate.sinrDb()),
        direction == null ? null : direction.azimuth(),
        direction == null ? null : direction.elevation(),
        direction == null ? null : bearing(engine, direction),
        finite(estimate.signalPower()),
        finite(estimate.interferencePower()),
        finite(estimate.noisePower()),
        estimate.variables().get("epsilon"),
        estimate.variables().get("q"),
        estimate.variables().get("rho"),
        invalid,
        stream.missing,
        stream.duplicates,
        warnings(
            stream,
            invalid,
            events,
            engine == null ? List.of() : engine.model().warnings(),
            estimate.warnings()),
        weights == null
            ? null
            : IntStream.range(0, weights.length / 2)
                .mapToObj(m -> Arrays.copyOfRange(weights, 2 * m, 2 * m + 2))
                .toArray(double[][]::new),
        heard == null ? null : heard.stream().map(one -> heard(stream, one)).toList(),
        withView && engine != null ? view(engine) : null,
        answer);
  }

  /** A pair for each sensor of the geometry, so 0 for one that is excluded. */
  private static double @Nullable [] weights(StreamBeam.Engine engine) {
    double[] used = engine.processor().weights();
    return used == null ? null : engine.model().spec().wiring().spread(used);
  }

  private static @Nullable Double bearing(StreamBeam.@Nullable Engine engine, Direction direction) {
    return engine != null && engine.model().spec().geographic()
        ? Earth.bearing(direction.azimuth())
        : null;
  }

  private static Status.Heard heard(StreamBeam stream, Heard source) {
    Direction direction = source.direction();
    return new Status.Heard(
        Math.max(0, stream.next - source.age()),
        direction.azimuth(),
        direction.elevation(),
        bearing(stream.engine, direction),
        source.fit(),
        source.chance());
  }

  private static @Nullable Double finite(@Nullable Double value) {
    return value != null && Double.isFinite(value) ? value : null;
  }

  private static List<Warning> warnings(
      StreamBeam stream,
      long invalid,
      List<Warning> events,
      List<Warning> described,
      List<Warning> diagnosed) {
    List<Warning> warnings = new ArrayList<>(events);
    warnings.addAll(described);
    warnings.addAll(diagnosed);
    if (invalid > 0) {
      warnings.add(
          Warning.of(
              "invalid_samples",
              "%d snapshots held NaN or infinity and were taken as silence. Check the producer and"
                  + " its datatype.",
              invalid));
    }
    if (stream.missing > 0) {
      warnings.add(
          Warning.of(
              "gap",
              "%d snapshots are missing, most recently %d to %d. Check the producer and the"
                  + " rejects.",
              stream.missing,
              stream.gapFrom,
              stream.gapTo - 1));
    }
    return warnings;
  }

  private static Status.View view(StreamBeam.Engine engine) {
    ArrayModel model = engine.model();
    SpatialView spatial = engine.processor().view();
    Spectra spectra = engine.processor().spectra();
    double[] before = rounded(spectra.beforeDb());
    double rate = model.sampleRateHz() > 0 ? model.sampleRateHz() : 1;
    double span = model.sound() ? rate / 2 : rate;
    double lowest = model.sound() ? 0 : -rate / 2;
    Sector sector = model.spec().sector();
    return new Status.View(
        new double[] {sector.start().azimuth(), sector.end().azimuth()},
        new double[] {spatial.firstAzimuth(), spatial.lastAzimuth()},
        rounded(spatial.patternDb()),
        rounded(spatial.spectrumDb()),
        new double[] {lowest, lowest + span * (before.length - 1) / before.length},
        model.sampleRateHz() > 0 ? "Hz" : "cycles a sample",
        before,
        rounded(spectra.afterDb()));
  }

  private static double[] rounded(double[] decibels) {
    return Arrays.stream(decibels).map(value -> Math.round(10 * value) / 10.0).toArray();
  }
}
