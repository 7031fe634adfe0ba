package io.locsme.live;

import io.locsme.capture.RawReader;
import io.locsme.capture.SampleType;
import java.nio.ByteBuffer;

/** Holds the first bytes of a stream against the type that the user gave, as for a raw file. */
final class TypeCheck {
  private final SampleType type;
  private final ByteBuffer head = ByteBuffer.allocate(1 << 16);

  TypeCheck(SampleType type) {
    this.type = type;
  }

  /** Refuses them once there are enough to tell. */
  void add(ByteBuffer bytes) {
    if (head.hasRemaining()) {
      head.put(bytes.slice(bytes.position(), Math.min(bytes.remaining(), head.remaining())));
      if (!head.hasRemaining()) {
        RawReader.checkType(head.duplicate().flip(), type);
      }
    }
  }
}
