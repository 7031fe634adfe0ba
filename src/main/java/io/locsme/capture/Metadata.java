package io.locsme.capture;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a recording says of itself, or of a stretch of itself. 0 and null mean unknown.
 *
 * @param positions the sensors' [x, y, z] in metres; empty if unknown
 * @param coordinates the sensors' [latitude, longitude, height]; empty if unknown
 * @param phasesDeg each channel's phase offset; empty if all are 0
 * @param names the channels' codes; empty if they have none
 */
public record Metadata(
    String format,
    double sampleRateHz,
    double frequencyHz,
    @Nullable Instant start,
    List<double[]> positions,
    List<double[]> coordinates,
    List<Double> phasesDeg,
    Pose pose,
    List<String> names) {
  /** About 30 years. A longer recording has a rate that is wrong. */
  private static final double MOST_SECONDS = 1e9;

  public boolean hasGeometry() {
    return !positions.isEmpty() || !coordinates.isEmpty();
  }

  static Metadata of(String format, double sampleRateHz) {
    return of(format, sampleRateHz, 0, null);
  }

  /** For a recording that says nothing of its sensors. */
  public static Metadata of(
      String format, double sampleRateHz, double frequencyHz, @Nullable Instant start) {
    return new Metadata(
        format,
        sampleRateHz,
        frequencyHz,
        start,
        List.of(),
        List.of(),
        List.of(),
        Pose.UNKNOWN,
        List.of());
  }

  /** The time so many snapshots after the start, if it is known. */
  @Nullable Instant timeOf(long snapshots) {
    double seconds = snapshots == 0 ? 0 : snapshots / sampleRateHz;
    return start == null || !(Math.abs(seconds) < MOST_SECONDS)
        ? null
        : start.plusNanos(Math.round(1e9 * seconds));
  }

  Metadata from(@Nullable Instant time) {
    return new Metadata(
        format, sampleRateHz, frequencyHz, time, positions, coordinates, phasesDeg, pose, names);
  }

  Metadata withSensors(List<double[]> places, List<Double> phases) {
    return new Metadata(
        format, sampleRateHz, frequencyHz, start, places, coordinates, phases, pose, names);
  }

  public Metadata at(List<double[]> places) {
    return new Metadata(
        format, sampleRateHz, frequencyHz, start, positions, places, phasesDeg, pose, names);
  }

  Metadata posed(Pose next) {
    return new Metadata(
        format, sampleRateHz, frequencyHz, start, positions, coordinates, phasesDeg, next, names);
  }

  Metadata named(List<String> codes) {
    return new Metadata(
        format, sampleRateHz, frequencyHz, start, positions, coordinates, phasesDeg, pose, codes);
  }
}
