package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where an array file puts the sensors and the source.
 *
 * @param geographic whether +x is east and +y is north
 */
record Placement(Geometry geometry, boolean inMeters, boolean geographic, Sector sector) {
  private static final String[] SHAPES = {"line", "circle", "grid", "positions", "coordinates"};

  static Placement read(Section root) {
    Section shape =
        root.section(
            "geometry", Stream.concat(Stream.of(SHAPES), Stream.of("unit")).toArray(String[]::new));
    Geometry geometry = readGeometry(shape);
    boolean onEarth = shape.has("coordinates");
    boolean inMeters = (onEarth && !shape.has("unit")) || readUnit(shape);
    if (onEarth && !inMeters) {
      throw shape.wrong("unit", "meters, or left out, with coordinates");
    }
    Section sector = root.section("sector", "azimuth", "bearing", "elevation", "range");
    return new Placement(geometry, inMeters, onEarth || sector.has("bearing"), readSector(sector));
  }

  private static Geometry readGeometry(Section shape) {
    if (Stream.of(SHAPES).filter(shape::has).count() != 1) {
      throw new BadInputException(
          "geometry needs exactly one of line, circle, grid, positions and coordinates");
    }
    int most = Geometry.MAX_SENSORS;
    if (shape.has("line")) {
      Section line = shape.section("line", "sensors", "spacing");
      return Geometry.line(line.whole("sensors", 2, most), line.positive("spacing"));
    }
    if (shape.has("circle")) {
      Section circle = shape.section("circle", "sensors", "radius");
      return Geometry.circle(circle.whole("sensors", 2, most), circle.positive("radius"));
    }
    if (shape.has("grid")) {
      Section grid = shape.section("grid", "rows", "columns", "spacing");
      return Geometry.grid(
          grid.whole("rows", 1, most), grid.whole("columns", 1, most), grid.positive("spacing"));
    }
    if (shape.has("coordinates")) {
      return Geometry.of(
          Earth.eastNorthUp(triples(shape, "coordinates", "[latitude, longitude, height]")));
    }
    if (shape.get("positions").isTextual()) {
      throw shape.wrong(
          "positions",
          "a list of [x, y, z] here, since the job reads no files; 'locsme configure' fills in a"
              + " file's positions");
    }
    return Geometry.of(triples(shape, "positions", "[x, y, z]"));
  }

  private static double[][] triples(Section shape, String key, String form) {
    JsonNode list = shape.get(key);
    if (!list.isArray()) {
      throw shape.wrong(key, "a list of " + form);
    }
    return IntStream.range(0, list.size())
        .mapToObj(m -> shape.numbers(list.get(m), key, 3))
        .toArray(double[][]::new);
  }

  private static boolean readUnit(Section shape) {
    return switch (shape.has("unit") ? shape.word("unit") : "") {
      case "meters", "metres", "meter", "metre", "m" -> true;
      case "wavelengths", "wavelength" -> false;
      default -> throw shape.wrong("unit", "wavelengths or meters");
    };
  }

  private static Sector readSector(Section section) {
    Sector result = section.has("bearing") ? readBearings(section) : readAzimuths(section);
    if (section.has("elevation")) {
      double[] elevation = section.numbers("elevation", 2);
      result = result.withElevation(elevation[0], elevation[1]);
    }
    return section.has("range") ? result.withRange(section.number("range")) : result;
  }

  private static Sector readAzimuths(Section section) {
    double[] azimuth = section.numbers("azimuth", 2);
    return Sector.azimuth(azimuth[0], azimuth[1]);
  }

  private static Sector readBearings(Section section) {
    if (section.has("azimuth")) {
      throw new BadInputException("sector takes azimuth or bearing; leave one out");
    }
    double[] bearing = section.numbers("bearing", 2);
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
