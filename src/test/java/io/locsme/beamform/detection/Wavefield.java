package io.locsme.beamform.detection;

import io.locsme.beamform.ArrayModel;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import io.locsme.wire.DetectionRecord;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** What an array in a level plane hears: noise, and plane waves whose delays are exact. */
public final class Wavefield {
  /** The four sensors of an infrasound station, in meters. */
  public static final double[][] STATION = {{-66, -45}, {-32, 78}, {88, -22}, {11, -11}};

  public final double rate;
  private final double[][] positions;
  private final double[][] channels;
  private final double[] gains;
  private final SplittableRandom random;

  public Wavefield(double[][] positions, double rate, double seconds, long seed) {
    this.positions = positions;
    this.rate = rate;
    channels = new double[positions.length][(int) (seconds * rate)];
    random = new SplittableRandom(seed);
    gains = new double[positions.length];
    Arrays.fill(gains, 1);
  }

  /** The sensors then differ in their response to waves by about this share. */
  public Wavefield withGainErrors(double share) {
    Arrays.setAll(gains, m -> 1 + share * random.nextGaussian());
    return this;
  }

  /** White noise of power 1 through the filter 1/(1 − pole/z), at each sensor. */
  public Wavefield noise(double pole) {
    for (double[] channel : channels) {
      double value = 0;
      for (int t = 0; t < channel.length; t++) {
        value = pole * value + random.nextGaussian();
        channel[t] += value;
      }
    }
    return this;
  }

  /**
   * Scales what each sensor has so far by its own gusts, which have this standard deviation in dB.
   */
  public Wavefield gusts(double decibels, double seconds) {
    double keep = Math.exp(-1 / (seconds * rate));
    for (double[] channel : channels) {
      double level = 0;
      for (int t = 0; t < channel.length; t++) {
        level = keep * level + Math.sqrt(1 - keep * keep) * random.nextGaussian();
        channel[t] *= Math.pow(10, decibels * level / 20);
      }
    }
    return this;
  }

  /** The power that {@link #noise} has between two frequencies. */
  public double noisePower(double pole, double low, double high) {
    return IntStream.range(0, 100)
            .mapToDouble(i -> 2 * Math.PI * (low + (high - low) * (i + 0.5) / 100) / rate)
            .map(w -> 1 / (1 + pole * pole - 2 * pole * Math.cos(w)))
            .average()
            .orElseThrow()
        * (high - low)
        / (rate / 2);
  }

  /** Noise of this power between two frequencies, which starts and stops at once. */
  public double[] rumble(double seconds, double low, double high, double power) {
    int length = (int) (seconds * rate);
    double[] x = new double[2 * Integer.highestOneBit(length)];
    for (int k = (int) (low * x.length / rate) + 1; k < high * x.length / rate; k++) {
      x[2 * k] = random.nextGaussian();
      x[2 * k + 1] = random.nextGaussian();
    }
    new DoubleFFT_1D(x.length).realInverse(x, true);
    double[] signal = Arrays.copyOf(x, length);
    double gain =
        Math.sqrt(
            power / Arrays.stream(signal).map(value -> value * value).average().orElseThrow());
    return Arrays.stream(signal).map(value -> gain * value).toArray();
  }

  public double[] tone(double seconds, double hertz, double power) {
    return IntStream.range(0, (int) (seconds * rate))
        .mapToDouble(t -> Math.sqrt(2 * power) * Math.sin(2 * Math.PI * hertz * t / rate))
        .toArray();
  }

  /** A wave that crosses the origin at this time. */
  public Wavefield wave(double[] signal, double start, double azimuth, double speed) {
    int margin = 256;
    int size = 2 * Integer.highestOneBit(signal.length + 2 * margin);
    DoubleFFT_1D transform = new DoubleFFT_1D(size);
    double[] spectrum = new double[size];
    System.arraycopy(signal, 0, spectrum, margin, signal.length);
    transform.realForward(spectrum);
    for (int m = 0; m < channels.length; m++) {
      double ahead =
          (positions[m][0] * Math.cos(Math.toRadians(azimuth))
                  + positions[m][1] * Math.sin(Math.toRadians(azimuth)))
              / speed
              * rate;
      double[] x = new double[size];
      for (int k = 1; k < size / 2; k++) {
        ComplexVectors.set(
            x, k, ComplexVectors.entry(spectrum, k).times(Phasors.ofTurns(ahead * k / size)));
      }
      transform.realInverse(x, true);
      int first = (int) Math.round(start * rate) - margin;
      for (int t = Math.max(0, first); t < Math.min(channels[m].length, first + size); t++) {
        channels[m][t] += gains[m] * x[t - first];
      }
    }
    return this;
  }

  /** Snapshot after snapshot. */
  public float[] samples() {
    float[] samples = new float[channels.length * channels[0].length];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) channels[i % channels.length][i / channels.length];
    }
    return samples;
  }

  /** Its array file, with these further keys. */
  public String config(String keys) {
    return "{geometry: {positions: "
        + Arrays.deepToString(positions)
        + ", unit: meters}, "
        + keys
        + "}";
  }

  public ArrayModel model(String keys) {
    return new ArrayModel(ArrayModel.parse(config(keys)), true, rate, 0);
  }

  public List<DetectionRecord> detections(String keys) {
    return Detected.of(model(keys), samples(), 1000).detections();
  }
}
