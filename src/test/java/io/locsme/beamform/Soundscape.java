package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** Plane waves of sound at an array, with exact delays. */
public final class Soundscape {
  public static final int LENGTH = 1 << 16;

  private final double[][] positions;
  private final double rate;
  private final double[][] channels;
  private final Random random;

  public Soundscape(double[][] positions, double rate, long seed) {
    this.positions = positions;
    this.rate = rate;
    channels = new double[positions.length][LENGTH];
    random = new Random(seed);
  }

  public static double[][] line(int sensors, double spacing) {
    return IntStream.range(0, sensors)
        .mapToObj(m -> new double[] {0, spacing * (m - (sensors - 1) / 2.0), 0})
        .toArray(double[][]::new);
  }

  public static double[][] circle(int sensors, double radius) {
    return IntStream.range(0, sensors)
        .mapToDouble(m -> 2 * Math.PI * m / sensors)
        .mapToObj(angle -> new double[] {radius * Math.cos(angle), radius * Math.sin(angle), 0})
        .toArray(double[][]::new);
  }

  /** The array file, with a sector's keys and any more. */
  public ArraySpec spec(String sector, String more) {
    return ArraySpec.parse(
        "{geometry: {positions: %s, unit: meters}, sample_rate_hz: %s, sector: {%s}, %s}"
            .formatted(Arrays.deepToString(positions), rate, sector, more));
  }

  /** Of power 1. */
  public double[] hiss(double low, double high) {
    double[] x = new double[LENGTH];
    for (int k = (int) (low / rate * LENGTH) + 1; k < high / rate * LENGTH; k++) {
      x[2 * k] = random.nextGaussian();
      x[2 * k + 1] = random.nextGaussian();
    }
    new DoubleFFT_1D(LENGTH).realInverse(x, true);
    return normalised(x);
  }

  /** Syllables of 2048 samples, each in its own bands, a third of them silent. Of power 1. */
  public double[] talker(double low, double high) {
    double[] x = new double[LENGTH];
    int bands = 6;
    for (int band = 0; band < bands; band++) {
      double[] part =
          hiss(low + (high - low) * band / bands, low + (high - low) * (band + 1) / bands);
      double[] levels = random.doubles(LENGTH / 2048).map(u -> Math.pow(u, 3)).toArray();
      Arrays.setAll(x, t -> x[t] + part[t] * levels[t / 2048]);
    }
    double[] spoken = random.doubles(LENGTH / 2048).map(u -> u < 1.0 / 3 ? 0 : 1).toArray();
    Arrays.setAll(x, t -> x[t] * spoken[t / 2048] * Math.sin(Math.PI * (t % 2048) / 2048));
    return normalised(x);
  }

  public double[] tone(double frequency) {
    double turns = Math.rint(frequency / rate * LENGTH) / LENGTH;
    return normalised(
        IntStream.range(0, LENGTH).mapToDouble(t -> Math.sin(2 * Math.PI * turns * t)).toArray());
  }

  private static double[] normalised(double[] x) {
    double size = Math.sqrt(Arrays.stream(x).map(v -> v * v).sum() / x.length);
    return Arrays.stream(x).map(v -> v / size).toArray();
  }

  public Soundscape add(double[] signal, double gain, double azimuth) {
    return add(signal, gain, new Direction(azimuth, 0), 0);
  }

  public Soundscape add(double[] signal, double gain, Direction from, double lateSeconds) {
    double around = Math.toRadians(from.azimuth());
    double up = Math.toRadians(from.elevation());
    DoubleFFT_1D transform = new DoubleFFT_1D(LENGTH);
    double[] spectrum = signal.clone();
    transform.realForward(spectrum);
    for (int m = 0; m < positions.length; m++) {
      double[] p = positions[m];
      double ahead =
          Math.cos(up) * (p[0] * Math.cos(around) + p[1] * Math.sin(around)) + p[2] * Math.sin(up);
      double[] x = new double[LENGTH];
      for (int k = 1; k < LENGTH / 2; k++) {
        double phase = 2 * Math.PI * k * rate / LENGTH * (ahead / 343 - lateSeconds);
        x[2 * k] = spectrum[2 * k] * Math.cos(phase) - spectrum[2 * k + 1] * Math.sin(phase);
        x[2 * k + 1] = spectrum[2 * k] * Math.sin(phase) + spectrum[2 * k + 1] * Math.cos(phase);
      }
      transform.realInverse(x, true);
      double[] channel = channels[m];
      Arrays.setAll(channel, t -> channel[t] + gain * x[t]);
    }
    return this;
  }

  /** Each sensor's own white noise. */
  public Soundscape noise(double size) {
    for (double[] channel : channels) {
      Arrays.setAll(channel, t -> channel[t] + size * random.nextGaussian());
    }
    return this;
  }

  public float[] samples() {
    float[] samples = new float[LENGTH * channels.length];
    IntStream.range(0, samples.length)
        .forEach(i -> samples[i] = (float) channels[i % channels.length][i / channels.length]);
    return samples;
  }

  static StreamProcessor processor(ArraySpec spec) {
    return new StreamProcessor(new ArrayModel(spec, true, 0, 0));
  }

  static float[] beam(StreamProcessor processor, float[] samples) {
    return FloatBuffer.allocate(LENGTH)
        .put(processor.process(samples, 0, LENGTH)[0])
        .put(processor.flush()[0])
        .array();
  }

  /** A signal of power 1 against all else that the beam's second half holds, in dB. */
  static double qualityDb(float[] beam, double[] signal) {
    return -10
        * Math.log10(
            IntStream.range(LENGTH / 2, LENGTH - 1024)
                .mapToDouble(t -> Math.pow(beam[t] - signal[t], 2))
                .average()
                .orElseThrow());
  }
}
