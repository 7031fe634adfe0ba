package io.locsme.page;

import com.fasterxml.jackson.databind.util.RawValue;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.wire.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What is kept of one stream: each of its beams, and what they share. */
public final class StreamLog {
  /** A beam's channel. Its edges count from 0 Hz if the tuning is known, and else from that. */
  record Channel(String beam, double lowHz, double highHz) {}

  /** What the page draws for every beam of the stream. */
  public record Shown(
      List<Channel> channels,
      List<Waterfall.Row> waterfall,
      List<RawValue> detections,
      long detectionCount) {}

  private final String name;
  private final Room room;
  private final Map<String, BeamLog> beams = new LinkedHashMap<>();
  private final WaterfallLog waterfall;
  private final KeptDetections detections;
  private long index;
  private boolean ended;

  /** The name tells it from the other streams of its array. */
  public StreamLog(String name, Room room) {
    this.name = name;
    this.room = room;
    waterfall = new WaterfallLog(room);
    detections = new KeptDetections(room);
  }

  /** The status was made at this time, in milliseconds since 1970. */
  public void add(Status status, long madeAt) {
    if (status.beam() != null) { // what it told before its first beam opened
      beams.remove("");
    }
    BeamLog beam =
        beams.computeIfAbsent(status.beamName(), key -> new BeamLog(name, status, madeAt, room));
    beam.add(status, madeAt);
    if (status.index() < index) {
      detections.rewind(status.index());
    }
    index = status.index();
    ended = status.endsStream();
    if (status.detections() != null) {
      status.detections().forEach(one -> detections.add(one, index));
    }
    if (status.waterfall() != null) {
      status.waterfall().forEach(waterfall::add);
      if (room.forgets()) {
        waterfall.dropBefore(beam.start());
      }
    }
  }

  /** Whether this status belongs to a later stream of the same name, as the unnamed may have. */
  public boolean isFollowedBy(Status status) {
    return ended && status.stream().isEmpty() && !(status.end() && status.index() == index);
  }

  public boolean hasEnded() {
    return ended;
  }

  /** By their names. The caller may remove some. */
  public Map<String, BeamLog> beams() {
    return beams;
  }

  void trim() {
    beams.values().forEach(BeamLog::trim);
    waterfall.trim();
    detections.trim();
  }

  long bytes() {
    return beams.values().stream().mapToLong(BeamLog::bytes).sum()
        + waterfall.bytes()
        + detections.bytes();
  }

  public Shown shown() {
    return new Shown(
        beams.values().stream().map(BeamLog::channel).filter(Objects::nonNull).toList(),
        waterfall.shown(),
        detections.shown(),
        detections.count());
  }
}
