package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.dot;

import java.util.List;

/**
 * A direction that was fitted to data. Internal.
 *
 * @param vector its steering vector, of unit length
 * @param misfit the share of that vector's energy that the data do not explain
 */
public record Wave(Direction direction, double[] vector, double misfit) {
  /** Whether the array cannot tell it from one of these. */
  public boolean isAmong(List<Wave> others) {
    return others.stream().anyMatch(other -> dot(other.vector, vector).power() > 0.95);
  }
}
