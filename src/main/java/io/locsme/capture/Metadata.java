package io.locsme.capture;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a recording says of itself. 0 and null mean unknown.
 *
 * @param positions the sensors' [x, y, z] in metres; empty if unknown
 * @param coordinates the sensors' [latitude, longitude, height]; empty if unknown
 * @param phasesDeg each receiver's phase offset; empty if all are 0
 */
public record Metadata(
    String format,
    double sampleRateHz,
    double frequencyHz,
    @Nullable Instant start,
    List<double[]> positions,
    List<double[]> coordinates,
    List<Double> phasesDeg) {
  public boolean hasGeometry() {
    return !positions.isEmpty() || !coordinates.isEmpty();
  }

  static Metadata of(String format, double sampleRateHz) {
    return new Metadata(format, sampleRateHz, 0, null, List.of(), List.of(), List.of());
  }
}
