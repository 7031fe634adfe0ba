package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.track.Covariance;
import java.util.List;

/** Solves (Σbbᴴ/σ² + L²)w = a for some sources b and the noise, by Sherman-Morrison. */
public final class Nulling {
  private final double[] levels;
  private final double[][] vectors;
  private final double[][] solved;

  public Nulling(Covariance covariance, List<Source> sources) {
    levels = covariance.levels();
    vectors = new double[sources.size()][];
    solved = new double[sources.size()][];
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] =
          scaled(divided(sources.get(k).signature(), levels), 1 / Math.sqrt(covariance.noise()));
      double[] before = solve(vectors[k], k);
      solved[k] = scaled(before, 1 / (1 + Math.max(0, realDot(vectors[k], before))));
    }
  }

  public double[] solve(double[] a) {
    return divided(solve(divided(a, levels), vectors.length), levels);
  }

  private double[] solve(double[] evened, int count) {
    double[] w = evened.clone();
    for (int k = 0; k < count; k++) {
      addScaled(w, dot(vectors[k], w).times(-1), solved[k]);
    }
    return w;
  }
}
