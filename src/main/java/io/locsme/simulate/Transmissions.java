package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Sources with known waveforms, in white noise of power 1. The first is the wanted one.
 *
 * @param signatures each source's steering vector times its amplitude
 * @param waveforms what each sends, as {@code re, im} pairs
 */
public record Transmissions(List<double[]> signatures, List<double[]> waveforms) {

  /** All snapshots, with the noise of this seed. */
  public float[] samples(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = new double[signatures.get(0).length];
    int count = waveforms.get(0).length / 2;
    float[] samples = new float[x.length * count];
    for (int t = 0; t < count; t++) {
      Arrays.setAll(x, i -> Math.sqrt(0.5) * random.nextGaussian());
      for (int k = 0; k < signatures.size(); k++) {
        addScaled(x, entry(waveforms.get(k), t), signatures.get(k));
      }
      for (int i = 0; i < x.length; i++) {
        samples[t * x.length + i] = (float) x[i];
      }
    }
    return samples;
  }

  /** That of the best fixed weights. */
  public double optimumDb() {
    int sensors = signatures.get(0).length / 2;
    return new Scene(sensors, signatures.subList(0, 1), signatures.subList(1, signatures.size()), 0)
        .optimumDb();
  }

  /**
   * The SINR of a beam's samples between two snapshots, as a demodulator meets it. All is error
   * that is not the wanted waveform, at a gain and a phase that hold for a segment.
   */
  public double sinrDb(float[] beam, int from, int to, int segment) {
    return sinrDb(waveforms.get(0), beam, from, to, segment);
  }

  /** The same for any waveform that was sent. */
  public static double sinrDb(double[] sent, float[] beam, int from, int to, int segment) {
    double signal = 0;
    double error = 0;
    for (int at = 2 * from; at + 2 * segment <= 2 * to; at += 2 * segment) {
      double[] s = Arrays.copyOfRange(sent, at, at + 2 * segment);
      double[] y = IntStream.range(at, at + 2 * segment).mapToDouble(i -> beam[i]).toArray();
      double explained = energy(s) > 0 ? dotPower(s, y) / energy(s) : 0;
      signal += explained;
      error += energy(y) - explained;
    }
    return 10 * Math.log10(signal / error);
  }
}
