package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * A recorded band with many transmitters in it, over white noise of power 1. Each sends Gaussian
 * noise that fills its own band, and arrives with the steering vector of each of its frequencies.
 * The samples are made by an inverse FFT, so they can be repeated without a seam.
 */
public final class CrowdedBand {
  /** The most frequencies that share one steering vector. */
  private static final int SAME_STEERING = 64;

  /**
   * One transmitter.
   *
   * @param offsetHz of its centre, from the tuning
   * @param snrDb at one sensor, within its own width
   */
  public record Station(double offsetHz, double widthHz, double azimuth, double snrDb) {}

  private final ArraySpec spec;
  private final List<Station> stations;
  private final int length;
  private final long seed;

  /** The array file must state the rate and the tuning. */
  public CrowdedBand(ArraySpec spec, List<Station> stations, int length, long seed) {
    this.spec = spec;
    this.stations = stations;
    this.length = length;
    this.seed = seed;
  }

  /**
   * Twelve channels of 25 kHz, 150 kHz apart, with a second station on the first. Their directions
   * and levels all differ.
   */
  public static List<Station> thirteenStations() {
    List<Station> stations = new ArrayList<>();
    for (int k = 0; k < 12; k++) {
      stations.add(
          new Station(
              150e3 * k - 825e3,
              22e3,
              (30 + 137 * k) % 360 - (k == 0 ? 0 : 180),
              10 + 17 * k % 50));
    }
    stations.add(new Station(-825e3, 22e3, -70, 35));
    return stations;
  }

  /**
   * What the array receives of a station at this frequency, as a multiple of the noise's amplitude.
   */
  public double[] vector(Station station, double offsetHz) {
    Manifold array = spec.manifold(spec.sector(), 0, 1 + offsetHz / spec.frequencyHz());
    return scaled(
        array.steering(new Direction(station.azimuth, 0)), Math.pow(10, station.snrDb / 20));
  }

  /** All snapshots, as {@code re, im} pairs. */
  public float[] snapshots() {
    int sensors = spec.sensors();
    double[][] channels = new double[sensors][2 * length];
    for (int s = 0; s < stations.size(); s++) {
      Station station = stations.get(s);
      double[] sent = spectrum(s);
      int first = firstBin(station);
      for (int from = 0; from < sent.length / 2; from += SAME_STEERING) {
        double[] vector = vector(station, (first + from) * spec.sampleRateHz() / length);
        for (int k = from; k < Math.min(from + SAME_STEERING, sent.length / 2); k++) {
          int bin = Math.floorMod(first + k, length);
          for (int m = 0; m < sensors; m++) {
            set(
                channels[m],
                bin,
                entry(channels[m], bin).plus(entry(vector, m).times(entry(sent, k))));
          }
        }
      }
    }
    SplittableRandom random = new SplittableRandom(seed);
    float[] samples = new float[2 * sensors * length];
    for (int m = 0; m < sensors; m++) {
      new DoubleFFT_1D(length).complexInverse(channels[m], false);
      for (int i = 0; i < 2 * length; i++) {
        samples[(i / 2 * sensors + m) * 2 + i % 2] =
            (float) (channels[m][i] + Math.sqrt(0.5) * random.nextGaussian());
      }
    }
    return samples;
  }

  /** What the station with this number sends, as the array's origin would receive it. */
  public double[] sent(int number) {
    Station station = stations.get(number);
    double[] own = scaled(spectrum(number), Math.pow(10, station.snrDb / 20));
    double[] all = new double[2 * length];
    for (int k = 0; k < own.length / 2; k++) {
      set(all, Math.floorMod(firstBin(station) + k, length), entry(own, k));
    }
    new DoubleFFT_1D(length).complexInverse(all, false);
    return all;
  }

  private int firstBin(Station station) {
    return (int) Math.rint((station.offsetHz - station.widthHz / 2) / spec.sampleRateHz() * length);
  }

  /** Its bins, each with the power that the noise has in one. */
  private double[] spectrum(int number) {
    SplittableRandom random = new SplittableRandom(seed + 1 + number);
    double[] bins =
        new double
            [2
                * (int)
                    Math.max(
                        1, Math.rint(stations.get(number).widthHz / spec.sampleRateHz() * length))];
    Arrays.setAll(bins, i -> random.nextGaussian() / Math.sqrt(2.0 * length));
    return bins;
  }
}
