package io.locsme.job;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.ArrayProcessor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the filter keeps of one open stream: its beamformer, its clock and its counts. */
final class StreamBeam {
  record Engine(Setup setup, ArrayProcessor processor) {
    ArrayModel model() {
      return setup.model();
    }
  }

  final String name;

  /** The index of the next snapshot to filter. */
  long next;

  /** The index of the next beam sample; for sound it lags. */
  long beamNext;

  /** The latest gap, from its first index to the one after its last. */
  long gapFrom;

  long gapTo;
  long missing;
  long duplicates;

  /** Snapshots that were not finite, under earlier configurations. */
  long earlierInvalid;

  /** The last index that came with a time, or -1, and that time. */
  long timedIndex = -1;

  long timeNs;

  /** Whether its last status said that it is silent. */
  boolean silent;

  @Nullable Engine engine;

  StreamBeam(String name) {
    this.name = name;
  }

  /** The beams' names: "" for a plain sector, or while none is known. */
  List<String> beams() {
    return engine == null ? List.of("") : engine.model().beams();
  }

  /** The names under which statuses and ends go out. A direction finder has "". */
  List<String> outlets() {
    return beams().isEmpty() ? List.of("") : beams();
  }

  /** The time of a snapshot, where the stream's times and its sample rate give it. */
  @Nullable Long timeOf(long index) {
    double rate = engine == null ? 0 : engine.model().sampleRateHz();
    if (timedIndex < 0 || (index != timedIndex && rate == 0)) {
      return null;
    }
    return index == timedIndex ? timeNs : timeNs + Math.round((index - timedIndex) * 1e9 / rate);
  }
}
