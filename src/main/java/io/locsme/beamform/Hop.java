package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.ComplexVectors;

/**
 * What the snapshots since the last update showed. They are new to the weights that filtered them.
 *
 * @param products Σ x(xᴴV) for the probes V
 * @param count how many were studied
 * @param age for how many snapshots the scene has held
 * @param changed whether the scene changed within this hop
 */
record Hop(double[][] probes, double[][] products, int count, double age, boolean changed) {
  /** The mean of x·y* for y = wᴴx, where w lies in the span of the probes. */
  double[] times(double[] w) {
    return scaled(combine(products, ComplexVectors.coordinates(probes, w)), 1.0 / count);
  }
}
