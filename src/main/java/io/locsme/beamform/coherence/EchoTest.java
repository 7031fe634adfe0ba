package io.locsme.beamform.coherence;

import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Tells whether one signal is a late copy of another, by their cross-correlation. Such an echo is
 * uncorrelated with its source at any one time, so a covariance shows it as a source of its own.
 */
public final class EchoTest {
  /** The last so many snapshots are compared. An echo may be late by half of them. */
  private static final int LENGTH = 4096;

  /** An echo has at least this share of its power in common with its source. */
  private static final double SHARED = 0.1;

  /** This share of the frequencies is lowered to one level, so that no carrier hides the rest. */
  private static final double LOWERED = 0.1;

  /** Its peak is this many times the mean over the lags. Chance gives up to half as much. */
  private static final double PROMINENCE = 30;

  private final List<double[]> snapshots = new ArrayList<>();

  /** For the latest complex snapshots of a band, the oldest first. */
  public EchoTest(List<Snapshots> runs, int sensors) {
    long skipped = Snapshots.countOf(runs) - LENGTH;
    for (Snapshots run : runs) {
      for (long t = Math.max(0, skipped); t < run.count(); t++) {
        double[] x = new double[2 * sensors];
        boolean finite = ComplexVectors.load(run.samples(), run.first() + (int) t, x);
        snapshots.add(finite ? x : new double[x.length]);
      }
      skipped -= run.count();
    }
  }

  /** Whether what these two filters pass is one signal, at two times. */
  public boolean areCopies(double[] first, double[] second) {
    Spectra spectra = new Spectra(new double[][] {output(first), output(second)}, LOWERED);
    double[] correlation = Spectra.correlation(spectra.get(0), spectra.get(1));
    IntToDoubleFunction power =
        lag ->
            ComplexVectors.entry(correlation, Math.floorMod(lag, correlation.length / 2)).power();
    int reach = snapshots.size() / 2;
    // A peak at no lag is what one filter lets through of the other's source, or the noise of both.
    double peak =
        IntStream.rangeClosed(-reach, reach)
            .filter(
                lag -> power.applyAsDouble(lag) > power.applyAsDouble(lag - Integer.signum(lag)))
            .mapToDouble(power)
            .max()
            .orElse(0);
    double mean = IntStream.rangeClosed(-reach, reach).mapToDouble(power).average().orElseThrow();
    return peak > SHARED && peak > PROMINENCE * mean;
  }

  private double[] output(double[] filter) {
    double[] y = new double[2 * LENGTH];
    for (int t = 0; t < snapshots.size(); t++) {
      ComplexVectors.set(y, t, dot(filter, snapshots.get(t)));
    }
    return y;
  }
}
