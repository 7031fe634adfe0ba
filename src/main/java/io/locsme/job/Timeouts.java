package io.locsme.job;

import java.io.Serializable;

/**
 * How long the job waits, in milliseconds.
 *
 * @param turn for how long one array may keep the subtask before it lets others in
 */
record Timeouts(long gap, long silence, long expiry, long turn) implements Serializable {
  static final long TURN_MILLIS = 200;
}
