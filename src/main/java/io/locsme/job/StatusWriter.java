package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Status;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describes a stream's beams in status records. */
final class StatusWriter {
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

  /** One for each beam. */
  List<Status> of(StreamBeam stream, boolean end, boolean withView, List<Warning> events) {
    return each(stream, new Occasion(true, end, false, withView, events, null));
  }

  /** The last of a beam that has been taken out of the array file. */
  Status removal(StreamBeam stream, int beam) {
    return one(stream, beam, new Occasion(true, true, true, true, List.of(), null));
  }

  Status reply(StreamBeam stream, Status.Answer answer) {
    return one(stream, 0, new Occasion(!stream.silent, false, false, false, List.of(), answer));
  }

  /** They have no estimates, so that nobody takes the last ones for the present. */
  List<Status> silence(StreamBeam stream, long since) {
    Warning warning =
        Warning.Code.SILENT.warning(
            "Nothing has come since %s. Check the producer and its network.",
            Instant.ofEpochMilli(since));
    return each(stream, new Occasion(false, false, false, false, List.of(warning), null));
  }

  /**
   * The first beam's status carries the detections and the waterfall, so that each is reported
   * once.
   */
  private List<Status> each(StreamBeam stream, Occasion occasion) {
    BeamDescriber describer = describer(stream, occasion);
    List<Status> all =
        IntStream.range(0, stream.outlets().size())
            .mapToObj(
                beam ->
                    status(
                        stream,
                        beam,
                        occasion,
                        describer,
                        beam == 0 ? stream.unreported() : List.of(),
                        beam == 0 ? stream.waterfall.take() : List.of()))
            .toList();
    stream.detections.clear();
    stream.schedule = stream.schedule.afterStatus(occasion.withView());
    return all;
  }

  private static @Nullable BeamDescriber describer(StreamBeam stream, Occasion occasion) {
    StreamProcessor processor = occasion.estimates() ? stream.processor() : null;
    return processor == null
        ? null
        : new BeamDescriber(
            requireNonNull(stream.setup).model(), processor, stream.next, stream.heading());
  }

  private Status one(StreamBeam stream, int beam, Occasion occasion) {
    return status(stream, beam, occasion, describer(stream, occasion), List.of(), List.of());
  }

  private Status status(
      StreamBeam stream,
      int beam,
      Occasion occasion,
      @Nullable BeamDescriber describer,
      List<DetectionRecord> detections,
      List<Waterfall.Row> waterfall) {
    double rate = stream.setup == null ? 0 : stream.setup.model().sampleRateHz();
    BeamDescriber.Description described =
        describer == null
            ? BeamDescriber.Description.NONE
            : describer.describe(beam, occasion.withView());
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
        rate > 0 ? rate : null,
        TIME.format(Instant.ofEpochMilli(now)),
        occasion.estimates() ? stream.schedule.lagSeconds(now) : null,
        occasion.end(),
        occasion.removed(),
        described.estimates(),
        new Status.Counts(stream.invalidSnapshots(), stream.missing, stream.duplicates),
        warnings(stream, occasion.events(), described.warnings()),
        described.details(),
        detections,
        waterfall.isEmpty() ? null : waterfall,
        occasion.answer());
  }

  private static List<Warning> warnings(
      StreamBeam stream, List<Warning> events, List<Warning> described) {
    List<Warning> warnings = new ArrayList<>(events);
    warnings.addAll(described);
    long invalid = stream.invalidSnapshots();
    if (invalid > 0) {
      warnings.add(
          Warning.Code.INVALID_SAMPLES.warning(
              "%d snapshots held NaN or infinity and were taken as silence. Check the producer and"
                  + " its datatype.",
              invalid));
    }
    if (stream.missing > 0) {
      warnings.add(
          Warning.Code.GAP.warning(
              "%d snapshots are missing, most recently %d to %d. Check the producer and the"
                  + " rejects.",
              stream.missing, stream.gapFrom, stream.gapTo - 1));
    }
    return warnings;
  }
}
