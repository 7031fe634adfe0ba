package io.locsme.cli;

import io.locsme.array.Wiring;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Prints for {@code inspect} what the fit learns of the sensors, as a block for the array file. */
final class SensorErrors {
  private SensorErrors() {}

  /** The processor has had the reader's snapshots. The block is for them as they were recorded. */
  static void print(SensorReader reader, StreamProcessor processor) {
    Wiring wiring = reader.spec().wiring();
    double[] responses = processor.responses(0);
    List<Source> sources = processor.sources(0);
    if (responses == null || sources == null || sources.isEmpty()) {
      return;
    }
    Status.Calibration learnt =
        Status.Calibration.of(
            ComplexVectors.product(responses, Phasors.ofTurns(reader.turns())), wiring);
    System.out.println(
        sources.size() == 1
            ? "\n"
                + "The sensors' responses, from one source alone. Its echoes count as errors, so"
                + " use them only if it had a clear path:"
            : "\nThe sensors' responses that "
                + sources.size()
                + " sources share, to replace the array file's:");
    List<String> lines = new ArrayList<>();
    lines.add("gain_db: " + Arrays.toString(learnt.gainDb()));
    lines.add("phase_deg: " + Arrays.toString(learnt.phaseDeg()));
    if (Arrays.stream(reader.delays()).anyMatch(delay -> delay != 0)) {
      lines.add(wiring.line("delay_samples", reader.delays()));
    }
    printBlock(lines);
  }

  static void printBlock(List<String> lines) {
    System.out.println("calibration:");
    lines.forEach(line -> System.out.println("  " + line));
  }
}
