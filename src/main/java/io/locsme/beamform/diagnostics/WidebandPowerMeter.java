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
 * What the beam holds while the wanted source pauses is taken to be there at all times.
 */
public final class WidebandPowerMeter {

  /** The last three are null in the state of a release that measured the pauses otherwise. */
  public record State(
      RecentMeans.State beam,
      RecentMeans.State rest,
      double[] look,
      RecentMeans.@Nullable State pauses,
      RecentMeans.@Nullable State unwanted,
      RecentMeans.@Nullable State offered) {}

  private final Delays delays;
  private final Band band;
  private final double windowEnergy;
  private final RecentMeans beam;
  private final RecentMeans rest;

  /**
   * How much each frame counts as a pause, and the powers of the beam and of the rest times that.
   */
  private final RecentMeans pauses;

  private final RecentMeans unwanted;
  private final RecentMeans offered;
  private final LookDirection look;

  public WidebandPowerMeter(Delays delays, Band band, double windowEnergy) {
    this.delays = delays;
    this.band = band;
    this.windowEnergy = windowEnergy;
    beam = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    rest = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));

    pauses = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    unwanted = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
    offered = new RecentMeans(band.size(), WidebandSearch.recentSteps(band));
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
    double[] weights = Arrays.stream(beam.means()).map(Math::sqrt).toArray();
    double[] beamLevels = levels(beamNow, beam.means(), weights);
    double[] restLevels = levels(restNow, rest.means(), weights);
    double[] paused = new double[bins];
    for (int k = 0; k < bins; k++) {
      // The source pauses where the beam is quiet against the other directions, or quiet at all.
      double ratio = beamLevels[k] / (restLevels[k] + WARNINGS.quietRest()) / WARNINGS.pauseRatio();
      paused[k] = 1 / (1 + ratio * ratio * ratio * ratio);
      beamNow[k] *= paused[k];
      restNow[k] *= paused[k];
    }
    pauses.add(paused);
    unwanted.add(beamNow);
    offered.add(restNow);
  }

  /** Each bin's power over its mean, as a weighted mean over the bins nearby. */
  private static double[] levels(double[] powers, double[] means, double[] weights) {
    double[] levels = new double[powers.length];
    double[] terms = new double[powers.length];
    Arrays.setAll(terms, k -> means[k] > 0 ? weights[k] * powers[k] / means[k] : 0);
    for (int k = 0; k < levels.length; k++) {
      double sum = 0;
      double weight = Double.MIN_NORMAL;
      int to = Math.min(levels.length, k + WARNINGS.pauseBins() + 1);
      for (int near = Math.max(0, k - WARNINGS.pauseBins()); near < to; near++) {
        sum += terms[near];
        weight += weights[near];
      }
      levels[k] = sum / weight;
    }
    return levels;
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
    boolean windy = search.isWindy();
    double[] counts = pauses.means();
    double[] restInPauses = offered.means();
    double others =
        1
            - (wanted == null
                ? 0
                : wanted.power()
                    / search.detections().stream().mapToDouble(FoundSource::power).sum());
    double[] leaked = unwanted.means();
    // Half of the sampled bins are where the power is, and half are spread evenly.
    double[] density = Arrays.stream(powers).map(p -> p / total + 1.0 / powers.length).toArray();
    OutputPowers sum = new OutputPowers(0, 0, 0, 0);
    for (int k : BinSampling.middles(density).toArray()) {
      double leak =
          leak(powers[k], leaked[k] / counts[k], rests[k] * counts[k] / restInPauses[k], others);
      // Gusts pause as a talker does. But in wind, all that is not from the source is incoherent.
      double wind = windy ? rests[k] / (delays.sensors() - 1) * energy(filter.weights(k)) : 0;
      leak = Math.max(leak, Math.min(powers[k], wind));
      sum =
          sum.plus(
              split(k, powers[k], leak, search, wanted, filter.weights(k)).times(1 / density[k]));
    }
    double sampled = sum.signal() + sum.unwanted();
    double parseval = 2 / (windowEnergy * band.frame());
    return sampled > 0 ? sum.times(parseval * total / sampled) : null;
  }

  /**
   * The unwanted part of a bin's power, from its mean in the source's pauses.
   *
   * @param rest the power from elsewhere, over what it was in those pauses
   * @param others the other sources' share of the power of all
   */
  private static double leak(double power, double inPauses, double rest, double others) {
    // The pauses may have missed the other sources, which leak in proportion to their power.
    double louder = WARNINGS.restMargin() * others * rest;
    double scale = louder > 1 && Double.isFinite(louder) ? louder : 1;
    double whole = Double.isNaN(inPauses) ? power : Math.min(power, scale * inPauses);
    // No pause is quite free of the source, whose quiet sounds and early echoes reach into it.
    double own = WARNINGS.ownInPauses() + WARNINGS.ownBesideOthers() * others;
    return Math.max(whole / 4, whole - own * (power - whole));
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
        beam.state(),
        rest.state(),
        look.state(),
        pauses.state(),
        unwanted.state(),
        offered.state());
  }

  public void restore(State state) {
    beam.restore(state.beam);
    rest.restore(state.rest);
    if (state.pauses != null && state.unwanted != null && state.offered != null) {

      pauses.restore(state.pauses);
      unwanted.restore(state.unwanted);
      offered.restore(state.offered);
    }
    look.restore(state.look);
  }
}
