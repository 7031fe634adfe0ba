package io.locsme.beamform.detection;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Saved;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.job.DetectionDescriber;
import io.locsme.wire.DetectionRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What a processor makes of some samples: its detections by their onsets, its first beam, and its
 * last warnings.
 */
public record Detected(List<DetectionRecord> detections, float[] beam, List<Warning> warnings) {
  public static Detected of(ArrayModel model, float[] samples, int block) {
    return of(model, samples, block, UnaryOperator.identity());
  }

  /** The processor passes through {@code between} after each block. */
  public static Detected of(
      ArrayModel model, float[] samples, int block, UnaryOperator<StreamProcessor> between) {
    int width = model.sound() ? 1 : 2;
    int length = samples.length / model.spec().sensors() / width;
    DetectionDescriber describer = new DetectionDescriber(model, index -> null, false, null);
    List<DetectionRecord> detections = new ArrayList<>();
    FloatBuffer beam = FloatBuffer.allocate(length * width);
    StreamProcessor processor = new StreamProcessor(model);
    for (int at = 0; at < length + block; at += block) {
      float[][] beams =
          at < length
              ? processor.process(samples, at, Math.min(block, length - at))
              : processor.flush();
      Arrays.stream(beams).limit(1).forEach(beam::put);
      processor.detections().forEach(one -> detections.add(describer.describe(one)));
      processor = between.apply(processor);
    }
    detections.sort(
        Comparator.comparingLong(DetectionRecord::startIndex)
            .thenComparingLong(DetectionRecord::source));
    return new Detected(
        detections, Arrays.copyOf(beam.array(), beam.position()), processor.estimate().warnings());
  }

  /** The same processor, after it has been through its stored form. */
  public static StreamProcessor restored(ArrayModel model, StreamProcessor processor) {
    try {
      return Saved.again(model, processor);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static double degreesOff(DetectionRecord detection, double azimuth) {
    return Math.abs(Math.IEEEremainder(detection.azimuthDeg() - azimuth, 360));
  }
}
