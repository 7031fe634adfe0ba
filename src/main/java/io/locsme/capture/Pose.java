package io.locsme.capture;

import io.locsme.array.Place;
import org.jspecify.annotations.Nullable;

/**
 * How an array lies on Earth. Null means unknown.
 *
 * @param headingDeg the bearing of its +x axis
 */
public record Pose(@Nullable Double headingDeg, @Nullable Place place) {
  public static final Pose UNKNOWN = new Pose(null, null);
}
