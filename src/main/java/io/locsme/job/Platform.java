package io.locsme.job;

import io.locsme.array.ArraySpec;
import io.locsme.array.Place;
import io.locsme.wire.v1.SnapshotBlock;
import org.jspecify.annotations.Nullable;

/**
 * The heading and the place that a stream's blocks have last stated. Each counts only if its flag
 * is set.
 */
record Platform(
    boolean headed, double headingDeg, boolean placed, double latitude, double longitude) {
  static final Platform UNKNOWN = new Platform(false, 0, false, 0, 0);

  Platform after(SnapshotBlock block) {
    return new Platform(
        headed || block.hasHeadingDeg(),
        block.hasHeadingDeg() ? block.getHeadingDeg() : headingDeg,
        placed || block.hasLatitude(),
        block.hasLatitude() ? block.getLatitude() : latitude,
        block.hasLatitude() ? block.getLongitude() : longitude);
  }

  /** The bearing of the +x axis, or null if it is unknown. An array in coordinates cannot turn. */
  @Nullable Double heading(ArraySpec spec) {
    if (headed && spec.placement().place() == null) {
      return headingDeg;
    }
    return spec.geographic() ? spec.placement().heading() : null;
  }

  @Nullable Place place(ArraySpec spec) {
    return placed ? new Place(latitude, longitude) : spec.placement().place();
  }
}
