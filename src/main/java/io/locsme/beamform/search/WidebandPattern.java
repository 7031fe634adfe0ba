package io.locsme.beamform.search;

import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.array.Delays;
import java.util.List;
import java.util.stream.IntStream;

/** The beam's gain and the arriving sound by direction, as means over some bins. */
public final class WidebandPattern {
  private final List<BinSubspace> bins;
  private final List<double[]> weights;

  WidebandPattern(List<BinSubspace> bins, List<double[]> weights) {
    this.bins = bins;
    this.weights = weights;
  }

  /** As a ratio of powers. */
  public double gain(double[] leads) {
    return IntStream.range(0, bins.size())
        .mapToDouble(
            k -> dot(weights.get(k), Delays.steering(leads, bins.get(k).frequency)).power())
        .average()
        .orElseThrow();
  }

  /** The Capon spectrum, each bin counting alike. */
  public double arriving(double[] leads) {
    return bins.stream()
        .mapToDouble(bin -> bin.contrast(Delays.steering(leads, bin.frequency)))
        .average()
        .orElseThrow();
  }
}
