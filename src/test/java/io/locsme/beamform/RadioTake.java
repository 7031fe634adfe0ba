package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** A recording of radio, channel by channel, to which receivers can do what they do. */
public final class RadioTake {
  public static final int LENGTH = 40_000;

  /** The signals are longer than the recording, so that a delay wraps nothing round. */
  private static final int WHOLE = 1 << 16;

  private static final DoubleFFT_1D TRANSFORM = new DoubleFFT_1D(WHOLE);

  private final String geometry;
  private final Manifold manifold;
  private final Random random;
  private final double[][] channels;
  private double[] wanted;

  /** The geometry is in wavelengths, and the sector from 30° to 50°. The noise has power 1. */
  public RadioTake(String geometry, long seed) {
    this.geometry = geometry;
    manifold = spec("").manifold(0);
    random = new Random(seed);
    channels = new double[manifold.sensors()][];
    Arrays.setAll(channels, m -> gaussian());
  }

  public static String ring(int sensors) {
    return "circle: {sensors: %d, radius: %s}".formatted(sensors, 0.08 * sensors);
  }

  public static String line(int sensors) {
    return "line: {sensors: %d, spacing: 0.5}".formatted(sensors);
  }

  public String file(String more) {
    return "{geometry: {%s, unit: wavelengths}, sector: {azimuth: [30, 50]}, %s}"
        .formatted(geometry, more);
  }

  public ArraySpec spec(String more) {
    return ArraySpec.parse(file(more));
  }

  public int sensors() {
    return channels.length;
  }

  private double[] gaussian() {
    double[] x = new double[2 * WHOLE];
    Arrays.setAll(x, i -> random.nextGaussian() * Math.sqrt(0.5));
    return x;
  }

  /** Gaussian, of power 1, with this centre and width in cycles a sample. */
  public double[] signal(double centre, double width) {
    double[] x = gaussian();
    for (int k = 0; k < WHOLE; k++) {
      if (Math.abs(Math.IEEEremainder((double) k / WHOLE - centre, 1)) > width / 2) {
        set(x, k, Complex.ZERO);
      }
    }
    TRANSFORM.complexInverse(x, false);
    return ComplexVectors.scale(x, Math.sqrt(WHOLE / energy(x)));
  }

  /** A satellite's code of 1,023 chips, at 4 samples a chip, with its Doppler shift. */
  public double[] code() {
    double[] chips = random.doubles(1023).map(u -> Math.signum(u - 0.5)).toArray();
    double doppler = random.nextDouble(-1e-3, 1e-3);
    double[] x = new double[2 * WHOLE];
    for (int t = 0, start = random.nextInt(4092); t < WHOLE; t++) {
      set(x, t, Phasors.ofTurns(doppler * t).times(chips[(t + start) / 4 % chips.length]));
    }
    return x;
  }

  /** A target of an FMCW radar: a tone that starts anew with each chirp, and turns if it moves. */
  public double[] beat(int chirp) {
    double range = random.nextDouble(0.5);
    double doppler = random.nextBoolean() ? 0 : random.nextDouble(-0.3, 0.3);
    double start = random.nextDouble();
    return Phasors.ofTurns(
        IntStream.range(0, WHOLE)
            .mapToDouble(t -> start + range * (t % chirp) + doppler * (t / chirp))
            .toArray());
  }

  /** Each sensor's first so many samples, as {@code re, im} pairs. */
  public double[][] channels(int count) {
    return Arrays.stream(channels).map(x -> Arrays.copyOf(x, 2 * count)).toArray(double[][]::new);
  }

  /** The first source is the wanted one. */
  public RadioTake source(double[] signal, double azimuth, double decibels) {
    return source(signal, t -> azimuth, t -> decibels, 0);
  }

  /** Echoes and patterns give its vector errors of this size. It moves every 16 snapshots. */
  public RadioTake source(
      double[] signal, IntToDoubleFunction azimuth, IntToDoubleFunction decibels, double errors) {
    wanted = wanted == null ? signal : wanted;
    double[] own = new double[2 * sensors()];
    Arrays.setAll(own, i -> 1 - i % 2 + errors * Math.sqrt(0.5) * random.nextGaussian());
    for (int first = 0; first < WHOLE; first += 16) {
      double[] a = manifold.steering(new Direction(azimuth.applyAsDouble(first), 0));
      a = ComplexVectors.product(a, own);
      ComplexVectors.scale(a, Math.pow(10, decibels.applyAsDouble(first) / 20));
      for (int m = 0; m < sensors(); m++) {
        for (int i = 2 * first; i < 2 * first + 32; i += 2) {
          channels[m][i] += a[2 * m] * signal[i] - a[2 * m + 1] * signal[i + 1];
          channels[m][i + 1] += a[2 * m] * signal[i + 1] + a[2 * m + 1] * signal[i];
        }
      }
    }
    return this;
  }

  /** From one snapshot up to another, a sensor is so many samples late. */
  public RadioTake late(int sensor, double samples, int from, int to) {
    double[] x = channels[sensor].clone();
    TRANSFORM.complexForward(x);
    for (int k = 0; k < WHOLE; k++) {
      double frequency = Math.IEEEremainder((double) k / WHOLE, 1);
      set(x, k, entry(x, k).times(Phasors.ofTurns(-frequency * samples)));
    }
    TRANSFORM.complexInverse(x, true);
    System.arraycopy(x, 2 * from, channels[sensor], 2 * from, 2 * (to - from));
    return this;
  }

  public RadioTake late(int sensor, double samples) {
    return late(sensor, samples, 0, LENGTH);
  }

  /** These sensors' phase leads by so many degrees at each snapshot. */
  public RadioTake turned(IntToDoubleFunction degrees, int... sensors) {
    for (int t = 0; t < LENGTH; t++) {
      Complex turn = Phasors.ofTurns(degrees.applyAsDouble(t) / 360);
      for (int m : sensors) {
        set(channels[m], t, entry(channels[m], t).times(turn));
      }
    }
    return this;
  }

  public RadioTake noisy(int sensor, double decibels, int until) {
    double[] noise = gaussian();
    Arrays.fill(noise, 2 * until, noise.length, 0);
    addScaled(channels[sensor], Math.pow(10, decibels / 20), noise);
    return this;
  }

  public float[] samples() {
    float[] samples = new float[2 * LENGTH * sensors()];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) channels[i / 2 % sensors()][i / 2 / sensors() * 2 + i % 2];
    }
    return samples;
  }

  /** Of a beam against the wanted signal, from one snapshot up to another. */
  public double sinrDb(float[] beam, int from, int to) {
    double[] y = IntStream.range(2 * from, 2 * to).mapToDouble(i -> beam[i]).toArray();
    double[] s = Arrays.copyOfRange(wanted, 2 * from, 2 * to);
    double signal = dot(s, y).power() / energy(s);
    return 10 * Math.log10(signal / (energy(y) - signal));
  }
}
