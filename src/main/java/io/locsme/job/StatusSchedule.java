package io.locsme.job;

import io.locsme.beamform.ArrayModel;
import org.jspecify.annotations.Nullable;

/**
 * When a stream's statuses and their curves are due. Mostly the index decides. A slow stream also
 * gets them by the time of its records, which is the same each time that the topic is read. Times
 * are milliseconds since 1970, and 0 while unknown.
 *
 * @param sentAt the time of the latest record that has been filtered
 * @param statusAt what that was at the last status, and {@code viewAt} at the last curves
 * @param sinceView the statuses since the last curves
 */
record StatusSchedule(long sentAt, long statusAt, long viewAt, int sinceView) {
  static final StatusSchedule START = new StatusSchedule(0, 0, 0, 0);

  private static final int FIRST_STATUS = 64;
  private static final int VIEW_EVERY = 256;
  private static final int LEAST_VIEW_EVERY = 4;

  /** Half of the time after which the live page calls an array silent. */
  private static final long STATUS_MILLIS = 15_000;

  private static final long VIEW_MILLIS = 2000;

  /** A job that keeps up may lag by a checkpoint, and a producer's clock may be a little off. */
  private static final long LAG_MILLIS = 10_000;

  /**
   * The next index after this one at which a status is due: powers of two at first, then regularly.
   */
  static long nextDue(long index, int every) {
    long regular = (index / every + 1) * every;
    return index < every
        ? Math.min(regular, Math.max(FIRST_STATUS, 2 * Long.highestOneBit(index)))
        : regular;
  }

  /** After a record of this time, which is 0 if unknown. A clock that is set back starts anew. */
  StatusSchedule afterRecord(long time) {
    if (time <= 0) {
      return this;
    }
    return sentAt == 0 || time < statusAt
        ? new StatusSchedule(time, time, time, sinceView)
        : new StatusSchedule(time, statusAt, viewAt, sinceView);
  }

  StatusSchedule afterStatus(boolean withView) {
    return withView
        ? new StatusSchedule(sentAt, sentAt, sentAt, 0)
        : new StatusSchedule(sentAt, sentAt, viewAt, Math.min(LEAST_VIEW_EVERY, sinceView + 1));
  }

  /** Whether samples have come for so long that a status must show that they do. */
  boolean isOverdue() {
    return sentAt - statusAt >= STATUS_MILLIS;
  }

  /**
   * The curves are large, so the 1st, 16th and every 256th regular status carry them, and as many
   * more as keep a live page fresh.
   */
  boolean viewIsDue(long index, ArrayModel model) {
    long every = model.statusEvery();
    long inSecond =
        Math.max(LEAST_VIEW_EVERY, (long) Math.min(VIEW_EVERY, model.sampleRateHz() / every));
    return index == every
        || index == 16 * every
        || index % (VIEW_EVERY * every) == 0
        || (model.sampleRateHz() > 0 && index % (inSecond * every) == 0)
        || (sinceView + 1 >= LEAST_VIEW_EVERY && sentAt - viewAt >= VIEW_MILLIS);
  }

  /** The seconds by which the job is behind its latest record at this time; null if hardly any. */
  @Nullable Double lagSeconds(long now) {
    return sentAt > 0 && now - sentAt >= LAG_MILLIS ? (now - sentAt) / 1e3 : null;
  }
}
