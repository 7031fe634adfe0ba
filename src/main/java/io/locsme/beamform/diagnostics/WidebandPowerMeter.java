package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.search.BinSampling;
import io.locsme.beamform.search.BinSubspace;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.LookDirection;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.separation.VectorExtraction;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits a wideband beam's power into signal, interference and noise, without knowing the truth.
 * While the wanted source pauses, the beam holds some share of what comes from other directions.
 * That share is taken to leak at all times.
 */
public final class WidebandPowerMeter {

  public record State(
      RecentMeans.State beam,
      RecentMeans.State rest,
      RecentMeans.State beamInPauses,
      RecentMeans.State restInPauses,
      double[] look) {}

  private final Delays delays;
  private final Band band;
  private final double windowEnergy;
  private final RecentMeans beam;
  private final RecentMeans rest;
  private final RecentMeans beamInPauses;
  private final RecentMeans restInPauses;
  private final LookDirection look;

  public WidebandPowerMeter(Delays delays, Band band, double windowEnergy) {
    this.delays = delays;
    this.band = band;
    this.windowEnergy = windowEnergy;
    beam = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    rest = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    beamInPauses = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    restInPauses = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    look = new LookDirection(delays, band);
  }

  public void steer(Direction direction) {
    look.steer(direction);
  }

  public void add(double[][] snapshots, double[] output) {
    int bins = snapshots.length;
    double[] beamNow = new double[bins];
    double[] restNow = new double[bins];
    Arrays.setAll(beamNow, k -> ComplexVectors.entry(output, k).power());
    Arrays.setAll(restNow, k -> look.rest(k, snapshots[k]));
    beam.add(beamNow);
    rest.add(restNow);
    double[] beamSums = levelSums(beamNow, beam.means());
    double[] restSums = levelSums(restNow, rest.means());
    for (int k = 0; k < bins; k++) {
      int from = Math.max(0, k - WARNINGS.pauseBins());
      int to = Math.min(bins, k + WARNINGS.pauseBins() + 1);
      // A frame counts as a pause where the rest outweighs the beam nearby, and more so if quiet.
      double restNear = restSums[to] - restSums[from];
      double ratio = Math.min(1e3, restNear / (beamSums[to] - beamSums[from] + 1e-9));
      double level = restNear + 0.01 * (to - from);
      double pause = ratio * Math.sqrt(ratio) / (level * level);
      beamNow[k] *= pause;
      restNow[k] *= pause;
    }
    beamInPauses.add(beamNow);
    restInPauses.add(restNow);
  }

  /** Running sums of the powers over their means. */
  private static double[] levelSums(double[] powers, double[] means) {
    double[] sums = new double[powers.length + 1];
    for (int k = 0; k < powers.length; k++) {
      sums[k + 1] = sums[k] + (means[k] > 0 ? powers[k] / means[k] : 0);
    }
    return sums;
  }

  /** In the samples' unit squared. Null while the beam is silent. */
  public @Nullable OutputPowers powers(
      WidebandSearch search, @Nullable FoundSource wanted, SubbandWeights filter) {
    double[] powers = beam.means();
    double total = Arrays.stream(powers).sum();
    if (!(total > 0)) {
      return null;
    }

    double[] rests = rest.means();
    double[] leaked = beamInPauses.means();
    double[] offered = restInPauses.means();
    // Half of the sampled bins are where the power is, and half are spread evenly.
    double[] density = Arrays.stream(powers).map(p -> p / total + 1.0 / powers.length).toArray();
    OutputPowers sum = new OutputPowers(0, 0, 0, 0);
    for (int k : BinSampling.middles(density).toArray()) {
      double leak = offered[k] > 0 ? leaked[k] / offered[k] * rests[k] : powers[k];
      sum =
          sum.plus(
              split(k, powers[k], leak, search, wanted, filter.weights(k)).times(1 / density[k]));
    }
    double sampled = sum.signal() + sum.unwanted();
    double parseval = 2 / (windowEnergy * band.frame());
    return sampled > 0 ? sum.times(parseval * total / sampled) : null;
  }

  private OutputPowers split(
      int k,
      double power,
      double leak,
      WidebandSearch search,
      @Nullable FoundSource wanted,
      double[] weights) {
    BinSubspace subspace = search.subspace(k);
    double[] a = look.vector(k);
    // A steady source has no pauses, but shows in the eigenvectors.
    double clear = StrictMath.log(subspace.contrast(a) / subspace.chanceContrast(a));
    double steady =
        Math.max(0, Math.min(1, clear))
            * subspace.share(a, weights, VectorExtraction.mismatch(delays, band.frequency(k), 0))
            * (wanted == null ? 1 : ownShare(k, search, wanted, weights));
    double signal = Math.max(power - leak, Math.min(1, steady) * power);
    double noise = Math.min(power - signal, subspace.noisePower() * energy(weights));
    return new OutputPowers(signal, power - signal - noise, noise, subspace.noisePower());
  }

  /** Where another source has nearly the same vector, the two share what the beam lets through. */
  private double ownShare(int k, WidebandSearch search, FoundSource wanted, double[] weights) {
    double[] a = look.vector(k);
    double all = wanted.power();
    for (FoundSource other : search.detections()) {
      double[] b = Delays.steering(delays.advances(other.direction()), band.frequency(k));
      if (!other.equals(wanted) && ComplexVectors.misfit(a, b) < 0.3) {
        all += other.power() * dot(weights, b).power();
      }
    }
    return wanted.power() / all;
  }

  public State state() {
    return new State(
        beam.state(), rest.state(), beamInPauses.state(), restInPauses.state(), look.state());
  }

  public void restore(State state) {
    beam.restore(state.beam);
    rest.restore(state.rest);
    beamInPauses.restore(state.beamInPauses);
    restInPauses.restore(state.restInPauses);
    look.restore(state.look);
  }
}
