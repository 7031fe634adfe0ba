package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.project;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Finds sources by MUSIC, where there are more than the fit takes. */
final class Music {
  /** The filters block the other waves as if they were this many times the noise. */
  private static final double BLOCKED = 1e6;

  private Music() {}

  static List<SourceComponent> located(Covariance covariance, Manifold survey) {
    double[][] span = Bases.extend(new double[0][], covariance.factor(), covariance.sources());
    ToDoubleFunction<double[]> music = d -> 1 - energy(coordinates(span, d));
    List<Wave> peaks =
        survey.grid().minima(music, BeamSources.HALF_POWER).stream()
            .limit(span.length)
            .map(peak -> survey.grid().refine(peak, music, 2))
            .filter(peak -> peak.misfit() < BeamSources.POOR_FIT)
            .toList();
    List<SourceComponent> waves = new ArrayList<>();
    for (Wave peak : peaks) {
      double[] wave = scaled(project(span, peak.vector()), Math.sqrt(BLOCKED * covariance.noise()));
      waves.add(new SourceComponent(wave, wave, peak.direction(), false));
    }
    NullSteering others = new NullSteering(covariance, waves);
    List<SourceComponent> sources = new ArrayList<>();
    for (SourceComponent wave : waves) {
      double[] w = unit(others.solve(wave.signature()));
      double power = covariance.power(w) - covariance.noisePower(w);
      if (power > 0) {
        double[] filter = scaled(w, 1 / Math.sqrt(power));
        double[] signature = scaled(wave.signature(), dot(filter, wave.signature()).inverse());
        sources.add(new SourceComponent(signature, filter, wave.direction(), false));
      }
    }
    return sources;
  }
}
