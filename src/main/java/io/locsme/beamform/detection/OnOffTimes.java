package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static java.util.Objects.requireNonNull;

import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds when each source of a fit was on within an update interval, which may be thousands of
 * snapshots long. For each, it keeps the run of sampled snapshots with the highest sum of log odds
 * for "on" (Kadane's algorithm, which is Page's test).
 */
public final class OnOffTimes {
  /** For a source with this SNR in the beam or more, one sampled snapshot in four is enough. */
  private static final double CLEAR = 10;

  private static final int EVERY = 4;

  /** A source that the fit did not know is noticed within about this many snapshots. */
  private static final int UNNOTICED = 1024;

  // A row of the state holds these numbers. Each run has its sum, start, energy and count in turn.
  private static final int TOTAL = 0;
  private static final int PRESENT = 1;
  private static final int BEST = 5;
  private static final int BEFORE_BEST = 9;
  private static final int BEST_END = 10;
  private static final int SIZE = 11;

  /** A row for each source, and the position of the last snapshot that was tested. */
  public record State(double[][] runs, long last) {}

  /**
   * The filter passes the source with a mean power of 1, and the rest with {@code noise}. The log
   * odds on the source are slope·|y|² − cost.
   */
  private record Test(
      SourceComponent source,
      Complex offset,
      double noise,
      double slope,
      double cost,
      int every,
      Covariance covariance) {}

  private List<Test> tests = List.of();
  private double[][] runs = {};
  private long last;
  private double[] snapshot = {};

  /** Some test takes one snapshot in this many. */
  private int densest = EVERY;

  /** Starts an interval at this position. The fit is null if there is none. */
  public void start(@Nullable Decomposition fit, double[] mean, long position) {
    tests = new ArrayList<>();
    for (SourceComponent source :
        fit == null || fit.isCrowded() ? List.<SourceComponent>of() : fit.located()) {
      Covariance covariance = requireNonNull(fit).covariance();
      double noise = covariance.noisePower(source.filter()) + DETECTION.leakage();
      double snr = Math.max(1, 1 / noise); // its pauses may have made it seem fainter than it is
      tests.add(
          new Test(
              source,
              dot(source.filter(), mean),
              noise,
              snr / (1 + snr) / noise,
              StrictMath.log1p(snr),
              snr < CLEAR ? 1 : EVERY,
              covariance));
    }
    runs = new double[tests.size()][SIZE];
    densest = tests.stream().mapToInt(Test::every).min().orElse(EVERY);
    snapshot = snapshot.length == mean.length ? snapshot : new double[mean.length];
    last = position;
  }

  /**
   * Takes sampled snapshots: one for each bit, counted from number {@code first}, which has this
   * position.
   */
  public void add(float[] samples, int first, int added, long position) {
    for (int left = added; left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      if (runs.length > 0 && ((position + t) & (densest - 1)) == 0) {
        ComplexVectors.load(samples, first + t, snapshot);
        add(snapshot, position + t);
      }
      last = position + t;
    }
  }

  private void add(double[] x, long position) {

    for (int k = 0; k < runs.length; k++) {
      Test test = tests.get(k);
      if ((position & (test.every - 1)) != 0) {
        continue;
      }
      double[] run = runs[k];
      double power = dot(test.source.filter(), x).minus(test.offset).power();
      double odds = test.slope * power - test.cost;
      if (run[PRESENT] <= 0) {
        Arrays.fill(run, PRESENT, BEST, 0);
        run[PRESENT + 1] = (last + position) / 2.0;
      }
      run[TOTAL] += odds;
      run[PRESENT] += odds;
      run[PRESENT + 2] += power;
      run[PRESENT + 3]++;
      if (run[PRESENT] > run[BEST]) {
        System.arraycopy(run, PRESENT, run, BEST, BEST - PRESENT);
        run[BEFORE_BEST] = run[TOTAL] - run[PRESENT];
        run[BEST_END] = (double) position;
      }
    }
  }

  /**
   * The span of a source that is listed after the interval, and was last asked about at {@code
   * since}. It is cut only where the source was surely off. Null if what its filter passed was
   * another wave.
   */
  public @Nullable Span spanOf(
      Source source,
      double[] wave,
      IntervalStatistics interval,
      long since,
      long position,
      boolean wasOn) {
    double snapshots = interval.sampleSize().independentNoise();
    int k = SourceComponent.nearest(tests.stream().map(Test::source).toList(), wave);
    if (k < 0) {
      long unnoticed = interval.abrupt() ? Adaptation.CHUNK : UNNOTICED;
      return new Span(
          wasOn ? since : Math.max(since, position - unnoticed), position, source.snr(), snapshots);
    }
    double[] run = runs[k];
    if ((run[TOTAL] < -DETECTION.offEvidence() && run[BEST] < DETECTION.offEvidence())
        || isAnotherWave(k, interval)) {
      return null;
    }
    boolean late = run[BEST] > 0 && run[BEFORE_BEST] < -DETECTION.offEvidence();
    boolean early =
        run[BEST] > 0 && run[TOTAL] - run[BEFORE_BEST] - run[BEST] < -DETECTION.offEvidence();
    if (!late && !early) {
      return new Span(since, position, source.snr(), snapshots);
    }
    Test test = tests.get(k);
    double power = run[BEST + 2] / run[BEST + 3] - test.noise + DETECTION.leakage();
    return new Span(
        late ? (long) run[BEST + 1] : since,
        early ? Math.min(position, (long) run[BEST_END] + EVERY) : position,
        Math.max(
            source.snr(),
            power
                * energy(test.source.signature())
                / (test.covariance.sensors() * test.covariance.noise())),
        Math.min(snapshots, test.every * run[BEST + 3]));
  }

  /**
   * A filter also passes a part of any source that the fit does not know yet. What it passed has
   * the vector E[x·y*], less the noise's share, and apart from chance correlation with louder
   * sources.
   */
  private boolean isAnotherWave(int k, IntervalStatistics interval) {
    Test own = tests.get(k);
    double[] signature = own.source.signature();
    double[] filter = own.source.filter();

    double[] passed =
        own.covariance.removeNoise(
            interval.scratch().copy(interval.cachedCorrelation(filter)), filter);
    List<double[]> others = new ArrayList<>();
    for (int j = 0; j < runs.length; j++) {
      if (j != k && runs[j][BEST] > DETECTION.offEvidence()) {
        Bases.add(others, tests.get(j).source.signature());
      }
    }
    double[] rest = Bases.beyond(others, passed);
    double error =
        own.covariance.sensors()
            * own.covariance.noise()
            * interval.cachedPower(filter)
            / interval.sampleSize().independentNoise();
    return misfit(rest, Bases.beyond(others, signature))
        > DETECTION.otherWave()
            + FalseAlarm.relativeThreshold(own.covariance.sensors()) * error / energy(rest);
  }

  public State state() {
    return new State(Buffers.copy(runs), last);
  }

  /** Call it after {@link #start}. */
  public void restore(State state) {
    if (state.runs.length == runs.length) {
      Buffers.fill(runs, state.runs);
      last = state.last;
    }
  }
}
