package io.locsme.capture;

import io.locsme.beamform.detection.Wavefield;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Ten minutes of an infrasound station with two events, as its loggers have them. */
public final class Observatory {
  public static final String ARRAY =
      "{band_hz: [1, 5], speed: [280, 500], sector: {bearing: [40, 60]}}";
  public static final int LENGTH = 12_000;

  /** Each event's start in seconds, its bearing and its speed. */
  public static final double[][] EVENTS = {{150, 50, 345}, {420, 250, 400}};

  /** The second sensor is wired in reverse. */
  private static final double[] SENSITIVITIES = {1000, -400, 2500, 1000};

  public final int[][] counts = new int[4][LENGTH];

  public Observatory() {
    Wavefield field = new Wavefield(Wavefield.STATION, SeedFiles.RATE, 600, 1).noise(0.9);
    for (double[] event : EVENTS) {
      field.wave(field.rumble(20, 1, 5, 10), event[0], 90 - event[1], event[2]);
    }
    float[] samples = field.samples();
    for (int i = 0; i < samples.length; i++) {
      counts[i % 4][i / 4] = (int) Math.round(SENSITIVITIES[i % 4] * (samples[i] + 50));
    }
  }

  public static String code(int sensor) {
    return "XX.S" + sensor + "..BDF";
  }

  public List<byte[]> records(int sensor) {
    return SeedFiles.records(code(sensor), SeedFiles.START, counts[sensor], SeedFiles.Form.USUAL);
  }

  /** The first record of each sensor, then the second of each, and so on. */
  public List<byte[]> records() {
    List<List<byte[]>> all = IntStream.range(0, 4).mapToObj(this::records).toList();
    return new ArrayList<>(
        IntStream.range(0, 4 * all.get(0).size())
            .mapToObj(i -> all.get(i % 4).get(i / 4))
            .toList());
  }

  public static List<String> channels() {
    return new ArrayList<>(
        IntStream.range(0, 4)
            .mapToObj(
                m -> SeedFiles.channel(code(m), Wavefield.STATION[m], SENSITIVITIES[m], 0, ""))
            .toList());
  }

  /** In pascals. */
  public float value(int sensor, int snapshot) {
    return (float) (counts[sensor][snapshot] / SENSITIVITIES[sensor]);
  }
}
