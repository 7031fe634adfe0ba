package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.Warning;
import io.locsme.beamform.coherence.CoherenceModel;
import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.coherence.SensorFault;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.capture.Capture;
import io.locsme.report.TimingSurvey;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs the job's checks of coherence for {@code inspect}, and prints what they find.
 *
 * @param reader gives the sensors as the job would use them
 * @param end the snapshot up to which that holds
 * @param calibration the line that gives the delays, if the array file's are wrong
 */
record CoherenceFaults(SensorReader reader, long end, List<String> calibration) {
  /** About a second's work. */
  private static final int MOST_SAMPLES = 1 << 25;

  private static final int BLOCK = 1 << 11;

  /** Before a step of phase, fewer snapshots than this are not worth a survey of their own. */
  private static final int FEWEST = 1 << 12;

  /** Of the snapshots from {@code first} toward {@code end}. */
  static CoherenceFaults print(
      Capture capture, CoherenceModel model, TimingSurvey timing, long first, long end) {
    ArraySpec spec = model.spec();
    CoherentInput input = new CoherentInput(model, 0);
    UserNumbering numbering = new UserNumbering(spec.wiring(), first);
    Map<String, Warning> found = new LinkedHashMap<>();
    double[] turns = input.turns();
    List<Integer> leftOut = List.of();
    long steady = end;
    long last = Math.min(end, first + MOST_SAMPLES / capture.channels());
    for (long at = first; at < last; at += BLOCK) {
      int count = (int) Math.min(BLOCK, last - at);
      float[] samples = capture.read(at, count);
      samples = spec.select(samples, capture.channels(), capture.complex() ? 2 : 1);
      input.add(new Snapshots(samples, 0, count), CoherentInput.Sink.NONE);
      input.warnings(numbering).forEach(warning -> found.put(warning.code(), warning));
      for (SensorFault fault : input.faults()) {
        if (fault.drift() == 0 && fault.since() >= FEWEST) {
          steady = Math.min(steady, first + fault.since());
        }
      }
      turns = at < steady ? input.turns() : turns;
      leftOut = at < steady ? input.leftOut() : leftOut;
    }
    found.values().forEach(warning -> System.out.println("Fault: " + warning.message()));
    boolean drifts = found.containsKey(Warning.Code.CLOCK_DRIFT.toString());
    double[] delays = input.delays();
    double[] surveyed = timing.delays();
    // The survey reaches further than the job, and needs fewer snapshots.
    if (surveyed != null && !drifts && Arrays.equals(delays, spec.delaySamples())) {
      delays = surveyed;
      leftOut = leftOut.stream().filter(m -> !timing.misaligned()[m]).toList();
    }
    return new CoherenceFaults(
        new SensorReader(capture, spec, delays, turns).without(leftOut),
        leftOut.isEmpty() ? steady : end,
        drifts || Arrays.equals(delays, spec.delaySamples())
            ? List.of()
            : List.of(spec.wiring().line("delay_samples", delays)));
  }
}
