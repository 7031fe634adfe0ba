package io.locsme.beamform.sources;

import io.locsme.array.Direction;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.ComplexVectors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of the uncorrelated parts of a covariance.
 *
 * @param signature its steering vector, errors included, times its amplitude
 * @param filter the weights that pass it with unit power, and block the other sources
 * @param direction null where there were too many sources to fit them all
 * @param wanted whether it is taken to lie in the sector
 */
public record SourceComponent(
    double[] signature, double[] filter, @Nullable Direction direction, boolean wanted) {
  /** The number of the one that is most like a wave, or −1 if none is like it. */
  public static int nearest(List<SourceComponent> sources, double[] wave) {
    int best = -1;
    double least = BeamSources.HALF_POWER;
    for (int k = 0; k < sources.size(); k++) {
      double apart = ComplexVectors.misfit(sources.get(k).signature, wave);
      best = apart < least ? k : best;
      least = Math.min(least, apart);
    }
    return best;
  }

  SourceComponent classified(@Nullable Direction from, boolean isWanted) {
    return new SourceComponent(signature, filter, from, isWanted);
  }

  /** A part of this source, or the whole at another time. It keeps the filter that hears it now. */
  SourceComponent withSignature(double[] other) {
    return new SourceComponent(other, filter, direction, wanted);
  }

  /**
   * Whether noise explains all that its filter received in the interval, although its usual power
   * would have shown.
   */
  public boolean isIdle(IntervalStatistics interval, Covariance covariance) {
    double noise = covariance.noisePower(filter);
    double samplingVariance =
        FalseAlarm.relativeThreshold(interval.sampleSize().independentNoise());
    // Chance correlation lets 1/N of each other source through the filter.
    double limit =
        samplingVariance
            * (noise + covariance.sources() / covariance.sampleSize().independentSignal());
    return interval.cachedPower(filter) < Math.min(limit, (1 + noise) / samplingVariance);
  }
}
