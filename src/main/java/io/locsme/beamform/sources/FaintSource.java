package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.product;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.beamform.covariance.Covariance;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A source that lies near the noise or under it in every sub-band. It is found by the steered
 * response power of all sub-bands together, with the strong sources projected out.
 *
 * @param power at one sensor, summed over the sub-bands
 */
public record FaintSource(Direction direction, double power) {
  /**
   * Neighbouring sub-bands overlap, which makes the variance of a sum over them this many times
   * larger.
   */
  private static final double OVERLAP = 2;

  /**
   * A peak in the sector must reach this share of the highest anywhere. Otherwise it may be a side
   * lobe of that one.
   */
  private static final double LEAST_PEAK = 0.8;

  /**
   * The sums over the sub-bands for one direction, of what is left of its wave, and of the power
   * along that beyond the noise's.
   */
  private static final class Response {
    final Direction direction;
    double[] wave = new double[0];
    double gain;
    double squaredGain;
    double excess;
    double power;
    double variance;

    Response(Direction direction) {
      this.direction = direction;
    }

    void add(Covariance covariance, double[] a) {
      double left = 0;
      double above = 0;
      for (int i = 0; i < covariance.sensors(); i++) {
        double ratio = covariance.eigenvalues()[i] / covariance.noise();
        if (ratio < SUBBANDS.faintEigenvalue()) {
          double along = dotPower(covariance.eigenvectors()[i], a);
          above += along * (ratio - 1);
          left += along;
        }
      }
      gain += left;
      squaredGain += left * left;
      excess += above;
      power += above * covariance.noise();
      variance += OVERLAP * left * left / covariance.sampleSize().snapshots();
    }

    double deviations() {
      return variance > 0 ? excess / Math.sqrt(variance) : 0;
    }
  }

  /** The one in a beam's sector, or null if none stands out. */
  public static @Nullable FaintSource find(SubbandSurvey survey, int beam) {
    Manifold manifold = survey.sectors().centre().beams().get(beam);
    Response best = peak(survey, beam, manifold.subspace().directions().stream());
    if (best.deviations() < SUBBANDS.faintDeviations()
        || best.excess < SUBBANDS.faintestExcess() * best.gain) {
      return null;
    }
    ScanGrid grid = manifold.grid();
    Response anywhere =
        peak(survey, beam, IntStream.range(0, grid.vectors().length).mapToObj(grid::direction));
    return best.deviations() < LEAST_PEAK * anywhere.deviations()
        ? null
        : new FaintSource(best.direction, survey.sectors().size() * best.power / best.squaredGain);
  }

  private static Response peak(SubbandSurvey survey, int beam, Stream<Direction> directions) {
    List<Response> responses = directions.map(Response::new).toList();
    Manifold last = null;
    for (int k = 0; k < survey.sectors().size(); k++) {
      Manifold manifold = survey.sectors().beam(k, beam);
      if (!manifold.equals(last)) {
        responses.forEach(response -> response.wave = manifold.steering(response.direction));
        last = manifold;
      }
      Covariance covariance = survey.covariance(k);
      if (covariance != null) {
        double[] errors = covariance.levels().whiten(survey.sensorErrors(k));
        responses.forEach(response -> response.add(covariance, product(response.wave, errors)));
      }
    }
    return Collections.max(responses, Comparator.comparingDouble(Response::deviations));
  }
}
