package io.locsme.live;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A receiver's samples. One that is on a network connects at the first call, and again if it must.
 */
public interface LiveSource extends Closeable {
  /** Waits for at least one snapshot. Null at the end. */
  @Nullable Batch next() throws IOException, InterruptedException;

  /** Whether it is known to lose the samples that are not taken in time. */
  default boolean cannotWait() {
    return false;
  }

  /**
   * Asks it to give what it has held back, and then to end. Returns false if it holds nothing back,
   * so that nobody need wait. Any thread may ask, and more than once.
   */
  default boolean finish() {
    return false;
  }

  /** The places of its sensors, if it is a network of stations. */
  default @Nullable List<double[]> stations() {
    return null;
  }

  /** Takes leave of a receiver that needs it. Any thread may, even while another one reads. */
  default void hangUp() throws IOException {}

  @Override
  default void close() throws IOException {}
}
