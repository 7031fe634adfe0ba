package io.locsme.beamform;

import java.nio.FloatBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * What a processor makes of a recording.
 *
 * @param faults the last message of each warning about coherence that any status had, by its code
 * @param found the snapshot after which the first of them came, or -1
 */
public record Heard(
    float[] beam, Map<String, String> faults, int found, StreamProcessor processor) {
  public static final Set<String> CODES =
      Set.of("misaligned_channel", "reversed_channel", "phase_step", "clock_drift");

  private static final int BLOCK = 1000;

  public static Heard of(ArrayModel model, float[] samples) {
    int width = model.sound() ? 1 : 2;
    int length = samples.length / model.spec().sensors() / width;
    StreamProcessor processor = new StreamProcessor(model);
    FloatBuffer beam = FloatBuffer.allocate(length * width);
    Map<String, String> faults = new LinkedHashMap<>();
    int found = -1;
    for (int first = 0; first < length; first += BLOCK) {
      beam.put(processor.process(samples, first, Math.min(BLOCK, length - first))[0]);
      for (Warning warning : processor.estimate().warnings()) {
        if (CODES.contains(warning.code()) || warning.message().contains("do without")) {
          faults.put(warning.code(), warning.message());
          found = found < 0 ? first + BLOCK : found;
        }
      }
    }
    beam.put(processor.flush()[0]);
    if (beam.hasRemaining()) {
      throw new AssertionError("the beam lacks " + beam.remaining() + " numbers");
    }
    return new Heard(beam.array(), faults, found, processor);
  }

  public static Heard of(RadioTake take, String more) {
    return of(new ArrayModel(take.spec(more), false, 0, 0), take.samples());
  }
}
