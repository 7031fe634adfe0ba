package io.locsme.capture;

import org.jspecify.annotations.Nullable;

/** Tells from the headers of a KrakenSDR's frames what lies between those that are usable. */
public final class KrakenSequence {
  /** No outage that is worth a gap is longer: a clock or a counter has jumped. */
  private static final double MOST_SECONDS = 1e7;

  /**
   * Where a usable frame stands.
   *
   * @param lost the snapshots of data that were lost before it
   * @param follows whether it goes on from the last usable one, without any break or change
   */
  public record Place(long lost, boolean follows) {}

  private @Nullable KrakenFrame last;
  private @Nullable KrakenFrame lastUsable;
  private long lost;

  /** Takes the next frame of any type. Null if it is not usable, or came before. */
  public @Nullable Place next(KrakenFrame frame) {
    KrakenFrame before = last;
    KrakenFrame data = lastUsable;
    if (frame.equals(before) && frame.millis() > 0) {
      return null;
    }
    last = frame;
    // Frames that are missing in the midst of a calibration were calibration too.
    if (before != null
        && data != null
        && (before.usable() || frame.usable() || frame.number() - before.number() <= 0)) {
      lost += missing(before, frame, data);
    }
    if (!frame.usable()) {
      return null;
    }
    Place place =
        new Place(
            lost,
            data != null
                && frame.number() - data.number() == 1
                && frame.frequencyHz() == data.frequencyHz()
                && frame.sampleRateHz() == data.sampleRateHz());
    lastUsable = frame;
    lost = 0;
    return place;
  }

  /** By the counter, or by the clock where the firmware has started again. */
  private static long missing(KrakenFrame before, KrakenFrame frame, KrakenFrame data) {
    int step = frame.number() - before.number();
    if (step > 0) {
      return (step - 1L) * data.length();
    }
    double seconds = (frame.millis() - (double) before.millis()) / 1e3;
    return seconds > MOST_SECONDS
        ? 0
        : Math.max(0, Math.round(seconds * data.sampleRateHz()) - data.length());
  }
}
