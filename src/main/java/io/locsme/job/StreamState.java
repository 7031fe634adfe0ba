package io.locsme.job;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.ArrayProcessor;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One open stream: where it stands, what waits, and its beamformer. */
final class StreamState {
  /** A block that came early. Its bytes are in map state under the ticket. */
  record Waiting(long ticket, int count, int bytes, long arrivedAt, Origin origin) {}

  /** A beamformer and what it was made from. */
  record Engine(ModelCache.Key key, ArrayModel model, ArrayProcessor processor) {}

  final String name;

  /** The index of the next snapshot to filter. */
  long next;

  /** The index of the next beam sample; for sound it lags. */
  long beamNext;

  /** The index at which the stream ends; -1 while unknown. */
  long end = -1;

  /** The in-band configuration in force; "" if none. */
  String config = "";

  /** Configurations for an earlier index than this are outdated. */
  long configIndex;

  final NavigableMap<Long, String> scheduled = new TreeMap<>();
  final NavigableMap<Long, Waiting> waiting = new TreeMap<>();
  long waitingBytes;

  /** Since when it has been held up without progress; 0 if it is not. */
  long heldSince;

  /** The latest gaps, from their first index to the one after their last. */
  final NavigableMap<Long, Long> gaps = new TreeMap<>();

  long missing;
  long duplicates;

  /** Snapshots that were not finite, under earlier configurations. */
  long earlierInvalid;

  /** The last index that came with a time, or -1, and that time. */
  long timedIndex = -1;

  long timeNs;

  @Nullable Engine engine;

  StreamState(String name) {
    this.name = name;
  }

  /** The index after the last snapshot that has come. */
  long endOfKnown() {
    Map.Entry<Long, Waiting> last = waiting.lastEntry();
    return last == null ? next : last.getKey() + last.getValue().count();
  }

  boolean isHeld() {
    return !waiting.isEmpty() || end > next;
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
