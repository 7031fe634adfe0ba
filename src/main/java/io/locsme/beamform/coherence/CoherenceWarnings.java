package io.locsme.beamform.coherence;

import io.locsme.array.UserText;
import io.locsme.beamform.Warning;
import io.locsme.beamform.health.UserNumbering;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Names the sensors that have lost their coherence, by how much, and what is done about it.
 *
 * @param delays each sensor's whole delay, with the array file's
 */
record CoherenceWarnings(
    CoherenceModel model,
    List<SensorFault> faults,
    double[] delays,
    List<Integer> leftOut,
    UserNumbering numbering) {

  List<Warning> all() {
    List<Warning> warnings = new ArrayList<>();
    add(warnings, fault -> fault.drift() == 0 && fault.delay() + fault.lag() != 0, this::late);
    add(warnings, fault -> isTurned(fault) && fault.since() == 0, this::reversed);
    add(warnings, fault -> isTurned(fault) && fault.since() > 0, this::stepped);
    add(warnings, fault -> fault.drift() != 0, this::drifting);
    add(warnings, SensorFault::isIncoherent, this::incoherent);
    return warnings;
  }

  private static boolean isTurned(SensorFault fault) {
    return fault.drift() == 0 && fault.turns() != 0;
  }

  private void add(
      List<Warning> warnings,
      Predicate<SensorFault> test,
      Function<List<Integer>, Warning> warning) {
    List<Integer> sensors =
        IntStream.range(0, faults.size()).filter(m -> test.test(faults.get(m))).boxed().toList();
    if (!sensors.isEmpty()) {
      warnings.add(warning.apply(sensors));
    }
  }

  private Warning late(List<Integer> sensors) {
    List<Integer> unsure = sensors.stream().filter(m -> faults.get(m).lag() != 0).toList();
    return Warning.Code.MISALIGNED_CHANNEL.warning(
        "%s out of time alignment, late by %s%s samples. %s",
        named(sensors, "is", "are"),
        unsure.isEmpty() ? "" : "about ",
        sizes(sensors, fault -> fault.delay() + fault.lag(), 7),
        unsure.isEmpty()
            ? "That is undone. Synchronise the receivers, or if it is always so, put '"
                + model.spec().wiring().line("delay_samples", delays)
                + "' under 'calibration' in the array file."
            : without(unsure)
                + " Check the geometry and the speed. If they are right, synchronise the"
                + " receivers, or give 'delay_samples' under 'calibration' in the array file.");
  }

  private Warning reversed(List<Integer> sensors) {
    return Warning.Code.REVERSED_CHANNEL.warning(
        "%s wired in reverse, 180° from the others. That is undone. Correct the polarity, or add"
            + " 180 to 'phase_deg' under 'calibration' in the array file.",
        named(sensors, "is", "are"));
  }

  private Warning stepped(List<Integer> sensors) {
    return Warning.Code.PHASE_STEP.warning(
        "%s stepped in phase against the others by %s degrees, last after snapshot %d. That is"
            + " undone. Check the cables, and the lock of the receivers' oscillators.",
        named(sensors, "has", "have"),
        sizes(sensors, fault -> Math.rint(360 * fault.turns()), 3),
        numbering.snapshot(
            sensors.stream().mapToLong(m -> faults.get(m).since()).max().orElseThrow()));
  }

  private Warning drifting(List<Integer> sensors) {
    double rate = model.rateHz();
    String size =
        model.radio() == null
            ? "in time against the others, later by "
                + sizes(sensors, fault -> 1e6 * fault.drift(), 2)
                + " ppm"
            : "in phase against the others by "
                + sizes(sensors, fault -> 360 * fault.drift() * (rate > 0 ? rate : 1000), 2)
                + (rate > 0 ? " degrees a second" : " degrees in 1,000 snapshots");
    List<Integer> unusable = sensors.stream().filter(m -> faults.get(m).unusable()).toList();
    return Warning.Code.CLOCK_DRIFT.warning(
        "%s %s. %s Run all receivers from one clock%s",
        named(sensors, "drifts", "drift"),
        size,
        unusable.isEmpty() ? "That is undone, a step at a time." : without(unusable),
        numbering.orExclude(sensors));
  }

  private Warning incoherent(List<Integer> sensors) {
    return Warning.Code.NOISY_CHANNEL.warning(
        "%s over 10 dB more noise than the others, or a lag of over %d samples. %s Check the"
            + " receivers, run 'locsme inspect' for the lag%s",
        named(sensors, "has", "have"),
        Spectra.reach(RadioCheck.SEARCHED),
        without(sensors),
        numbering.orExclude(sensors));
  }

  private String without(List<Integer> sensors) {
    if (!leftOut.containsAll(sensors)) {
      return "Too few sensors agree to go on without the rest, so the beams are spoilt.";
    }
    return sensors.size() == 1
        ? "The beams do without sensor " + numbering.sensors(sensors).get(0) + " until it agrees."
        : "The beams do without sensors " + numbering.sensors(sensors) + " until they agree.";
  }

  private String named(List<Integer> sensors, String singular, String plural) {
    List<Integer> numbers = numbering.sensors(sensors);
    return numbers.size() == 1
        ? "Sensor " + numbers.get(0) + " (from 0) " + singular
        : "Sensors " + numbers + " (from 0) " + plural;
  }

  /** One value if all are the same, and otherwise a list. */
  private String sizes(List<Integer> sensors, ToDoubleFunction<SensorFault> size, int digits) {
    List<String> sizes =
        sensors.stream()
            .map(m -> UserText.rounded(size.applyAsDouble(faults.get(m)), digits))
            .toList();
    return sizes.stream().distinct().count() == 1 ? sizes.get(0) : sizes.toString();
  }
}
