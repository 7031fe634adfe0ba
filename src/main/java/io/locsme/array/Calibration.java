package io.locsme.array;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What an array file knows of the receivers of the sensors that are used.
 *
 * @param gains each one's response, as {@code re, im, ...}
 * @param mending pairs u, v with which Q = uI + vQ′ undoes an IQ imbalance; empty if there is none
 * @param delays how many samples late each one is
 */
record Calibration(double @Nullable [] gains, double[] mending, double[] delays) {
  /** The most that sensors × delay may be. It bounds the samples that a stream holds. */
  private static final int MOST_HELD = 1 << 20;

  static Calibration read(Section root, Wiring wiring) {
    if (!root.has("calibration")) {
      return new Calibration(null, new double[0], new double[wiring.used().length]);
    }
    Section section =
        root.section(
            "calibration", "gain_db", "phase_deg", "iq_gain_db", "iq_phase_deg", "delay_samples");
    double[] decibels = list(section, "gain_db", Units.DECIBELS, 60, wiring);
    double[] degrees = list(section, "phase_deg", Units.DEGREES, 1e6, wiring);
    double[] iqDecibels = list(section, "iq_gain_db", Units.DECIBELS, 20, wiring);
    double[] iqDegrees = list(section, "iq_phase_deg", Units.DEGREES, 60, wiring);
    double[] gains = new double[2 * decibels.length];
    double[] mending = new double[gains.length];
    for (int m = 0; m < decibels.length; m++) {
      ComplexVectors.set(gains, m, response(decibels[m], degrees[m]));
      // Q′ = g(Q cos φ + I sin φ)
      Complex skew = response(iqDecibels[m], iqDegrees[m]);
      ComplexVectors.set(mending, m, new Complex(-skew.im() / skew.re(), 1 / skew.re()));
    }
    boolean mends = section.has("iq_gain_db") || section.has("iq_phase_deg");
    double[] delays =
        list(
            section,
            "delay_samples",
            Units.SAMPLES,
            Math.floorDiv(MOST_HELD, wiring.listed()),
            wiring);
    return new Calibration(gains, mends ? mending : new double[0], delays);
  }

  private static double[] list(Section section, String key, Units units, double most, Wiring of) {
    double[] all =
        section.has(key) ? section.numbers(key, of.listed(), units) : new double[of.listed()];
    double[] used = Arrays.stream(of.used()).mapToDouble(m -> all[m]).toArray();
    if (Arrays.stream(used).anyMatch(value -> Math.abs(value) > most)) {
      throw section.wrong(key, "within ±" + (long) most);
    }
    return used;
  }

  private static Complex response(double decibels, double degrees) {
    return Complex.phasor(Math.toRadians(degrees)).times(StrictMath.pow(10, decibels / 20));
  }

  /** Complex snapshots without their imbalance. The given ones are not changed. */
  float[] mended(float[] samples) {
    if (mending.length == 0) {
      return samples;
    }
    float[] result = samples.clone();
    for (int at = 0; at < result.length; at += mending.length) {
      for (int i = 0; i < mending.length; i += 2) {
        result[at + i + 1] =
            (float) (mending[i] * samples[at + i] + mending[i + 1] * samples[at + i + 1]);
      }
    }
    return result;
  }
}
