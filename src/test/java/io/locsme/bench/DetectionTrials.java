package io.locsme.bench;

import io.locsme.beamform.detection.Detected;
import io.locsme.beamform.detection.Keyed;
import io.locsme.beamform.detection.Wavefield;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import io.locsme.wire.DetectionRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Measures the tables of docs/detections.md. The arguments are the number of scenes for each row,
 * the first seed, and a pattern for the rows' names.
 */
public final class DetectionTrials {
  private static final String INFRASOUND = "band_hz: [1, 5], speed: [280, 500]";
  private static final double RED = 0.9;
  private static final boolean VERBOSE = Boolean.getBoolean("verbose");

  private record Event(double start, double seconds, double azimuth) {}

  /** Detections from the steady source's azimuth, if it has one, are not false. */
  private record Trial(
      List<Event> events, List<DetectionRecord> detections, double seconds, double steady) {}

  private DetectionTrials() {}

  public static void main(String[] arguments) {
    Map<String, LongFunction<Trial>> rows = new LinkedHashMap<>();
    for (int snr : new int[] {-10, -5, 0, 10, 30}) {
      rows.put("infrasound, " + snr + " dB", seed -> infrasound(seed, 10, snr, "red"));
    }
    for (String noise : List.of("gusts", "steady", "tone", "diffuse")) {
      rows.put("infrasound, 0 dB, " + noise, seed -> infrasound(seed, 10, 0, noise));
    }
    for (String noise : List.of("red", "gusts", "steady", "stopping", "tone", "diffuse")) {
      rows.put("no event, " + noise, seed -> infrasound(seed, 0, 0, noise));
    }
    for (int snr : new int[] {-5, 0, 20}) {
      rows.put("radio, " + snr + " dB", seed -> radio(seed, 0.5, snr, false, ""));
    }
    rows.put("radio, 0 dB, jammed", seed -> radio(seed, 0.5, 0, true, ""));
    rows.put("radio, 4 ms at 10 dB", seed -> radio(seed, 0.004, 10, false, ""));
    rows.put("radio, 0 dB, sub-bands", seed -> radio(seed, 0.5, 0, false, "subbands: auto"));
    rows.put("radio, 0 dB, sub-bands, jammed", seed -> radio(seed, 0.5, 0, true, "subbands: auto"));
    rows.put("radio, no event", seed -> radio(seed, 0, 0, false, ""));
    rows.put("radio, no event, jammed", seed -> radio(seed, 0, 0, true, ""));
    rows.put("radio, no event, sub-bands", seed -> radio(seed, 0, 0, true, "subbands: auto"));
    long first = Long.parseLong(arguments[1]);
    rows.forEach(
        (name, trial) -> {
          if (name.matches(arguments[2])) {
            print(
                name,
                LongStream.range(first, first + Long.parseLong(arguments[0]))
                    .parallel()
                    .mapToObj(trial)
                    .toList());
          }
        });
  }

  /** An hour at 20 Hz of 3 to 8 sensors within 100 m of a point, with events of 20 s. */
  private static Trial infrasound(long seed, int count, double snrDb, String noise) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] positions = new double[random.nextInt(3, 9)][];
    Arrays.setAll(
        positions,
        m -> {
          Complex place =
              Phasors.ofTurns((m + random.nextDouble(0.5)) / positions.length)
                  .times(random.nextDouble(30, 100));
          return new double[] {place.re(), place.im()};
        });
    Wavefield field = new Wavefield(positions, 20, 3600, seed).withGainErrors(0.05).noise(RED);
    double power = field.noisePower(RED, 1, 5);
    double steady =
        noise.matches("steady|stopping|tone") ? random.nextDouble(-180, 180) : Double.NaN;
    switch (noise) {
      case "gusts" -> field.gusts(4, 10);
      case "steady" -> field.wave(field.rumble(3600, 0.5, 6, 10 * power), 0, steady, 345);
      case "stopping" ->
          field.wave(
              field.rumble(1800, 0.5, 6, power * Math.pow(10, random.nextDouble(-0.5, 3))),
              300,
              steady,
              345);
      case "tone" ->
          field.wave(field.tone(3600, random.nextDouble(1.2, 2), 10 * power), 0, steady, 345);
      case "diffuse" ->
          IntStream.range(0, 36)
              .forEach(
                  i ->
                      field.wave(
                          field.rumble(3600, 0.5, 6, power / 36),
                          0,
                          10 * i,
                          345 / Math.cos(random.nextDouble(1.2))));
      default -> {}
    }
    List<Event> events = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      Event event =
          new Event(
              200 + 330 * n + random.nextInt(200),
              20,
              Double.isNaN(steady) ? random.nextDouble(360) : steady + random.nextDouble(45, 315));
      field.wave(
          field.rumble(event.seconds, 1, 5, power * Math.pow(10, snrDb / 10)),
          event.start,
          event.azimuth,
          random.nextDouble(330, 420));
      events.add(event);
    }
    return new Trial(events, field.detections(INFRASOUND), 3600, steady);
  }

  /** Ten seconds of five antennas with errors of 3 %, and perhaps a jammer at 30 dB. */
  private static Trial radio(long seed, double seconds, double snrDb, boolean jammed, String keys) {
    SplittableRandom random = new SplittableRandom(seed);
    Keyed air = new Keyed(10, 0.03, seed);
    double jammer = random.nextDouble(360);
    if (jammed) {
      air.send(0, 10, jammer, 30, 0);
    }
    double[] azimuths = random.doubles(2, jammer + 60, jammer + 300).toArray();
    List<Event> events = new ArrayList<>();
    for (int n = 0; n < 8 && seconds > 0; n++) {
      Event event =
          new Event(0.3 + 1.2 * n + random.nextDouble(0.3), seconds, azimuths[random.nextInt(2)]);
      air.send(event.start, seconds, event.azimuth, snrDb, 5000);
      events.add(event);
    }
    return new Trial(events, air.detections(keys), 10, jammed ? jammer : Double.NaN);
  }

  /**
   * An event is found by the longest detection that overlaps it within 15°. All others are false.
   */
  private static void print(String name, List<Trial> trials) {
    List<double[]> errors = new ArrayList<>();
    long others = 0;
    double covered = 0;
    for (Trial trial : trials) {
      List<DetectionRecord> left = new ArrayList<>(trial.detections);
      for (Event event : trial.events) {
        DetectionRecord found =
            left.stream()
                .filter(
                    one ->
                        one.startS() < event.start + event.seconds + 0.01
                            && one.endS() > event.start
                            && Detected.degreesOff(one, event.azimuth) < 15)
                .max(Comparator.comparingDouble(one -> one.endS() - one.startS()))
                .orElse(null);
        if (left.remove(found)) {
          double off = Detected.degreesOff(found, event.azimuth);
          errors.add(
              new double[] {
                Math.abs(found.startS() - event.start),
                Math.abs(found.endS() - event.start - event.seconds),
                off,
                off / found.azimuthSdDeg(),
                found.snrDb()
              });
        }
      }
      covered +=
          left.stream()
                  .filter(one -> isSteady(one, trial))
                  .mapToDouble(one -> one.endS() - one.startS())
                  .sum()
              / trial.seconds
              / trials.size();
      left.removeIf(one -> isSteady(one, trial));
      others += left.size();
      if (VERBOSE && !left.isEmpty()) {
        System.out.println(trials.indexOf(trial) + ": " + trial.steady + " " + trial.events);
        left.forEach(one -> System.out.println("  " + one));
      }
    }
    System.out.printf(
        "%-30s found %d of %d, %d others in %.0f s, steady source covered %.1f %%",
        name,
        errors.size(),
        trials.stream().mapToInt(one -> one.events.size()).sum(),
        others,
        trials.size() * trials.get(0).seconds,
        100 * covered);
    String[] columns = {"onset", "end", "degrees", "SDs", "SNR"};
    for (int c = 0; c < columns.length && !errors.isEmpty(); c++) {
      int column = c;
      double[] sorted = errors.stream().mapToDouble(row -> row[column]).sorted().toArray();
      System.out.printf(
          " | %s %.2g, %.2g",
          columns[c], sorted[sorted.length / 2], sorted[95 * sorted.length / 100]);
    }
    System.out.println();
  }

  /** A tone may be listed at an alias, if its standard deviation says so. */
  private static boolean isSteady(DetectionRecord one, Trial trial) {
    return Detected.degreesOff(one, trial.steady)
        < (one.endS() - one.startS() > 100 ? Math.max(15, 3 * one.azimuthSdDeg()) : 15);
  }
}
