package io.locsme.client;

import io.locsme.array.ArraySpec;
import io.locsme.live.LiveSource;
import io.locsme.wire.Limits;

/** A live source with the id and description of its array. */
public record LiveArray(String arrayId, ArraySpec spec, LiveSource source) {
  public LiveArray {
    Limits.checkArrayId(arrayId);
  }
}
