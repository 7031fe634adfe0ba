package io.locsme.live;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A receiver's samples. One that is on a network connects at the first call, and again if it must.
 */
public interface LiveSource extends Closeable {
  /** Waits for at least one snapshot. Null at the end. */
  @Nullable Batch next() throws IOException, InterruptedException;

  /** Takes leave of a receiver that needs it. Any thread may, even while another one reads. */
  default void hangUp() throws IOException {}

  @Override
  default void close() throws IOException {}
}
