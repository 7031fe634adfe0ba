package io.locsme.client;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.wire.Limits;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * A capture with the id and description of its array, checked to suit each other.
 *
 * @param specs the description for each stretch, whose geometry and phase offsets may be its own
 */
public record Recording(String arrayId, Capture capture, Function<Metadata, ArraySpec> specs) {
  public Recording {
    Limits.checkArrayId(arrayId);
    Set<List<Object>> checked = new HashSet<>();
    for (Capture.Stretch stretch : capture.stretches()) {
      Metadata metadata = stretch.metadata();
      ArraySpec spec = specs.apply(metadata);
      if (checked.add(List.of(spec, metadata.frequencyHz()))) {
        spec.wiring().check(capture.channels());
        new ArrayModel(spec, !capture.complex(), metadata.sampleRateHz(), metadata.frequencyHz());
      }
    }
  }

  /** As it holds for the first snapshot. */
  public ArraySpec spec() {
    return specs.apply(capture.metadata());
  }

  /** As it holds for the first snapshot. */
  public ArrayModel model() {
    Metadata first = capture.metadata();
    return new ArrayModel(spec(), !capture.complex(), first.sampleRateHz(), first.frequencyHz());
  }

  /** 0 if unknown. */
  public double sampleRateHz() {
    return spec().sampleRateHzOr(capture.metadata().sampleRateHz());
  }

  int snapshotBytes() {
    return capture.channels() * (capture.complex() ? 8 : 4);
  }

  /** Snapshots in each block: the number asked for, checked, or for 0 the usual one. */
  public int blockLength(int requested) {
    return Outgoing.blockLength(requested, capture.channels(), capture.complex());
  }
}
