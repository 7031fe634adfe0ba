package io.locsme.beamform.condition;

import static io.locsme.beamform.condition.DereverberationParameters.DEREVERBERATION;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexRow;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Decides in which bins {@link Dereverberation} subtracts its prediction. Where nothing rings, the
 * prediction is only its own error. And a tone is as predictable as an echo, so it would be taken
 * out. Each array has a number for each bin, and the sums forget a little after each interval.
 */
public final class PredictionGate {
  /**
   * @param products the sum of pastᴴ·now over the running interval, as pairs
   * @param coherent the sum of the sizes of those sums
   * @param energies the sum of the frames' energies
   * @param before the sum of the frames' sizes, and {@code after} the same less the prediction
   * @param gains from 0 to 1: how much of the prediction is subtracted
   * @param frames the number of frames in those sums, which is forgotten with them
   */
  public record State(
      double[] products,
      double[] coherent,
      double[] energies,
      double[] before,
      double[] after,
      double[] gains,
      double frames) {}

  private final boolean speechOnly;
  private final double[] products;
  private final double[] coherent;
  private final double[] energies;
  private final double[] before;
  private final double[] after;
  private final double[] gains;
  private double frames;

  PredictionGate(int bins, boolean speechOnly) {
    this.speechOnly = speechOnly;
    products = new double[2 * bins];
    coherent = new double[bins];
    energies = new double[bins];
    before = new double[bins];
    after = new double[bins];
    gains = new double[bins];
  }

  double gain(int bin) {
    return gains[bin];
  }

  /** Takes a frame and an earlier one, each as a row for each sensor, and the energy of x − Gu. */
  void add(ComplexRow[] now, ComplexRow[] past, double[] left) {
    frames++;
    double[] present = new double[gains.length];
    for (int m = 0; m < now.length; m++) {
      float[] nowRe = now[m].re();
      float[] nowIm = now[m].im();
      float[] pastRe = past[m].re();
      float[] pastIm = past[m].im();
      for (int k = 0; k < gains.length; k++) {
        double re = nowRe[k];
        double im = nowIm[k];
        products[2 * k] += pastRe[k] * re + pastIm[k] * im;
        products[2 * k + 1] += pastRe[k] * im - pastIm[k] * re;
        present[k] += re * re + im * im;
      }
    }
    for (int k = 0; k < gains.length; k++) {
      energies[k] += present[k];
      before[k] += Math.sqrt(present[k]);
      after[k] += Math.sqrt(left[k]);
    }
  }

  void endInterval() {
    double keep = 1 - 1 / DEREVERBERATION.gateIntervals();
    boolean[] tones = new boolean[gains.length];
    for (int k = 0; k < gains.length; k++) {
      // Each interval counts by its size alone, so a tone may drift.
      coherent[k] += Math.sqrt(ComplexVectors.entry(products, k).power());
      tones[k] = coherent[k] > DEREVERBERATION.toneCoherence() * energies[k];
    }
    Arrays.setAll(
        gains,
        k ->
            tones[k] || (speechOnly && isSteady(k))
                ? 0
                : Math.max(0, Math.min(1, removed(k, tones) / DEREVERBERATION.leastRemoved() - 1)));
    Stream.of(coherent, energies, before, after).forEach(sums -> ComplexVectors.scale(sums, keep));
    frames *= keep;
    Arrays.fill(products, 0);
  }

  /** A steady sound has no quiet frames to fit the predictor by, so its error is far larger. */
  private boolean isSteady(int bin) {
    return before[bin] * before[bin] > DEREVERBERATION.steadiness() * frames * energies[bin];
  }

  /** The share of the amplitude that the prediction removes near a bin, apart from tones. */
  private double removed(int bin, boolean[] tones) {
    double had = 0;
    double left = 0;
    int to = Math.min(gains.length, bin + DEREVERBERATION.gateBins() + 1);
    for (int k = Math.max(0, bin - DEREVERBERATION.gateBins()); k < to; k++) {
      had += tones[k] ? 0 : before[k];
      left += tones[k] ? 0 : after[k];
    }
    return had > 0 ? 1 - left / had : 0;
  }

  State state() {
    return new State(
        products.clone(),
        coherent.clone(),
        energies.clone(),
        before.clone(),
        after.clone(),
        gains.clone(),
        frames);
  }

  void restore(State state) {
    frames = state.frames;
    Buffers.fill(
        new double[][] {products, coherent, energies, before, after, gains},
        new double[][] {
          state.products, state.coherent, state.energies, state.before, state.after, state.gains
        });
  }
}
