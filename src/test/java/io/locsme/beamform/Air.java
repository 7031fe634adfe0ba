package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import io.locsme.simulate.CrowdedBand;
import io.locsme.simulate.CrowdedBand.Station;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Five antennas on a band of 240 kHz, with the stations that a test puts on the air. */
public final class Air {
  public static final int SENSORS = 5;
  public static final int LENGTH = 1 << 17;
  public static final double RATE = 240e3;
  public static final double TUNING = 434e6;
  static final String GEOMETRY = "geometry: {circle: {sensors: 5, radius: 0.26}, unit: meters}";

  private final CrowdedBand band;
  private final float[] samples;

  public Air(List<Station> stations, long seed) {
    this(config("beams: {}"), stations, LENGTH, seed);
  }

  Air(String config, List<Station> stations, int length, long seed) {
    band = new CrowdedBand(ArraySpec.parse(config), stations, length, seed);
    samples = band.snapshots();
  }

  /** Sixteen channels, 14 kHz apart, and a far stronger second station on the first. */
  public static List<Station> crowd() {
    List<Station> stations = new ArrayList<>();
    for (int k = 0; k < 16; k++) {
      stations.add(
          new Station(
              14e3 * k - 105e3, 4e3, Math.IEEEremainder(30 + 137 * k, 360), 15 + 17 * k % 35));
    }
    stations.add(new Station(-105e3, 4e3, -70, 45));
    return stations;
  }

  /** An entry of {@code beams}, with a channel of 5 kHz. */
  public static String beam(String name, Station station) {
    return String.format(
        Locale.ROOT,
        "%s: {band_hz: [%.0f, %.0f], azimuth: [%.0f, %.0f]}",
        name,
        TUNING + station.offsetHz() - 2500,
        TUNING + station.offsetHz() + 2500,
        station.azimuth() - 6,
        station.azimuth() + 10);
  }

  public static String config(String keys) {
    return "{" + GEOMETRY + ", frequency_hz: 434e6, sample_rate_hz: 240e3, " + keys + "}";
  }

  static ArrayModel model(String keys) {
    return new ArrayModel(ArrayModel.parse(config(keys)), false, 0, 0);
  }

  public float[] samples() {
    return samples;
  }

  public float[] samples(int from, int to) {
    return Arrays.copyOfRange(samples, 2 * SENSORS * from, 2 * SENSORS * to);
  }

  /** The whole beams of these samples. */
  static float[][] beams(StreamProcessor processor, float[] samples, int sensors) {
    return joined(
        List.of(processor.process(samples, 0, samples.length / (2 * sensors)), processor.flush()));
  }

  float[][] beams(StreamProcessor processor) {
    return beams(processor, samples, SENSORS);
  }

  static float[][] joined(List<float[][]> parts) {
    float[][] beams = new float[parts.get(0).length][];
    for (int b = 0; b < beams.length; b++) {
      int beam = b;
      FloatBuffer all =
          FloatBuffer.allocate(parts.stream().mapToInt(part -> part[beam].length).sum());
      parts.forEach(part -> all.put(part[beam]));
      beams[b] = all.array();
    }
    return beams;
  }

  /**
   * How a beam holds a station: its complex gain, and the station's power over that of all else.
   */
  record Reception(Complex gain, double sinrDb) {}

  /**
   * Over the last three quarters, but for the very end. The beam's 0 Hz lies at this offset from
   * the tuning.
   */
  Reception reception(int station, float[] beam, double offsetCycles) {
    int count = beam.length / 2;
    return reception(station, beam, offsetCycles, count / 4, count - count / 32);
  }

  Reception reception(int station, float[] beam, double offsetCycles, int from, int to) {
    double[] sent = band.sent(station);
    int step = sent.length / beam.length;
    double[] expected = new double[2 * (to - from)];
    double[] found = new double[expected.length];
    for (int n = from; n < to; n++) {
      ComplexVectors.set(
          expected,
          n - from,
          ComplexVectors.entry(sent, n * step).times(Phasors.ofTurns(-offsetCycles * n * step)));
      ComplexVectors.set(found, n - from, new Complex(beam[2 * n], beam[2 * n + 1]));
    }
    double misfit = ComplexVectors.misfit(expected, found);
    return new Reception(
        ComplexVectors.dot(expected, found).times(1 / ComplexVectors.energy(expected)),
        10 * Math.log10((1 - misfit) / misfit));
  }
}
