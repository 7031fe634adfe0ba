package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where an array file puts the sensors and the sources. Lengths are in meters or wavelengths.
 * Internal.
 */
public final class Placement {
  /** The heading of an array whose +x axis points east. */
  public static final double EAST = 90;

  private static final String[] SHAPES = {"line", "circle", "grid", "positions", "coordinates"};

  private static final Units IN_WAVELENGTHS =
      new Units(Units.NONE.powers(), "plain numbers, since geometry.unit is wavelengths")
          .and(0, "λ", "wavelength", "wavelengths");

  private static final Units UNSTATED =
      new Units(
          Units.LENGTHS.powers(),
          "lengths such as 20 cm, unless geometry.unit is given as wavelengths or meters");

  private final Geometry geometry;
  private final boolean inMeters;
  private final boolean headed;
  private final double heading;
  private final Aims aims;
  private final @Nullable Place place;

  static Placement read(Section root) {
    return new Placement(root);
  }

  private Placement(Section root) {
    Section shape =
        root.section(
            "geometry", Stream.concat(Stream.of(SHAPES), Stream.of("unit")).toArray(String[]::new));
    boolean onEarth = shape.has("coordinates");
    Units lengths = readUnit(shape, onEarth);
    geometry = readGeometry(shape, lengths);
    inMeters = !lengths.equals(IN_WAVELENGTHS);
    place = onEarth ? Earth.centre(coordinates(shape)) : null;
    headed = root.has("heading_deg");
    heading = headed ? root.number("heading_deg", Units.DEGREES) : EAST;
    if (Math.abs(heading) > 360 || (onEarth && heading != EAST)) {
      throw root.wrong(
          "heading_deg",
          onEarth
              ? "left out, since coordinates put +x to the east"
              : "a bearing from 0 to 360 degrees");
    }
    aims = Aims.read(root, lengths, heading);
  }

  Geometry geometry() {
    return geometry;
  }

  boolean inMeters() {
    return inMeters;
  }

  Aims aims() {
    return aims;
  }

  boolean geographic() {
    return place != null || headed || aims.byBearing();
  }

  /** The bearing of the +x axis, in degrees. */
  public double heading() {
    return heading;
  }

  /** Degrees clockwise from north. */
  public double bearing(Direction direction) {
    return Earth.bearing(direction.azimuth(), heading);
  }

  /** The array's centre. Null unless the geometry is in coordinates, and so cannot turn. */
  public @Nullable Place place() {
    return place;
  }

  /** Whether another heading moves a sector. */
  public boolean followsHeading() {
    return place == null && aims.byBearing();
  }

  private static double[][] coordinates(Section shape) {
    return points(shape, "coordinates", "latitude, longitude", "height", Units.NONE);
  }

  private static Units readUnit(Section shape, boolean onEarth) {
    if (!shape.has("unit")) {
      return onEarth ? Units.LENGTHS.and(0, "") : UNSTATED;
    }
    String word = shape.word("unit");
    Integer power = Units.LENGTHS.powers().get(word);
    if (onEarth && (power == null || power != 0)) {
      throw shape.wrong("unit", "meters, or left out, with coordinates");
    }
    if (power == null && !word.matches("wavelengths?|lambda|λ")) {
      throw shape.wrong("unit", "wavelengths or meters, cm or mm");
    }
    return power == null ? IN_WAVELENGTHS : Units.LENGTHS.and(power, "");
  }

  private static Geometry readGeometry(Section shape, Units lengths) {
    if (Stream.of(SHAPES).filter(shape::has).count() != 1) {
      throw new BadInputException(
          "geometry needs exactly one of line, circle, grid, positions and coordinates");
    }
    int most = Geometry.MAX_SENSORS;
    if (shape.has("line")) {
      Section line = shape.section("line", "sensors", "spacing");
      return Geometry.line(line.whole("sensors", 2, most), line.positive("spacing", lengths));
    }
    if (shape.has("circle")) {
      Section circle = shape.section("circle", "sensors", "radius", "clockwise");
      Geometry ring =
          Geometry.circle(circle.whole("sensors", 2, most), circle.positive("radius", lengths));
      return circle.has("clockwise") && circle.flag("clockwise") ? ring.mirrored() : ring;
    }
    if (shape.has("grid")) {
      Section grid = shape.section("grid", "rows", "columns", "spacing");
      return Geometry.grid(
          grid.whole("rows", 1, most),
          grid.whole("columns", 1, most),
          grid.positive("spacing", lengths));
    }
    if (shape.has("coordinates")) {
      return Geometry.of(Earth.eastNorthUp(coordinates(shape)));
    }
    if (shape.get("positions").isTextual()) {
      throw shape.wrong(
          "positions",
          "a list of [x, y, z] here, since the job reads no files; 'locsme configure' fills in a"
              + " file's positions");
    }
    return Geometry.of(points(shape, "positions", "x, y", "z", lengths));
  }

  /** The third number is 0 if every point leaves it out. */
  private static double[][] points(
      Section shape, String key, String level, String height, Units units) {
    JsonNode list = shape.get(key);
    int size = list.path(0).size();
    double[][] points = new double[list.size()][];
    for (int m = 0; m < Math.max(1, points.length); m++) {
      JsonNode point = list.path(m);
      if (!point.isArray() || point.size() != size || size < 2 || size > 3) {
        throw shape.wrong(
            key,
            "a list of [%s, %s], or of [%s] alone%s"
                .formatted(
                    level,
                    height,
                    level,
                    point.size() > 3 || point.size() != size ? Section.NO_COMMAS : ""));
      }
      points[m] = Arrays.copyOf(shape.numbers(point, key, units), 3);
    }
    return points;
  }
}
