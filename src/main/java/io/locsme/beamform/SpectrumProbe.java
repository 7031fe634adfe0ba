package io.locsme.beamform;

import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** The spectra of an occasional frame of a narrowband beam and of its first sensor. */
final class SpectrumProbe {
  private static final int FRAME = 32;
  private static final int PERIOD = 1024;
  private static final DoubleFFT_1D TRANSFORM = new DoubleFFT_1D(FRAME);
  private static final double[] WINDOW = Stft.sineWindow(FRAME);

  final Spectra spectra = new Spectra(FRAME);
  private final float[] sensorFrame = new float[2 * FRAME];
  private final float[] beamFrame = new float[2 * FRAME];

  /**
   * Takes a beam that starts at this position of the stream, and its snapshots of {@code length}
   * numbers, from number {@code first}.
   */
  void add(float[] samples, int first, int length, float[] beam, long position) {
    for (int t = 0; t < beam.length / 2; ) {
      long index = position + t;
      // The first snapshots are left out: the weights are still settling.
      int phase = (int) (index % PERIOD);
      if (index < 4 * FRAME || (index >= PERIOD && phase >= FRAME)) {
        t += index < 4 * FRAME ? 1 : PERIOD - phase;
        continue;
      }
      int slot = phase % FRAME;
      for (int part = 0; part < 2; part++) {
        sensorFrame[2 * slot + part] = samples[(first + t) * length + part];
        beamFrame[2 * slot + part] = beam[2 * t + part];
      }
      if (slot == FRAME - 1) {
        spectra.add(spectrum(sensorFrame), spectrum(beamFrame), FRAME / 2);
      }
      t++;
    }
  }

  private static double[] spectrum(float[] frame) {
    double[] tapered = new double[frame.length];
    Arrays.setAll(tapered, i -> WINDOW[i / 2] * WINDOW[i / 2] * frame[i]);
    TRANSFORM.complexForward(tapered);
    return tapered;
  }

  void transfer(StateIo io) throws IOException {
    spectra.transfer(io);
    io.fill(sensorFrame);
    io.fill(beamFrame);
  }
}
