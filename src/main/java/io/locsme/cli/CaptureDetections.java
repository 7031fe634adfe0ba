package io.locsme.cli;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.detection.Detection;
import io.locsme.capture.Capture;
import io.locsme.capture.Trace;
import io.locsme.job.DetectionDescriber;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Finds the detections in a capture for {@code inspect}, and prints them with the capture's times.
 */
final class CaptureDetections {
  private final String id;
  private final Capture capture;
  private final ArrayModel model;
  private final StreamProcessor processor;
  private final long skip;
  private final List<Detection> found = new ArrayList<>();
  private long next;

  /** It starts at the capture's snapshot number {@code skip}. */
  CaptureDetections(String id, Capture capture, ArrayModel model, long skip) {
    this.id = id;
    this.capture = capture;
    this.model = model;
    this.skip = skip;
    processor = new StreamProcessor(model);
    processor.setHeading(model.spec().placement().heading());
    next = skip;
  }

  StreamProcessor processor() {
    return processor;
  }

  /** Takes the next snapshots of the sensors that are used. */
  void add(float[] samples) {
    int count = samples.length / model.spec().sensors() / (model.sound() ? 1 : 2);
    for (int done = 0; done < count; ) {
      Capture.Stretch stretch = capture.stretchAt(next);
      if (next == stretch.first() && stretch.lost() > 0) {
        finish();
      }
      Optional.ofNullable(stretch.metadata().pose().headingDeg())
          .filter(heading -> model.spec().placement().place() == null)
          .ifPresent(processor::setHeading);
      int taken = (int) Math.min(count - done, stretch.end() - next);
      processor.process(samples, done, taken);
      found.addAll(processor.detections());
      done += taken;
      next += taken;
    }
  }

  /** Ends those that are open, and returns all. They count snapshots from the first that it had. */
  List<Detection> finish() {
    processor.flush();
    found.addAll(processor.detections());
    return found;
  }

  void print() {
    DetectionTable table = new DetectionTable();
    double rate = model.sampleRateHz();
    for (Detection one : found) {
      Capture.Stretch stretch = capture.stretchAt(skip + one.onset());
      long first = capture.indexOf(stretch.first());
      Instant start = stretch.metadata().start();
      DetectionDescriber describer =
          new DetectionDescriber(
              model,
              index ->
                  start == null || rate == 0
                      ? null
                      : Trace.after(start, (double) (index - first), rate),
              model.spec().geographic(),
              null);
      table.add(id, describer.describe(one.inStream(skip + first - stretch.first(), 1)));
    }
    table.print("'locsme run' writes them all");
  }
}
