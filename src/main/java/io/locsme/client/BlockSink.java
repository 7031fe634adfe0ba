package io.locsme.client;

import io.locsme.wire.v1.SnapshotBlock;

/** Where the blocks of a stream go. */
public interface BlockSink {
  void send(String arrayId, SnapshotBlock block);

  /** Waits until all blocks have arrived. */
  default void flush() {}

  /** False once nobody wants any more blocks. */
  default boolean isOpen() {
    return true;
  }
}
