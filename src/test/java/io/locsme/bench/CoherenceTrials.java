package io.locsme.bench;

import io.locsme.array.Direction;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Heard;
import io.locsme.beamform.RadioTake;
import io.locsme.beamform.SoundTake;
import io.locsme.beamform.Soundscape;
import io.locsme.report.TimingSurvey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The rates of detection and of false alarms that docs/faults.md gives for coherence. The arguments
 * are the number of scenes, the first seed, and a pattern that picks the kinds.
 */
public final class CoherenceTrials {
  private static final int LENGTH = RadioTake.LENGTH;
  private static final double OFF = Double.NEGATIVE_INFINITY;

  /** The fault is null if there is none. The loss is against the same scene without it. */
  private record Trial(Heard heard, Fault fault, double lossDb, String scene) {}

  private record Fault(String code, int[] sensors, double size, double tolerance) {
    boolean isNamedIn(Heard heard) {
      String message = heard.faults().getOrDefault(code, "");
      String named = sensors.length == 1 ? " " + sensors[0] : Arrays.toString(sensors);
      Matcher number = Pattern.compile("by (?:about )?(-?[\\d.]+) ").matcher(message);
      return message.contains(named + " (from 0)")
          && (size == 0
              || (number.find()
                  && Math.abs(Double.parseDouble(number.group(1)) - size) <= tolerance));
    }
  }

  private CoherenceTrials() {}

  public static void main(String[] args) {
    int scenes = args.length > 0 ? Integer.parseInt(args[0]) : 100;
    int first = args.length > 1 ? Integer.parseInt(args[1]) : 0;
    kinds()
        .forEach(
            (name, kind) -> {
              if (args.length < 3 || Pattern.compile(args[2]).matcher(name).find()) {
                print(name, first, scenes, kind);
              }
            });
  }

  private static void print(String name, int first, int scenes, Function<Random, Trial> kind) {
    List<Trial> trials =
        IntStream.range(first, first + scenes)
            .parallel()
            .mapToObj(seed -> kind.apply(new Random(new Random(seed).nextLong() + name.hashCode())))
            .toList();
    List<Trial> right = new ArrayList<>();
    for (Trial trial : trials) {
      if (trial.fault == null
          ? trial.heard.faults().isEmpty()
          : trial.fault.isNamedIn(trial.heard)) {
        right.add(trial);
      } else if (Boolean.getBoolean("verbose")) {
        System.out.printf(
            "  %s, %.1f dB: %.150s%n", trial.scene, trial.lossDb, trial.heard.faults());
      }
    }
    double[] losses = trials.stream().mapToDouble(Trial::lossDb).sorted().toArray();
    int[] found = right.stream().mapToInt(trial -> trial.heard.found()).sorted().toArray();
    System.out.printf(
        "%s: right in %d of %d, and %d others warned. Found by snapshot %d. Loss: median %.1f dB,"
            + " 90th percentile %.1f%n",
        name,
        right.size(),
        scenes,
        trials.stream().filter(t -> !right.contains(t) && !t.heard.faults().isEmpty()).count(),
        found.length == 0 ? -1 : found[found.length / 2],
        losses[scenes / 2],
        losses[scenes * 9 / 10]);
  }

  private static Map<String, Function<Random, Trial>> kinds() {
    Map<String, Function<Random, Trial>> kinds = new LinkedHashMap<>();
    kinds.put("radio, late by 2 to 4,000", r -> late(r, sign(r) * (int) spread(r, 2, 4000)));
    kinds.put("radio, late by 1", r -> late(r, sign(r)));
    kinds.put("radio, step of 180°", r -> stepped(r, 180));
    kinds.put("radio, step of 30° to 150°", r -> stepped(r, sign(r) * r.nextInt(30, 150)));
    kinds.put("radio, drift", CoherenceTrials::drifting);
    kinds.put("radio, reversed", CoherenceTrials::reversed);
    kinds.put("radio, good: steady", r -> good(steady(r)));
    kinds.put("radio, good: moving", r -> good(restless(r, true, false)));
    kinds.put("radio, good: taking turns", r -> good(restless(r, false, false)));
    kinds.put("radio, good: uncalibrated", r -> good(restless(r, r.nextBoolean(), true)));
    kinds.put("radio, good: crowded", r -> good(crowded(r)));
    kinds.put("radio, good: GPS", r -> good(repeating(r, true)));
    kinds.put("radio, good: radar", r -> good(repeating(r, false)));
    for (String fault : List.of("late", "reversed", "drift", "good", "good: walking")) {
      kinds.put("sound, " + fault, r -> sound(r, fault));
    }
    return kinds;
  }

  private static int sign(Random random) {
    return random.nextBoolean() ? 1 : -1;
  }

  /** Even on a logarithmic scale. */
  private static double spread(Random random, double low, double high) {
    return low * Math.pow(high / low, random.nextDouble());
  }

  private static RadioTake array(Random random) {
    int sensors = random.nextInt(4, 17);
    return new RadioTake(
        random.nextBoolean() ? RadioTake.ring(sensors) : RadioTake.line(sensors),
        random.nextLong());
  }

  /** A source of 0 to 20 dB and up to two interferers of 10 to 40, oversampled up to 8 times. */
  private static RadioTake steady(Random random) {
    RadioTake take = array(random);
    double width = 1.0 / (1 << random.nextInt(4));
    for (int k = 0, count = random.nextInt(1, take.sensors() > 5 ? 4 : 3); k < count; k++) {
      double azimuth = k == 0 ? random.nextDouble(33, 47) : random.nextDouble(-70, 0);
      double level = k == 0 ? random.nextDouble(0, 20) : random.nextDouble(10, 40);
      take.source(take.signal(0, width), t -> azimuth, t -> level, 0);
    }
    for (int m = 0; m < take.sensors(); m++) {
      double error = 3 * random.nextGaussian();
      take.turned(t -> error, m);
    }
    return take;
  }

  /** Sources with echoes, which move, or which take turns at like levels. */
  private static RadioTake restless(Random random, boolean moves, boolean uncalibrated) {
    RadioTake take = array(random);
    int count = random.nextInt(moves ? 1 : 2, 5);
    int turn = random.nextInt(1000, 8000);
    double level = random.nextDouble(0, 40);
    double echoes = random.nextDouble(0, 0.5) * random.nextInt(2);
    for (int k = 0; k < count; k++) {
      int number = k;
      double azimuth = random.nextDouble(-180, 180);
      double speed = moves ? sign(random) * spread(random, 3, 200) / LENGTH : 0;
      double own = moves ? random.nextDouble(0, 40) : level + random.nextDouble(3);
      take.source(
          take.signal(0, 1),
          t -> azimuth + speed * t,
          t -> moves || t / turn % count == number ? own : OFF,
          echoes);
    }
    for (int m = 0; m < take.sensors() && uncalibrated; m++) {
      double error = random.nextDouble(360);
      take.turned(t -> error, m);
    }
    return take;
  }

  /** Up to 14 stations on their own frequencies, from tones to a tenth of the band. */
  private static RadioTake crowded(Random random) {
    RadioTake take = array(random);
    double width = spread(random, 1e-4, 0.1);
    for (int k = random.nextInt(2, 15); k > 0; k--) {
      take.source(
          take.signal(random.nextDouble(-0.45, 0.45), width),
          random.nextDouble(-180, 180),
          random.nextDouble(10, 30));
    }
    return take;
  }

  /** Satellites under the noise, or up to 40 targets of a radar. */
  private static RadioTake repeating(Random random, boolean satellites) {
    RadioTake take = array(random);
    int chirp = 64 << random.nextInt(4);
    double level = random.nextDouble(-20, -5);
    for (int k = satellites ? random.nextInt(4, 13) : (int) spread(random, 2, 40); k > 0; k--) {
      take.source(
          satellites ? take.code() : take.beat(chirp),
          random.nextDouble(-180, 180),
          satellites ? level + random.nextDouble(-3, 3) : random.nextDouble(0, 40));
    }
    return take;
  }

  /** Neither the job nor inspect's longer search may find a fault. */
  private static Trial good(RadioTake take) {
    Heard heard = Heard.of(take, "");
    TimingSurvey survey = TimingSurvey.ofRadio(take.channels(1 << 16), null, 0);
    if (survey.anyMisaligned()) {
      heard.faults().put("inspect", Arrays.toString(survey.lags()));
    }
    return new Trial(heard, null, 0, take.file("").substring(12, 33));
  }

  private static Trial radio(RadioTake take, Runnable spoil, Fault fault) {
    double clean = take.sinrDb(Heard.of(take, "").beam(), 28_000, LENGTH);
    spoil.run();
    Heard heard = Heard.of(take, "");
    return new Trial(
        heard,
        fault,
        clean - take.sinrDb(heard.beam(), 28_000, LENGTH),
        "%s, size %.4g, SINR %.0f".formatted(take.file("").substring(12, 33), fault.size, clean));
  }

  private static Trial late(Random random, int lag) {
    RadioTake take = steady(random);
    int[] one = {random.nextInt(take.sensors())};
    return radio(
        take, () -> take.late(one[0], lag), new Fault("misaligned_channel", one, lag, 0.1));
  }

  private static Trial stepped(Random random, int degrees) {
    RadioTake take = steady(random);
    int[] one = {random.nextInt(take.sensors())};
    int at = random.nextInt(19_000, 21_000);
    return radio(
        take,
        () -> take.turned(t -> t < at ? 0 : degrees, one),
        new Fault("phase_step", one, degrees == 180 ? 0 : degrees, 10));
  }

  private static Trial reversed(Random random) {
    RadioTake take = steady(random);
    int[] one = {random.nextInt(take.sensors())};
    return radio(take, () -> take.turned(t -> 180, one), new Fault("reversed_channel", one, 0, 0));
  }

  /** The second half of the sensors turns by 3° to 3,600° in 1,000 snapshots. */
  private static Trial drifting(Random random) {
    RadioTake take = steady(random);
    int[] board = IntStream.range((take.sensors() + 1) / 2, take.sensors()).toArray();
    double rate = sign(random) * spread(random, 3, 3600);
    return radio(
        take,
        () -> take.turned(t -> rate * t / 1000, board),
        new Fault("clock_drift", board, rate, 0.25 * Math.abs(rate)));
  }

  /** One to three talkers or steady sounds for 16 s at 16 kHz, half of them in a room. */
  private static Trial sound(Random random, String kind) {
    int sensors = random.nextInt(4, 9);
    double[][] positions =
        random.nextBoolean()
            ? Soundscape.line(sensors, random.nextDouble(0.03, 0.08))
            : Soundscape.circle(sensors, random.nextDouble(0.04, 0.15));
    boolean walks = kind.endsWith("walking");
    int echoes = walks ? 0 : 12 * random.nextInt(2);
    int count = walks ? 1 : random.nextInt(1, 4);
    long room = random.nextLong();
    Soundscape[] parts = new Soundscape[4];
    Arrays.setAll(parts, k -> new Soundscape(positions, 16_000, room + k));
    for (Soundscape part : parts) {
      fill(part, new Random(room), count, echoes, walks ? 90 : 0);
    }
    SoundTake take = new SoundTake(parts);
    if (walks) {
      walk(take, positions, random);
    }
    int[] one = {random.nextInt(sensors)};
    int[] card = IntStream.range((sensors + 1) / 2, sensors).toArray();
    int lag = sign(random) * (int) spread(random, 100, 3000);
    double ppm = sign(random) * spread(random, 30, 200);
    Fault fault = null;
    if (kind.equals("late")) {
      take.late(t -> lag, one);
      fault = new Fault("misaligned_channel", one, lag, 3);
    } else if (kind.equals("reversed")) {
      take.reversed(0, one);
      fault = new Fault("reversed_channel", one, 0, 0);
    } else if (kind.equals("drift")) {
      take.late(t -> ppm * 1e-6 * t, card);
      fault = new Fault("clock_drift", card, ppm, 0.25 * Math.abs(ppm));
    }
    ArrayModel model = new ArrayModel(parts[0].spec("azimuth: [30, 50]", ""), true, 0, 0);
    return new Trial(
        Heard.of(model, take.samples()),
        fault,
        0,
        "%d sensors %s, %d sources, %d echoes, %.0f"
            .formatted(
                sensors,
                positions[0][0] == 0 ? "line" : "ring",
                count,
                echoes,
                fault == null ? 0 : fault.size));
  }

  private static void fill(Soundscape scene, Random random, int count, int echoes, double up) {
    for (int k = 0; k < count; k++) {
      double[] signal = random.nextInt(3) > 0 ? scene.talker(200, 6000) : scene.hiss(200, 4000);
      double gain = spread(random, 0.3, 1);
      scene.add(signal, gain, new Direction(k == 0 ? 40 : random.nextDouble(-80, 0), up), 0);
      for (int echo = 0; echo < echoes; echo++) {
        Direction from = new Direction(random.nextDouble(360), random.nextDouble(-60, 60));
        scene.add(signal, gain * random.nextDouble(0.1, 0.5), from, random.nextDouble(0.002, 0.1));
      }
    }
    scene.noise(spread(random, 0.01, 0.3));
  }

  /** Moves a source that reaches all sensors at once along a line, at 0.02 to 1 m/s. */
  private static void walk(SoundTake take, double[][] positions, Random random) {
    double nearest = spread(random, 0.4, 3);
    double heading = random.nextDouble(2 * Math.PI);
    double step = spread(random, 0.02, 1) / 16_000;
    int passes = random.nextInt(-Soundscape.LENGTH, 5 * Soundscape.LENGTH);
    for (int m = 0; m < positions.length; m++) {
      double along = positions[m][0] * Math.cos(heading) + positions[m][1] * Math.sin(heading);
      double across = positions[m][1] * Math.cos(heading) - positions[m][0] * Math.sin(heading);
      take.late(t -> Math.hypot(step * (t - passes) - along, nearest - across) * 16_000 / 343, m);
    }
  }
}
