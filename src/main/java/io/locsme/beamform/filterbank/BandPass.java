package io.locsme.beamform.filterbank;

import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.Arrays;

/**
 * A complex band-pass FIR filter with linear phase, of whose outputs one in {@code decimation} is
 * kept. An output is Σ tₖ·x[k] + conj(tₖ)·x[−k], where x[0] is the input to which it belongs.
 *
 * @param re the real parts of the taps t
 */
record BandPass(float[] re, float[] im, int decimation) {
  /** A {@link LowPass} design, moved to this centre in cycles a sample. Its gain there is 1. */
  static BandPass of(double[] lowPass, double centre, int decimation) {
    double gain = Arrays.stream(lowPass).sum();
    float[] re = new float[lowPass.length];
    float[] im = new float[lowPass.length];
    for (int k = 0; k < lowPass.length; k++) {
      Complex tap = Phasors.ofTurns(-centre * k).times(lowPass[k] / (2 * gain));
      re[k] = (float) tap.re();
      im[k] = (float) tap.im();
    }
    return new BandPass(re, im, decimation);
  }

  /** The inputs on each side of the one to which an output belongs. */
  int reach() {
    return re.length - 1;
  }
}
