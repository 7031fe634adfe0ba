package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.sources.Source;
import io.locsme.wire.Status;
import java.util.Arrays;
import java.util.List;

/** Prints for {@code inspect} what the fit learns of the sensors, as a block for the array file. */
final class SensorErrors {
  private SensorErrors() {}

  /** The processor has had the snapshots. */
  static void print(ArraySpec spec, StreamProcessor processor) {
    double[] responses = processor.responses(0);
    List<Source> sources = processor.sources(0);
    if (responses == null || sources == null || sources.isEmpty()) {
      return;
    }
    Status.Calibration learnt = Status.Calibration.of(responses, spec.wiring());
    System.out.println(
        sources.size() == 1
            ? "\n"
                + "The sensors' responses, from one source alone. Its echoes count as errors, so"
                + " use them only if it had a clear path:"
            : "\nThe sensors' responses that "
                + sources.size()
                + " sources share, to replace the array file's:");
    printBlock(
        List.of(
            "gain_db: " + Arrays.toString(learnt.gainDb()),
            "phase_deg: " + Arrays.toString(learnt.phaseDeg())));
  }

  static void printBlock(List<String> lines) {
    System.out.println("calibration:");
    lines.forEach(line -> System.out.println("  " + line));
  }
}
