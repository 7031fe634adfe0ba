package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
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

  private SourceLevels() {}

  /** Each source's filter has unit gain on its wave, and blocks the others'. */
  public static List<Source> of(
      List<FoundSource> detections,
      SubbandCovariances covariances,
      Delays delays,
      Band band,
      int overlap) {
    double[] traces = new double[band.size()];
    Arrays.setAll(traces, k -> PackedHermitian.trace(covariances.of(k)));
    double total = Arrays.stream(traces).sum();
    if (detections.isEmpty() || !(total > 0)) {
      return List.of();
    }
    double noise = 0;
    for (int part = 0; part < SEARCH.noiseBins(); part++) {
      int k = (2 * part + 1) * band.size() / (2 * SEARCH.noiseBins());
      double power = traces[k] / delays.sensors();
      noise +=
          new BinSubspace(
                      delays,
                      band.frequency(k),
                      covariances.of(k),
                      covariances.snapshots(overlap),
                      power)
                  .noisePower()
              / SEARCH.noiseBins();
    }
    List<double[]> advances =
        detections.stream().map(one -> delays.advances(one.direction())).toList();
    double[] sums = new double[advances.size()];
    for (int k :
        BinSampling.middles(traces).toArray()) { // each stands for an equal share of the power
      double[] powers =
          shared(
              powers(covariances.of(k), advances, band.frequency(k), noise),
              traces[k] / delays.sensors(),
              detections);
      addScaled(sums, total / (SEARCH.sampledBins() * traces[k]), powers);
    }
    List<Source> sources = new ArrayList<>();
    for (FoundSource one : detections) {
      double snr = sums[sources.size()] / (noise * band.size());
      sources.add(
          Source.untracked(
              one.direction(),
              Double.isFinite(snr) ? Math.max(SEARCH.faintestSnr(), snr) : SEARCH.faintestSnr(),
              one.fit()));
    }
    return sources;
  }

  private static double[] powers(
      double[] covariance, List<double[]> advances, double frequency, double noise) {
    List<double[]> waves = advances.stream().map(one -> Delays.steering(one, frequency)).toList();
    int sensors = advances.get(0).length;
    double[] all = new double[covariance.length];
    waves.forEach(wave -> PackedHermitian.blend(all, 1, 1, wave));
    double[] powers = new double[waves.size()];
    double[] product = new double[2 * sensors];
    for (int j = 0; j < powers.length; j++) {
      double[] w = waves.get(j).clone();
      PackedHermitian.solve(all, SEARCH.levelLoading() * sensors, w, new double[covariance.length]);
      w = scaled(w, 1 / realDot(w, waves.get(j)));
      PackedHermitian.times(covariance, w, product);
      powers[j] = Math.max(0, realDot(w, product) - noise * energy(w));
    }
    return powers;
  }

  /**
   * Waves that are not told apart each get the power of all. What is disputed goes by their
   * loudness.
   */
  private static double[] shared(double[] powers, double present, List<FoundSource> detections) {
    double excess = Arrays.stream(powers).sum() - present;
    if (excess <= 0) {
      return powers;
    }
    double[] sure = Arrays.stream(powers).map(power -> Math.max(0, power - excess)).toArray();
    double[] claims = new double[powers.length];
    Arrays.setAll(claims, j -> (powers[j] - sure[j]) * detections.get(j).power());
    addScaled(sure, (present - Arrays.stream(sure).sum()) / Arrays.stream(claims).sum(), claims);
    return sure;
  }
}
