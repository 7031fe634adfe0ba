package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.array.Wiring;
import io.locsme.beamform.sound.Stft;
import io.locsme.beamform.state.StateIo;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** A {@link Beamformer}, and the spectra of an occasional frame of its input and output. */
final class NarrowbandProcessor implements ArrayProcessor {
  private static final int FRAME = 32;
  private static final int PERIOD = 1024;
  private static final DoubleFFT_1D TRANSFORM = new DoubleFFT_1D(FRAME);
  private static final double[] WINDOW = Stft.sineWindow(FRAME);

  private final Algorithm algorithm;
  private final Beamformer beamformer;
  private final Wiring wiring;
  private final int length;
  private final Spectra spectra = new Spectra(FRAME);
  private final float[] sensorFrame = new float[2 * FRAME];
  private final float[] beamFrame = new float[2 * FRAME];
  private long position;

  NarrowbandProcessor(Manifold manifold, Algorithm algorithm, ArraySpec spec) {
    wiring = spec.wiring();
    this.algorithm = algorithm;
    beamformer = new Beamformer(manifold, algorithm, spec.tuning());
    length = 2 * manifold.sensors();
  }

  @Override
  public String algorithm() {
    return algorithm.toString();
  }

  @Override
  public float[] process(float[] samples, int first, int count) {
    float[] beam = new float[2 * count];
    beamformer.process(samples, first, count, beam);
    for (int t = 0; t < count; ) {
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
    position += count;
    return beam;
  }

  private static double[] spectrum(float[] frame) {
    double[] tapered = new double[frame.length];
    Arrays.setAll(tapered, i -> WINDOW[i / 2] * WINDOW[i / 2] * frame[i]);
    TRANSFORM.complexForward(tapered);
    return tapered;
  }

  @Override
  public float[] flush() {
    return new float[0];
  }

  @Override
  public Estimate estimate() {
    return estimate(position);
  }

  @Override
  public Estimate estimate(long next) {
    return beamformer.estimate(wiring, next);
  }

  @Override
  public double[] weights() {
    return beamformer.weights();
  }

  @Override
  public long invalidSnapshots() {
    return beamformer.invalidSnapshots();
  }

  @Override
  public SpatialView view() {
    return beamformer.view();
  }

  @Override
  public Spectra spectra() {
    return spectra;
  }

  @Override
  public void save(DataOutput out) throws IOException {
    transfer(StateIo.saving(out));
  }

  @Override
  public void restore(DataInput in) throws IOException {
    transfer(StateIo.loading(in));
  }

  private void transfer(StateIo io) throws IOException {
    beamformer.transfer(io);
    spectra.transfer(io);
    io.fill(sensorFrame);
    io.fill(beamFrame);
    position = io.field(position);
  }
}
