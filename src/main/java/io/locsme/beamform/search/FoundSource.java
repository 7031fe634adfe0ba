package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
import static io.locsme.linalg.ComplexVectors.difference;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import java.util.Arrays;

/**
 * A source that the search has found.
 *
 * @param evidence the log likelihood ratio of the data with it against the data without it
 * @param fit from 0 to 1: how like a wave from that direction the data that show it are
 * @param chance the fit that the best direction gets with such data by chance
 * @param power at one sensor, in the bins that show it
 * @param step around which it sounded
 * @param frequency the mean of the bins that show it
 */
public record FoundSource(
    Direction direction,
    double evidence,
    double fit,
    double chance,
    double power,
    long step,
    double frequency) {

  FoundSource at(Direction moved) {
    return new FoundSource(moved, evidence, fit, chance, power, step, frequency);
  }

  /** Whether the array cannot tell the two apart. */
  public boolean isOf(SearchGrid searchGrid, FoundSource other) {
    return areOne(searchGrid, direction, other.direction, Math.sqrt(frequency * other.frequency));
  }

  /** Whether the array cannot tell two directions apart at this frequency. */
  public static boolean areOne(SearchGrid searchGrid, Direction a, Direction b, double frequency) {
    double[] apart = difference(searchGrid.delays().advances(a), searchGrid.delays().advances(b));
    double meanSquare = Arrays.stream(apart).map(advance -> advance * advance).sum() / apart.length;
    double phases = 4 * Math.PI * Math.PI * frequency * frequency * meanSquare;
    double degrees = Math.toDegrees(searchGrid.distance(a, b));
    return degrees < SEARCH.neverApart()
        || (degrees < SEARCH.alwaysApart() && phases < SEARCH.unresolvedPhase());
  }
}
