package io.locsme.client;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.Capture;
import io.locsme.wire.Limits;

/** A capture with the id and description of its array, checked to suit each other. */
public record Recording(String arrayId, Capture capture, ArraySpec spec) {
  public Recording {
    Limits.checkName("array id", arrayId);
    if (arrayId.isEmpty()) {
      throw new BadInputException("the array id is empty; give one with --id");
    }
    spec.checkChannels(capture.channels());
    new ArrayModel(
        spec,
        !capture.complex(),
        capture.metadata().sampleRateHz(),
        capture.metadata().frequencyHz());
  }

  /** 0 if unknown. */
  public double sampleRateHz() {
    return spec.sampleRateHz() > 0 ? spec.sampleRateHz() : capture.metadata().sampleRateHz();
  }

  int snapshotBytes() {
    return capture.channels() * (capture.complex() ? 8 : 4);
  }

  /** Snapshots in each block: the number asked for, checked, or for 0 about 200 kB. */
  public int blockLength(int requested) {
    int most =
        Math.min(Limits.BLOCK_SNAPSHOTS, (Limits.RECORD_BYTES - (1 << 18)) / snapshotBytes());
    if (requested < 0 || requested > most) {
      throw new BadInputException(
          "--block must be from 1 to " + most + " for " + capture.channels() + " channels");
    }
    return requested > 0
        ? requested
        : Integer.highestOneBit(Math.min(8192, (1 << 18) / snapshotBytes()));
  }
}
