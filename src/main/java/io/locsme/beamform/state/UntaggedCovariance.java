package io.locsme.beamform.state;

import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.beamform.covariance.ChangeDetector;
import io.locsme.beamform.covariance.CoherenceTime;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Forgetting;
import io.locsme.beamform.covariance.IntervalSums;
import io.locsme.beamform.covariance.NoiseLevels;
import io.locsme.beamform.covariance.OversamplingEstimator;
import io.locsme.beamform.covariance.SampleSize;
import io.locsme.linalg.HermitianEigen;
import java.io.IOException;
import java.util.Arrays;

/** Reads the covariance tracker of a beamformer of version 1 to 4. */
final class UntaggedCovariance {
  private UntaggedCovariance() {}

  /** A bin of sound is not stationary, and stored less. The noise power is 0 unless it is known. */
  static CovarianceTracker.State read(
      UntaggedInput in, int version, int sensors, boolean stationary, double noise)
      throws IOException {
    int length = 2 * sensors;
    double[][] basis = in.columns(length);
    double[][] moments = moments(in, version, basis.length, length);
    Forgetting.State forgetting =
        new Forgetting.State(in.number(), version > 1 && in.flag(), version > 1 && in.flag(), 0);
    in.numbers(version > 1 ? 1 : 0); // how long silent sources had stayed
    long updates = in.whole();
    int count = in.count();
    double energy = in.number();
    double positions = version < 4 ? count * (count - 1) / 2.0 : in.number();
    in.numbers(version == 1 ? 3 : 0); // sums of the power outside the sources
    boolean more = version > 1 && stationary;
    double[] mean = more ? in.numbers(length) : new double[length];
    double[] sum = more ? in.numbers(length) : new double[length];
    NoiseLevels levels = more ? NoiseLevels.of(in.numbers(sensors)) : NoiseLevels.equal(sensors);
    ChangeDetector.State detector =
        more
            ? new ChangeDetector.State(in.columns(length), in.number(), in.count(), in.count())
            : new ChangeDetector.State(new double[0][], 0, 0, 0);
    OversamplingEstimator.State ofNoise = oversampling(in, more);
    OversamplingEstimator.State ofBeam = oversampling(in, more);
    CoherenceTime.State coherence =
        more && version > 3
            ? new CoherenceTime.State(in.number(), in.number(), in.count(), in.number())
            : new CoherenceTime.State(8192, 0, 0, 1);
    int budget = more && version > 3 ? in.count() : 128 * 128;
    Covariance covariance = null;
    if (updates > 0) {
      HermitianEigen eigen = new HermitianEigen(in.numbers(basis.length), basis);
      double trace = in.number();
      SampleSize size =
          version == 1
              ? new SampleSize(in.number(), 1, 1)
              : new SampleSize(in.number(), in.number(), in.number());
      double times = size.snapshots() / coherence.time();
      boolean moving = coherence.time() < 8192 && coherence.duration() >= 2048;
      covariance =
          counted(
              eigen,
              trace,
              size,
              levels,
              noise,
              moving ? Math.min(2, 2 * 0.1 * sensors * times * times / 12) : 0);
    }
    return new CovarianceTracker.State(
        covariance,
        updates > 0 ? new double[0][] : basis,
        mean,
        updates,
        new IntervalSums.State(moments, sum, count, energy, positions),
        detector,
        forgetting,
        coherence,
        ofNoise,
        ofBeam,
        budget);
  }

  private static OversamplingEstimator.State oversampling(UntaggedInput in, boolean stored)
      throws IOException {
    return stored
        ? new OversamplingEstimator.State(in.numbers(16), in.count())
        : new OversamplingEstimator.State(new double[16], 0);
  }

  /**
   * Before version 4 they were complex columns, which real moments with zeros between them equal.
   */
  private static double[][] moments(UntaggedInput in, int version, int columns, int length)
      throws IOException {
    boolean square = 2 * columns == length;
    double[][] rows = new double[2 * columns][];
    for (int row = 0; row < rows.length; row++) {
      int size = square ? row + 1 : length;
      rows[row] = version < 4 ? new double[size] : in.numbers(size);
    }
    double[][] products = version < 4 ? in.columns(length) : new double[0][];
    for (int k = 0; k < Math.min(columns, products.length); k++) {
      for (int i = square ? 2 * k : 0; i < length; i++) {
        rows[square ? i : 2 * k][square ? 2 * k : i] = products[k][i];
      }
    }
    return rows;
  }

  /**
   * These versions did not store the number of sources, and the length of the fit depends on it. So
   * this is the rule by which they counted.
   */
  private static Covariance counted(
      HermitianEigen eigen,
      double trace,
      SampleSize size,
      NoiseLevels levels,
      double knownNoise,
      double smear) {
    double[] values = eigen.values();
    int sensors = levels.amplitudes().length;
    double snapshots = Math.max(1, size.snapshots() / size.noiseOversampling());
    boolean fullRank = snapshots > 2 * sensors;
    int live = sensors - (fullRank ? faulty(eigen, sensors) : 0);
    int sources = 0;
    double beyond = trace;
    double rest = trace;
    for (int k = 0; k < Math.min(values.length, live - 1); k++) {
      rest -= values[k];
      double edge = 1 + Math.sqrt((live - k) / snapshots);
      double gap = (1 + 0.2) * edge * edge + smear;
      double mean = Math.max(Math.max(rest / (live - k - 1), 1e-12 * trace), knownNoise);
      if (k == sources ? values[k] > gap * mean : fullRank && values[k] > gap * gap * mean) {
        sources = k + 1;
        beyond = rest;
      }
    }
    double noise = Math.max(knownNoise > 0 ? knownNoise : beyond / (live - sources), 1e-12 * trace);
    return new Covariance(eigen.vectors(), values, trace, noise, sources, size, levels);
  }

  private static int faulty(HermitianEigen eigen, int sensors) {
    double[] values = eigen.values();
    double[] shares = new double[sensors];
    int faulty = 0;
    for (int last = 1;
        last <= Math.min(values.length, sensors / 3)
            && values[values.length - last] < 1e-3 * values[values.length / 2];
        last++) {
      double[] vector = eigen.vectors()[values.length - last];
      Arrays.setAll(shares, m -> shares[m] + entry(vector, m).power());
      double elsewhere = Arrays.stream(shares).sorted().limit(sensors - 2L * last).sum();
      faulty = elsewhere < 1e-3 || values[values.length - last] < 1e-12 * values[0] ? last : faulty;
    }
    return faulty;
  }
}
