package io.locsme.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An array file's {@code sector} or {@code beams}.
 *
 * @param beams each one's sector by its name, in the file's order; a plain sector's name is ""
 * @param bands of those named beams that state their own
 * @param byBearing whether any is given as a bearing
 * @param automatic whether each source that is heard is to get a beam
 */
record Aims(
    Map<String, Sector> beams, Map<String, Passband> bands, boolean byBearing, boolean automatic) {

  private static final int LONGEST_NAME = 64;
  private static final String[] KEYS = {"azimuth", "bearing", "elevation", "range"};
  private static final String[] BEAM_KEYS =
      Stream.concat(Stream.of(KEYS), Stream.of(Passband.ABSOLUTE, Passband.OFFSET))
          .toArray(String[]::new);

  /** It stands for the sector of a beam that needs none. */
  private static final Sector UNAIMED = Sector.azimuth(0, 0);

  /** Whether the algorithm is power inversion, which needs no sector. */
  static boolean invertsPower(Section root) {
    return root.has("algorithm")
        && root.word("algorithm").replace('_', '-').equals("power-inversion");
  }

  static Aims read(Section root, Units lengths, double heading) {
    if (root.has("sector") && root.has("beams")) {
      throw new BadInputException("give sector for one beam, or beams for several; leave one out");
    }
    if (root.has("beams") && root.get("beams").isTextual() && root.word("beams").equals("auto")) {
      if (invertsPower(root)) {
        throw new BadInputException(
            "power-inversion nulls every source, so it cannot have beams: auto; leave one out");
      }
      return new Aims(Map.of(), Map.of(), false, true);
    }
    if (root.names("beams") && !root.has("sector")) {
      return named(root, lengths, heading);
    }
    if (!root.names("sector")) {
      return new Aims(invertsPower(root) ? Map.of("", UNAIMED) : Map.of(), Map.of(), false, false);
    }
    Section sector = root.section("sector", KEYS);
    return new Aims(
        Map.of("", readSector(sector, lengths, heading)), Map.of(), sector.has("bearing"), false);
  }

  private static Aims named(Section root, Units lengths, double heading) {
    JsonNode entries = root.get("beams");
    if (!entries.isObject()
        || entries.path("azimuth").isArray()
        || entries.path("bearing").isArray()) {
      throw root.wrong(
          "beams", "auto, or names with a sector each, such as 'near: {azimuth: [5, 15]}'");
    }
    if (entries.size() > ArraySpec.MAX_BEAMS) {
      throw new BadInputException(
          "an array may have "
              + ArraySpec.MAX_BEAMS
              + " beams, not "
              + entries.size()
              + "; remove some");
    }
    Map<String, Sector> beams = new LinkedHashMap<>();
    Map<String, Passband> bands = new LinkedHashMap<>();
    boolean byBearing = false;
    for (Map.Entry<String, JsonNode> entry : entries.properties()) {
      String name = entry.getKey();
      if (name.isBlank() || name.length() > LONGEST_NAME || !UTF_8.newEncoder().canEncode(name)) {
        throw new BadInputException(
            "a beam's name must be text of 1 to " + LONGEST_NAME + " characters; choose another");
      }
      Section sector = new Section(entry.getValue(), "beams." + name, BEAM_KEYS);
      Passband band = Passband.read(sector, "beams." + name + ".");
      if (band != null) {
        bands.put(name, band);
      }
      byBearing |= sector.has("bearing");
      try {
        boolean aimed = !invertsPower(root) || Stream.of(KEYS).anyMatch(sector::has);
        beams.put(name, aimed ? readSector(sector, lengths, heading) : UNAIMED);
      } catch (BadInputException e) {
        throw new BadInputException(
            e.getMessage().replaceFirst("^sector", Matcher.quoteReplacement("beams." + name)), e);
      }
    }
    return new Aims(Collections.unmodifiableMap(beams), bands, byBearing, false);
  }

  /** Writes an entry of {@code beams}. The band is null, or counts from the tuning. */
  static void write(ObjectNode entry, Sector sector, @Nullable Passband band) {
    entry.putArray("azimuth").add(sector.start().azimuth()).add(sector.end().azimuth());
    entry.putArray("elevation").add(sector.start().elevation()).add(sector.end().elevation());
    if (band != null) {
      entry.putArray(Passband.OFFSET).add(band.lowHz()).add(band.highHz());
    }
  }

  private static Sector readSector(Section section, Units lengths, double heading) {
    Sector result = section.has("bearing") ? readBearings(section, heading) : readAzimuths(section);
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

  private static Sector readBearings(Section section, double heading) {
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
    double from = Math.IEEEremainder(heading - bearing[1], 360);
    return Sector.azimuth(from, from + width);
  }
}
