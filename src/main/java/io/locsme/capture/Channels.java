package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Joins recordings that were made together into one, whose channels are theirs in order. */
final class Channels {
  private Channels() {}

  /** The positions serve where the parts have none. */
  static Capture join(List<Capture> parts, List<double[]> positions) {
    Tracks tracks = new Tracks.SideBySide(parts.stream().map(Capture::tracks).toList());
    if (tracks.channels() > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "the files have "
              + tracks.channels()
              + " channels, and the limit is "
              + ArraySpec.MAX_CHANNELS
              + "; name only those of one array");
    }
    List<String> warnings = new ArrayList<>();
    List<NavigableMap<Long, Segment>> timelines = new ArrayList<>();
    for (Capture part : parts) {
      warnings.addAll(part.warnings());
      NavigableMap<Long, Segment> timeline = new TreeMap<>();
      part.segments().forEach(segment -> timeline.put(segment.start(), segment));
      timelines.add(timeline);
    }
    LongSummaryStatistics lengths =
        parts.stream().mapToLong(part -> part.tracks().length()).summaryStatistics();
    if (lengths.getMin() != lengths.getMax()) {
      warnings.add(
          "the channels have "
              + lengths.getMin()
              + " to "
              + lengths.getMax()
              + " samples; the longer ones were cut");
    }
    List<Segment> segments = new ArrayList<>();
    for (long start :
        timelines.stream().flatMap(t -> t.keySet().stream()).distinct().sorted().toList()) {
      List<Segment> inForce =
          timelines.stream().map(t -> requireNonNull(t.floorEntry(start)).getValue()).toList();
      segments.add(merged(start, parts, inForce, positions));
    }
    return new Capture(tracks, segments, warnings);
  }

  private static Segment merged(
      long start, List<Capture> parts, List<Segment> inForce, List<double[]> otherwise) {
    Metadata first = inForce.get(0).metadata();
    boolean data = inForce.stream().allMatch(Segment::data);
    List<Double> phases = new ArrayList<>();
    List<double[]> positions = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Metadata own = inForce.get(i).metadata();
      if (parts.get(i).complex() != parts.get(0).complex()
          || own.sampleRateHz() != first.sampleRateHz()
          || (data && own.frequencyHz() != first.frequencyHz())) {
        throw new BadInputException(
            "the channels' files differ in sample rate, frequency, or real and complex samples;"
                + " they must come from one recording");
      }
      phases.addAll(
          Collections.nCopies(
              parts.get(i).channels(), own.phasesDeg().isEmpty() ? 0 : own.phasesDeg().get(0)));
      positions.addAll(own.positions());
    }
    // Each may give the places of its own channels, or of the whole array.
    if (positions.size() != phases.size()) {
      positions = first.positions().size() == phases.size() ? first.positions() : otherwise;
    }
    return new Segment(
        start,
        data,
        first.withSensors(positions, phases).from(first.timeOf(start - inForce.get(0).start())),
        inForce.stream()
            .filter(one -> one.start() == start)
            .mapToLong(Segment::lost)
            .max()
            .orElse(0));
  }
}
