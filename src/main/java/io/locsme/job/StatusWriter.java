package io.locsme.job;

import io.locsme.array.Direction;
import io.locsme.array.Earth;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.Heard;
import io.locsme.beamform.Tracked;
import io.locsme.beamform.Warning;
import io.locsme.wire.Status;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Describes a stream's beams in status records. */
final class StatusWriter {
  private static final int FIRST_STATUS = 64;
  private static final int VIEW_EVERY = 256;
  private static final int LEAST_VIEW_EVERY = 4;

  /** Always with milliseconds, so that the texts sort as the times do. */
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  private record Occasion(
      boolean estimates,
      boolean end,
      boolean removed,
      boolean withView,
      List<Warning> events,
      Status.@Nullable Answer answer) {}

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

  /**
   * The curves are large, so the 1st, 16th and every 256th regular status carry them, and as many
   * more as keep a live page fresh.
   */
  static boolean viewIsDue(long index, ArrayModel model) {
    long every = model.statusEvery();
    long inSecond =
        Math.max(LEAST_VIEW_EVERY, (long) Math.min(VIEW_EVERY, model.sampleRateHz() / every));
    return index == every
        || index == 16 * every
        || index % (VIEW_EVERY * every) == 0
        || (model.sampleRateHz() > 0 && index % (inSecond * every) == 0);
  }

  /** One for each beam. */
  List<Status> of(StreamBeam stream, boolean end, boolean withView, List<Warning> events) {
    return each(stream, new Occasion(true, end, false, withView, events, null));
  }

  /** The last of a beam that has been taken out of the array file. */
  Status removal(StreamBeam stream, int beam) {
    return status(stream, beam, new Occasion(true, true, true, true, List.of(), null));
  }

  Status reply(StreamBeam stream, Status.Answer answer) {
    return status(stream, 0, new Occasion(!stream.silent, false, false, false, List.of(), answer));
  }

  /** They have no estimates, so that nobody takes the last ones for the present. */
  List<Status> silence(StreamBeam stream, long since) {
    Warning warning =
        Warning.of(
            "silent",
            "Nothing has come since %s. Check the producer and its network.",
            Instant.ofEpochMilli(since));
    return each(stream, new Occasion(false, false, false, false, List.of(warning), null));
  }

  private List<Status> each(StreamBeam stream, Occasion occasion) {
    List<Status> statuses = new ArrayList<>();
    Status.Calibration shared = calibration(stream, occasion.estimates());
    for (int beam = 0; beam < stream.outlets().size(); beam++) {
      statuses.add(status(stream, beam, occasion, shared));
    }
    return statuses;
  }

  private Status status(StreamBeam stream, int beam, Occasion occasion) {
    return status(stream, beam, occasion, calibration(stream, occasion.estimates()));
  }

  private Status status(
      StreamBeam stream, int beam, Occasion occasion, Status.@Nullable Calibration calibration) {
    StreamBeam.Engine engine = occasion.estimates() ? stream.engine : null;
    Estimate estimate =
        engine == null ? Estimate.UNKNOWN : engine.processor().estimate(beam, stream.next);
    Direction direction = estimate.direction();
    long invalid =
        stream.earlierInvalid
            + (stream.engine == null ? 0 : stream.engine.processor().invalidSnapshots());
    List<Heard> heard = estimate.heard();
    String name = stream.outlets().get(beam);
    List<String> names = stream.beams();
    return new Status(
        arrayId,
        stream.name,
        name.isEmpty() ? null : name,
        names.contains("") ? null : names,
        stream.next - stream.missing,
        stream.next,
        stream.timeOf(stream.next),
        TIME.format(Instant.ofEpochMilli(now)),
        occasion.end(),
        occasion.removed(),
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
            occasion.events(),
            engine == null ? List.of() : engine.model().warnings(),
            estimate.warnings()),
        engine == null ? null : weights(engine, beam),
        engine == null ? null : sources(engine, beam),
        calibration,
        heard == null ? null : heard.stream().map(one -> heard(stream, one)).toList(),
        occasion.withView() && engine != null ? Views.of(engine, beam) : null,
        occasion.answer());
  }

  private static @Nullable List<Status.Source> sources(StreamBeam.Engine engine, int beam) {
    List<Tracked> sources = engine.processor().sources(beam);
    return sources == null ? null : sources.stream().map(one -> source(engine, one)).toList();
  }

  private static Status.Source source(StreamBeam.Engine engine, Tracked source) {
    Direction exact = source.direction();
    Direction at = new Direction(hundredths(exact.azimuth()), hundredths(exact.elevation()));
    Double bearing = bearing(engine, at);
    return new Status.Source(
        source.id(),
        at.azimuth(),
        at.elevation(),
        bearing == null ? null : hundredths(bearing),
        hundredths(source.snrDb()),
        hundredths(source.fit()),
        source.wanted());
  }

  private static double hundredths(double value) {
    return Math.round(100 * value) / 100.0;
  }

  private static Status.@Nullable Calibration calibration(StreamBeam stream, boolean estimates) {
    StreamBeam.Engine engine = stream.engine;
    if (engine == null || !estimates) {
      return null;
    }
    double[] responses = engine.processor().responses();
    return responses == null
        ? null
        : Status.Calibration.of(responses, engine.model().spec().wiring());
  }

  /** A pair for each sensor of the geometry, so 0 for one that is excluded. */
  private static double @Nullable [][] weights(StreamBeam.Engine engine, int beam) {
    double[] used = engine.processor().weights(beam);
    if (used == null) {
      return null;
    }
    double[] all = engine.model().spec().wiring().spread(used);
    double[][] pairs = new double[all.length / 2][];
    Arrays.setAll(pairs, m -> new double[] {all[2 * m], all[2 * m + 1]});
    return pairs;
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
}
