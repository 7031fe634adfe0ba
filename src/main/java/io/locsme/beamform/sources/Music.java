package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.project;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * MUSIC (Schmidt, "Multiple emitter location and signal parameter estimation", 1986). A source's
 * steering vector lies in the signal subspace, so the sources are where the misfit to that subspace
 * is least.
 *
 * @param span orthonormal columns that span the signal subspace
 */
public record Music(double[][] span) {
  /** A source's filter blocks the other waves as if they were this many times the noise. */
  private static final double BLOCKED = 1e6;

  public static Music of(Covariance covariance) {
    return new Music(Bases.extend(new double[0][], covariance.factor(), covariance.sources()));
  }

  /** The share of a unit vector that lies outside the signal subspace. */
  public double misfit(double[] unit) {
    return 1 - energy(coordinates(span, unit));
  }

  /**
   * The peaks of the spectrum with less than this misfit, the best first. Each is refined in this
   * many rounds.
   */
  public Stream<Wave> peaks(ScanGrid grid, double worst, int rounds) {
    return grid.minima(this::misfit, worst).stream()
        .map(peak -> grid.refine(peak, this::misfit, rounds));
  }

  /**
   * A component for each peak that is like a wave. This serves where there are more sources than
   * the fit takes.
   */
  List<SourceComponent> components(Covariance covariance, Manifold array) {
    List<SourceComponent> waves =
        peaks(array.grid(), BeamSources.HALF_POWER, 2)
            .limit(span.length)
            .filter(peak -> peak.misfit() < BeamSources.POOR_FIT)
            .map(
                peak -> {
                  double[] wave =
                      scaled(project(span, peak.vector()), Math.sqrt(BLOCKED * covariance.noise()));
                  return new SourceComponent(wave, wave, peak.direction(), false);
                })
            .toList();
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
