package io.locsme.beamform.search;

import static io.locsme.linalg.ComplexVectors.difference;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import java.util.Arrays;

/**
 * A source that the search has found.
 *
 * @param evidence the log of how much better the data are explained with it
 * @param fit from 0 to 1: how like a wave from that direction the data that show it are
 * @param chance the fit that the best direction gets with such data by chance
 * @param power at one sensor, in the bins that show it
 * @param beat the number of the frame, among those listened to, around which it sounded
 * @param frequency the mean of those that show it
 */
public record Detection(
    Direction direction,
    double evidence,
    double fit,
    double chance,
    double power,
    long beat,
    double frequency) {
  /** The numbers of a stored row. */
  static final int FIELDS = 8;

  /** Waves whose phases differ by less than this, in square radians, are one source. */
  private static final double ALIKE = 0.3;

  // In degrees.
  private static final double NEVER_APART = 5;
  private static final double ALWAYS_APART = 30;

  /** Whether the array cannot tell the two apart. */
  public boolean isOf(SearchGrid sky, Detection other) {
    double[] apart = difference(sky.delays().leads(direction), sky.delays().leads(other.direction));
    double meanSquare = Arrays.stream(apart).map(lead -> lead * lead).sum() / apart.length;
    double phases = 4 * Math.PI * Math.PI * frequency * other.frequency * meanSquare;
    double degrees = Math.toDegrees(sky.distance(direction, other.direction));
    return degrees < NEVER_APART || (degrees < ALWAYS_APART && phases < ALIKE);
  }

  static Detection of(double[] row) {
    return new Detection(
        new Direction(row[0], row[1]), row[2], row[3], row[4], row[5], (long) row[6], row[7]);
  }

  double[] row() {
    return new double[] {
      direction.azimuth(), direction.elevation(), evidence, fit, chance, power, beat, frequency
    };
  }
}
