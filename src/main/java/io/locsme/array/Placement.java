package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Where an array file puts the sensors and the source. Lengths are in meters or wavelengths.
 *
 * @param geographic whether +x is east and +y is north
 */
record Placement(Geometry geometry, boolean inMeters, boolean geographic, Sector sector) {
  private static final String[] SHAPES = {"line", "circle", "grid", "positions", "coordinates"};

  private static final Units IN_WAVELENGTHS =
      new Units(Units.NONE.powers(), "plain numbers, since geometry.unit is wavelengths")
          .and(0, "λ", "wavelength", "wavelengths");

  private static final Units UNSTATED =
      new Units(
          Units.LENGTHS.powers(),
          "lengths such as 20 cm, unless geometry.unit is given as wavelengths or meters");

  static Placement read(Section root) {
    Section shape =
        root.section(
            "geometry", Stream.concat(Stream.of(SHAPES), Stream.of("unit")).toArray(String[]::new));
    boolean onEarth = shape.has("coordinates");
    Units lengths = readUnit(shape, onEarth);
    Geometry geometry = readGeometry(shape, lengths);
    Section sector = root.section("sector", "azimuth", "bearing", "elevation", "range");
    return new Placement(
        geometry,
        !lengths.equals(IN_WAVELENGTHS),
        onEarth || sector.has("bearing"),
        readSector(sector, lengths));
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
      Section circle = shape.section("circle", "sensors", "radius");
      return Geometry.circle(circle.whole("sensors", 2, most), circle.positive("radius", lengths));
    }
    if (shape.has("grid")) {
      Section grid = shape.section("grid", "rows", "columns", "spacing");
      return Geometry.grid(
          grid.whole("rows", 1, most),
          grid.whole("columns", 1, most),
          grid.positive("spacing", lengths));
    }
    if (shape.has("coordinates")) {
      return Geometry.of(
          Earth.eastNorthUp(
              points(shape, "coordinates", "latitude, longitude", "height", Units.NONE)));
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

  private static Sector readSector(Section section, Units lengths) {
    Sector result = section.has("bearing") ? readBearings(section) : readAzimuths(section);
    if (section.has("elevation")) {
      double[] elevation = section.numbers("elevation", 2, Units.DEGREES);
      result = result.withElevation(elevation[0], elevation[1]);
    }
    return section.has("range") ? result.withRange(section.number("range", lengths)) : result;
  }

  private static Sector readAzimuths(Section section) {
    double[] azimuth = section.numbers("azimuth", 2, Units.DEGREES);
    return Sector.azimuth(azimuth[0], azimuth[1]);
  }

  private static Sector readBearings(Section section) {
    if (section.has("azimuth")) {
      throw new BadInputException("sector takes azimuth or bearing; leave one out");
    }
    double[] bearing = section.numbers("bearing", 2, Units.DEGREES);
    double width = bearing[1] - bearing[0] + (bearing[1] < bearing[0] ? 360 : 0);
    if (Math.abs(bearing[0]) > 360 || Math.abs(bearing[1]) > 360 || width > 180 || width < 0) {
      throw section.wrong(
          "bearing",
          "[from, to], clockwise from north and at most 180 degrees wide, as [350, 10] is");
    }
    double from = Math.IEEEremainder(90 - bearing[1], 360);
    return Sector.azimuth(from, from + width);
  }
}
