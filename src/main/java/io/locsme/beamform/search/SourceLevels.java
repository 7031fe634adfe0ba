package io.locsme.beamform.search;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Delays;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.PackedHermitian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** How loud each source of sound is over the sensors' own noise, in the whole band. */
public final class SourceLevels {
  /** Where two waves are this alike, as at low frequencies, they are not told apart. */
  private static final double LOADING = 0.02;

  /** What a source has that is too faint to show in any bin. */
  private static final double FAINTEST = 1e-3;

  /** The noise is taken from so many bins, since each costs a decomposition. */
  private static final int NOISE_BINS = 8;

  private SourceLevels() {}

  /** Each source's filter has unit gain on its wave, and blocks the others'. */
  public static List<Source> of(
      List<Detection> sightings, SubbandCovariances means, Delays delays, Band band, int overlap) {
    double[] chances = new double[band.size()];
    Arrays.setAll(chances, k -> PackedHermitian.trace(means.of(k)));
    double total = Arrays.stream(chances).sum();
    if (sightings.isEmpty() || !(total > 0)) {
      return List.of();
    }
    double noise = 0;
    for (int part = 0; part < NOISE_BINS; part++) {
      int k = (2 * part + 1) * band.size() / (2 * NOISE_BINS);
      double power = chances[k] / delays.sensors();
      noise +=
          new BinSubspace(delays, band.frequency(k), means.of(k), means.snapshots(overlap), power)
                  .noisePower()
              / NOISE_BINS;
    }
    List<double[]> leads = sightings.stream().map(one -> delays.leads(one.direction())).toList();
    double[] sums = new double[leads.size()];
    for (int k :
        BinSampling.middles(chances).toArray()) { // each stands for an equal share of the power
      double[] powers =
          shared(
              powers(means.of(k), leads, band.frequency(k), noise),
              chances[k] / delays.sensors(),
              sightings);
      addScaled(sums, total / (BinSampling.COUNT * chances[k]), powers);
    }
    List<Source> signs = new ArrayList<>();
    for (Detection one : sightings) {
      double snr = sums[signs.size()] / (noise * band.size());
      signs.add(
          new Source(
              one.direction(),
              Double.isFinite(snr) ? Math.max(FAINTEST, snr) : FAINTEST,
              one.fit()));
    }
    return signs;
  }

  private static double[] powers(
      double[] mean, List<double[]> leads, double frequency, double noise) {
    List<double[]> waves = leads.stream().map(one -> Delays.steering(one, frequency)).toList();
    int sensors = leads.get(0).length;
    double[] all = new double[mean.length];
    waves.forEach(wave -> PackedHermitian.blend(all, 1, 1, wave));
    double[] powers = new double[waves.size()];
    double[] product = new double[2 * sensors];
    for (int j = 0; j < powers.length; j++) {
      double[] w = waves.get(j).clone();
      PackedHermitian.solve(all, LOADING * sensors, w, new double[mean.length]);
      w = scaled(w, 1 / realDot(w, waves.get(j)));
      PackedHermitian.times(mean, w, product);
      powers[j] = Math.max(0, realDot(w, product) - noise * energy(w));
    }
    return powers;
  }

  /**
   * Waves that are not told apart each get the power of all. What is disputed goes by their
   * loudness.
   */
  private static double[] shared(double[] powers, double present, List<Detection> sightings) {
    double excess = Arrays.stream(powers).sum() - present;
    if (excess <= 0) {
      return powers;
    }
    double[] sure = Arrays.stream(powers).map(power -> Math.max(0, power - excess)).toArray();
    double[] claims = new double[powers.length];
    Arrays.setAll(claims, j -> (powers[j] - sure[j]) * sightings.get(j).power());
    addScaled(sure, (present - Arrays.stream(sure).sum()) / Arrays.stream(claims).sum(), claims);
    return sure;
  }
}
