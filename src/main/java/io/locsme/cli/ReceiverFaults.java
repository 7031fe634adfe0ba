package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.Wiring;
import io.locsme.capture.Capture;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.report.ReceiverSurvey;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints for {@code inspect} what a status would say of the receivers. */
final class ReceiverFaults {
  /** About a second's work. */
  private static final int MOST_SAMPLES = 1 << 25;

  private static final int BLOCK = 1 << 11;

  private ReceiverFaults() {}

  /**
   * Of the snapshots from {@code first} toward {@code end}, of which the head has been read.
   * Returns the lines of a calibration that undoes an IQ imbalance.
   */
  static List<String> print(
      Capture capture, @Nullable ArraySpec spec, double rate, long first, long end, float[] head) {
    int channels = capture.channels();
    Wiring wiring = spec == null ? Wiring.direct(channels) : spec.wiring();
    int width = capture.complex() ? 2 : 1;
    ReceiverSurvey survey = new ReceiverSurvey(wiring, capture.complex(), rate, first);
    long last = Math.min(end, first + MOST_SAMPLES / channels);
    for (long at = first; at < last; at += BLOCK) {
      float[] samples = capture.read(at, (int) Math.min(BLOCK, last - at));
      survey.add(spec == null ? samples : spec.select(samples, channels, width));
    }
    survey.warnings().forEach(warning -> System.out.println("Fault: " + warning.message()));
    // As recorded, so that these values replace any that the array file has.
    double[] skews = survey.skews(wiring.select(head, channels, width));
    return skews == null || !Arrays.stream(skews).allMatch(Double::isFinite)
        ? List.of()
        : List.of(
            "iq_gain_db: " + listed(skews, wiring, skew -> 10 * Math.log10(skew.power())),
            "iq_phase_deg: " + listed(skews, wiring, skew -> Math.toDegrees(skew.angle())));
  }

  private static String listed(double[] skews, Wiring wiring, ToDoubleFunction<Complex> part) {
    double[] used =
        IntStream.range(0, skews.length / 2)
            .mapToDouble(m -> part.applyAsDouble(ComplexVectors.entry(skews, m)))
            .toArray();
    return Arrays.stream(wiring.spread(used))
        .mapToObj(value -> String.format("%.4f", value))
        .collect(Collectors.joining(", ", "[", "]"));
  }
}
