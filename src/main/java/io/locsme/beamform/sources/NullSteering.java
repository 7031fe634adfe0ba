package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.deflate;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.NoiseLevels;
import io.locsme.linalg.Scratch;
import java.util.List;

/** Solves (Σbbᴴ/σ² + L²)w = a for some sources b and the noise, by Sherman-Morrison. */
public final class NullSteering {
  private final NoiseLevels levels;
  private final double[][] vectors;
  private final double[][] solved;

  private final Scratch scratch;

  public NullSteering(Covariance covariance, List<SourceComponent> sources) {
    this(covariance, sources, Scratch.NONE);
  }

  /** One that serves a single update, and whose answers are borrowed. */
  public NullSteering(Covariance covariance, List<SourceComponent> sources, Scratch scratch) {
    this.scratch = scratch;
    levels = covariance.levels();
    vectors = new double[sources.size()][];
    solved = new double[sources.size()][];
    for (int k = 0; k < vectors.length; k++) {
      vectors[k] =
          scale(
              scratch.copy(levels.whiten(sources.get(k).signature())),
              1 / Math.sqrt(covariance.noise()));
      double[] before = solve(vectors[k], k);
      solved[k] = scale(before, 1 / (1 + Math.max(0, realDot(vectors[k], before))));
    }
  }

  public double[] solve(double[] a) {
    return levels.whiten(solve(levels.whiten(a), vectors.length));
  }

  private double[] solve(double[] whitened, int count) {
    double[] w = scratch.copy(whitened);
    for (int k = 0; k != count; k++) {
      deflate(w, vectors[k], solved[k]);
    }
    return w;
  }
}
