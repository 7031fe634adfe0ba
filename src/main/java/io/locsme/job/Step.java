package io.locsme.job;

import io.locsme.beamform.Warning;
import io.locsme.kafka.Origin;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.util.List;

/** What ordering hands to the filter, in the order in which it is to happen. */
sealed interface Step {
  /**
   * Filter the snapshots {@code from} up to {@code to}, out of a block that starts at {@code
   * index}. {@code last} if the stream ends with them.
   */
  record Filter(
      String stream, Setup setup, Arrival arrival, long index, long from, long to, boolean last)
      implements Step {}

  /** The snapshots before {@code to} will not come. */
  record Gap(String stream, long to) implements Step {}

  /** A block came again, for a stream that is open or has ended. */
  record Repeat(String stream, boolean open) implements Step {}

  record Refusal(Origin origin, Reject.Code code, String reason) implements Step {}

  /** Nothing has come since this time. */
  record Silence(String stream, long since) implements Step {}

  /** Tell the sender of a configuration what became of it. */
  record Reply(String stream, Status.Answer answer) implements Step {}

  record End(String stream, List<Warning> events) implements Step {}
}
