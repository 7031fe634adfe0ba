package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.normalize;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The vectors of strong interferers, each averaged over all its bursts. Those of interferers that
 * pause outlast the covariance, which has room for fewer sources than there are sensors. So one
 * that comes back need not be learnt again.
 */
public final class IntermittentSources {

  /**
   * One interferer.
   *
   * @param vector its unit steering vector
   * @param variance the energy of that vector's errors
   * @param sinceHeard the snapshots since it was last heard
   * @param sincePause those since it was last found silent, or −1 if it never was
   */
  public record KnownInterferer(double[] vector, double variance, int sinceHeard, int sincePause) {
    private boolean hasPaused() {
      return sincePause >= 0;
    }

    private KnownInterferer after(int length) {
      return new KnownInterferer(
          vector,
          variance,
          sinceHeard + length,
          sincePause < 0 ? -1 : Math.min(sincePause + length, LOCSME.longestBurst()));
    }
  }

  private final List<KnownInterferer> entries = new ArrayList<>();

  /**
   * Takes an interval, the sources that were known before it, and the weights that filtered it.
   * Those have unit gain on the unit steering vector a.
   */
  void update(IntervalStatistics interval, BeamSources known, double[] weights, double[] a) {
    Covariance covariance = known.covariance();
    // An interferer that has been on for this long, and never paused, is cheap to learn again.
    boolean settled = interval.length() >= Adaptation.CONVERGENCE;
    entries.replaceAll(one -> one.after(interval.length()));
    for (SourceComponent source : known.interferers()) {
      if (source.direction() == null) {
        continue;
      }
      if (source.isIdle(interval, covariance)) {
        int k = heardLast(source);
        if (k >= 0) {
          entries.set(k, paused(entries.get(k), source, known, weights, a));
        }
      } else if (!interval.abrupt() && (!(settled || interval.coversEndOnly()) || pauses(source))) {
        hear(source, interval, covariance);
      }
    }
    entries.removeIf(
        one ->
            one.hasPaused()
                ? one.sinceHeard > LOCSME.longestPause()
                : settled || one.sinceHeard > 2 * interval.length() + LOCSME.firstPause());
    while (entries.size() > LOCSME.mostIntermittent()) {
      entries.remove(
          Collections.max(
              entries,
              Comparator.comparing((KnownInterferer one) -> one.sincePause < 0)
                  .thenComparingInt(KnownInterferer::sinceHeard)));
    }
  }

  /** The regression of the snapshots on the source's own output gives its vector. */
  private void hear(SourceComponent source, IntervalStatistics interval, Covariance covariance) {
    double[] product = interval.cachedCorrelation(source.filter());
    double[] vector = covariance.removeNoise(interval.scratch().copy(product), source.filter());
    double power = energy(vector) / realDot(source.filter(), vector);
    if (!(power > LOCSME.switchedPower() * covariance.noise())) {
      return;
    }
    double rest =
        Math.max(interval.totalPower() - power, covariance.sensors() * covariance.noise());
    double variance = rest / (power * interval.sampleSize().independentSignal());
    if (variance * FalseAlarm.threshold(1) > LOCSME.sameSource()) {
      return;
    }
    int k = nearest(vector, LOCSME.sameSource());
    KnownInterferer old = k < 0 ? null : entries.get(k);
    if (old == null
        || misfit(old.vector, vector)
            > FalseAlarm.threshold(1) * (old.variance + variance) + covariance.noise() / power) {
      entries.add(new KnownInterferer(unit(vector), variance, 0, -1));
      return;
    }
    // Old bursts fade, so that a slow change is followed.
    double aged = old.variance * (1 + (double) interval.length() / LOCSME.burstMemory());
    double gain = aged / (aged + variance);
    double[] mean = scaled(old.vector, 1 - gain);
    addScaled(mean, dot(vector, old.vector).times(gain / energy(vector)), vector);
    entries.set(k, new KnownInterferer(normalize(mean), gain * variance, 0, old.sincePause));
  }

  /**
   * When a burst has ended, the fit tells how much of the wanted source's vector belongs in the
   * interferer's. It may know that far better, from geometry and from what they send.
   */
  private static KnownInterferer paused(
      KnownInterferer entry,
      SourceComponent source,
      BeamSources known,
      double[] weights,
      double[] a) {
    if (entry.sincePause >= 0 && entry.sincePause < entry.sinceHeard) {
      return new KnownInterferer(entry.vector, entry.variance, entry.sinceHeard, 0);
    }
    double variance = known.hiddenLeak(source, weights) / energy(source.signature());
    double gain = entry.variance / (entry.variance + variance);
    double[] vector = entry.vector.clone();
    addScaled(vector, dot(weights, vector).times(-gain), a);
    return new KnownInterferer(unit(vector), gain * variance, entry.sinceHeard, 0);
  }

  /** Of the entries that may be this source, the one that was heard last, or −1. */
  private int heardLast(SourceComponent source) {
    int last = -1;
    for (int k = 0; k < entries.size(); k++) {
      if (misfit(entries.get(k).vector, source.signature()) < LOCSME.sameSource()
          && (last < 0 || entries.get(k).sinceHeard < entries.get(last).sinceHeard)) {
        last = k;
      }
    }
    return last;
  }

  /** The entry that is most like a vector, or −1 if none has less than this misfit to it. */
  private int nearest(double[] vector, double worst) {
    int nearest = -1;
    double least = worst;
    for (int k = 0; k < entries.size(); k++) {
      double apart = misfit(entries.get(k).vector, vector);
      nearest = apart < least ? k : nearest;
      least = Math.min(least, apart);
    }
    return nearest;
  }

  /** Forgets them all, since a vector is of no use once its source has moved. */
  void clear() {
    entries.clear();
  }

  /** Whether a fitted interferer has paused lately. */
  boolean pauses(SourceComponent source) {
    int k = nearest(source.signature(), LOCSME.sameSource());
    return k >= 0
        && entries.get(k).sincePause >= 0
        && entries.get(k).sincePause < LOCSME.longestBurst();
  }

  /** The others. */
  List<SourceComponent> steady(List<SourceComponent> sources) {
    return entries.isEmpty() ? sources : sources.stream().filter(one -> !pauses(one)).toList();
  }

  /** Whether any has. */
  boolean havePaused() {
    return !entries.isEmpty() && entries.stream().anyMatch(KnownInterferer::hasPaused);
  }

  /** The unit vectors of those that have paused. */
  List<double[]> vectors() {
    return entries.stream()
        .filter(KnownInterferer::hasPaused)
        .map(KnownInterferer::vector)
        .toList();
  }

  List<KnownInterferer> entries() {
    return List.copyOf(entries);
  }

  void restore(List<KnownInterferer> stored, int length) {
    stored.forEach(one -> Buffers.checked(one.vector.length, length));
    entries.addAll(stored);
  }
}
