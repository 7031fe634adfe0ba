package io.locsme.array;

/** A place on Earth, in degrees on WGS 84. Internal. */
public record Place(double latitude, double longitude) {
  public boolean isOnEarth() {
    return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360;
  }
}
