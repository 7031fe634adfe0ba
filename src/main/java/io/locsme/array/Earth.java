package io.locsme.array;

import static io.locsme.array.Space.dot;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;

import java.util.Arrays;

/** Places on the WGS 84 ellipsoid, and bearings. Internal. */
public final class Earth {
  private static final double RADIUS = 6_378_137;
  private static final double ECCENTRICITY_SQUARED = 6.69437999014e-3;

  private Earth() {}

  /** Degrees clockwise from north, from 0 to 360, where +x is east and +y is north. */
  public static double bearing(double azimuth) {
    return bearing(azimuth, Placement.EAST);
  }

  /** The same where +x points to this bearing. */
  public static double bearing(double azimuth, double heading) {
    return ((heading - azimuth) % 360 + 360) % 360;
  }

  /** The centre of these places. */
  static Place centre(double[][] places) {
    double[] vertical = new double[3];
    Arrays.stream(places).forEach(place -> addScaled(vertical, 1, up(place)));
    return new Place(Direction.of(vertical).elevation(), Direction.of(vertical).azimuth());
  }

  /** Meters from the centre of these places, each a latitude, a longitude and a height. */
  static double[][] eastNorthUp(double[][] places) {
    double[] centre = new double[3];
    for (double[] place : places) {
      if (!new Place(place[0], place[1]).isOnEarth()) {
        throw new BadInputException(
            "geometry.coordinates "
                + Arrays.toString(place)
                + " is not on Earth; give [latitude, longitude, height], in degrees and meters");
      }
      addScaled(centre, 1.0 / places.length, surface(place));
    }
    Place middle = centre(places);
    double longitude = middle.longitude();
    double[] east = new Direction(longitude + 90, 0).toward();
    double[] north = new Direction(longitude, middle.latitude() + 90).toward();
    double level = Arrays.stream(places).mapToDouble(place -> place[2]).sum() / places.length;
    // The waves follow the ground, so its curvature is no height.
    return Arrays.stream(places)
        .map(
            place -> {
              double[] offset = difference(surface(place), centre);
              return new double[] {dot(offset, east), dot(offset, north), place[2] - level};
            })
        .toArray(double[][]::new);
  }

  private static double[] up(double[] place) {
    return new Direction(place[1], place[0]).toward();
  }

  /** From the Earth's centre. */
  private static double[] surface(double[] place) {
    double[] up = up(place);
    double[] point = scaled(up, RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * up[2] * up[2]));
    point[2] *= 1 - ECCENTRICITY_SQUARED;
    return point;
  }
}
