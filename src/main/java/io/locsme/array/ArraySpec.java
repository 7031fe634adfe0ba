package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An array file, checked: see docs/array-file.md. Immutable. */
public final class ArraySpec {
  public static final int MAX_CHANNELS = 1024;
  private static final int MAX_TEXT = 1 << 17;
  private static final Map<String, Double> SPEEDS =
      Map.of("light", 299_792_458.0, "air", 343.0, "water", 1500.0);

  private final JsonNode tree;
  private final Section root;
  private final Geometry geometry;
  private final boolean inMeters;
  private final Sector sector;
  private final double speed;
  private final double @Nullable [] gains;
  private final int @Nullable [] channels;
  private final Tuning tuning;
  private final double frequencyHz;
  private final double sampleRateHz;
  private final int statusEvery;
  private final int frame;
  private final @Nullable String algorithm;

  private ArraySpec(JsonNode tree) {
    this.tree = tree;
    root =
        new Section(
            tree,
            "",
            "geometry",
            "sector",
            "frequency_hz",
            "sample_rate_hz",
            "speed",
            "algorithm",
            "tuning",
            "noise_power",
            "calibration",
            "channels",
            "status_every",
            "frame");
    Section shape = root.section("geometry", "line", "circle", "grid", "positions", "unit");
    geometry = readGeometry(shape);
    inMeters = readUnit(shape);
    sector = readSector(root.section("sector", "azimuth", "elevation", "range"));
    speed = readSpeed();
    gains =
        root.has("calibration")
            ? readGains(root.section("calibration", "gain_db", "phase_deg"))
            : null;
    channels = root.has("channels") ? readChannels() : null;
    tuning = readTuning();
    frequencyHz = root.has("frequency_hz") ? root.positive("frequency_hz") : 0;
    sampleRateHz = root.has("sample_rate_hz") ? root.positive("sample_rate_hz") : 0;
    statusEvery = root.has("status_every") ? root.whole("status_every", 16, 1 << 30) : 0;
    frame = root.has("frame") ? root.whole("frame", 64, 4096) : 0;
    if (Integer.bitCount(frame) > 1) {
      throw root.wrong("frame", "a power of two");
    }
    algorithm = root.has("algorithm") ? root.word("algorithm") : null;
  }

  /** Reads the text of an array file, YAML or JSON. */
  public static ArraySpec parse(String text) {
    if (text.length() > MAX_TEXT) {
      throw new BadInputException("an array file may have at most " + MAX_TEXT + " characters");
    }
    return new ArraySpec(Section.parse(text));
  }

  private static Geometry readGeometry(Section shape) {
    if (Stream.of("line", "circle", "grid", "positions").filter(shape::has).count() != 1) {
      throw new BadInputException("geometry needs exactly one of line, circle, grid and positions");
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
    JsonNode list = shape.get("positions");
    if (!list.isArray()) {
      throw shape.wrong("positions", "a list of [x, y, z]");
    }
    return Geometry.of(
        IntStream.range(0, list.size())
            .mapToObj(m -> shape.numbers(list.get(m), "positions", 3))
            .toArray(double[][]::new));
  }

  private static boolean readUnit(Section shape) {
    return switch (shape.has("unit") ? shape.word("unit") : "") {
      case "meters", "metres", "meter", "metre", "m" -> true;
      case "wavelengths", "wavelength" -> false;
      default -> throw shape.wrong("unit", "wavelengths or meters");
    };
  }

  private static Sector readSector(Section section) {
    double[] azimuth = section.numbers("azimuth", 2);
    Sector result = Sector.azimuth(azimuth[0], azimuth[1]);
    if (section.has("elevation")) {
      double[] elevation = section.numbers("elevation", 2);
      result = result.withElevation(elevation[0], elevation[1]);
    }
    return section.has("range") ? result.withRange(section.number("range")) : result;
  }

  private double readSpeed() {
    if (!root.has("speed")) {
      return 0;
    }
    String word = root.word("speed");
    if (!word.isEmpty() && Character.isLetter(word.charAt(0)) && !SPEEDS.containsKey(word)) {
      throw root.wrong("speed", "light, air, water or metres a second");
    }
    return SPEEDS.containsKey(word) ? SPEEDS.get(word) : root.positive("speed");
  }

  private double[] readGains(Section section) {
    int count = geometry.sensors();
    double[] decibels =
        section.has("gain_db") ? section.numbers("gain_db", count) : new double[count];
    double[] degrees =
        section.has("phase_deg") ? section.numbers("phase_deg", count) : new double[count];
    double[] result = new double[2 * count];
    for (int m = 0; m < count; m++) {
      if (Math.abs(decibels[m]) > 60 || Math.abs(degrees[m]) > 1e6) {
        throw new BadInputException(
            "calibration of sensor " + m + " is out of range; gains are within ±60 dB");
      }
      Complex gain =
          Complex.phasor(Math.toRadians(degrees[m])).times(StrictMath.pow(10, decibels[m] / 20));
      result[2 * m] = gain.re();
      result[2 * m + 1] = gain.im();
    }
    return result;
  }

  private int[] readChannels() {
    double[] listed = root.numbers("channels", geometry.sensors());
    if (Arrays.stream(listed)
            .filter(c -> c == Math.rint(c) && c >= 0 && c < MAX_CHANNELS)
            .distinct()
            .count()
        != listed.length) {
      throw root.wrong("channels", "different whole numbers, counted from 0");
    }
    return Arrays.stream(listed).mapToInt(c -> (int) c).toArray();
  }

  private Tuning readTuning() {
    Tuning result =
        root.has("noise_power")
            ? Tuning.DEFAULT.with("noise_power", root.positive("noise_power"))
            : Tuning.DEFAULT;
    if (root.has("tuning")) {
      String[] names = {"memory", "loading", "step", "error_bound"};
      Section section = root.section("tuning", names);
      for (String name : names) {
        result = section.has(name) ? result.with(name, section.number(name)) : result;
      }
    }
    return result;
  }

  /** The same description with one top-level key set. */
  public ArraySpec with(String key, String value) {
    return new ArraySpec(tree.<ObjectNode>deepCopy().put(key, value));
  }

  /**
   * The narrowband model. {@code streamFrequencyHz} (0 if unknown) serves where the file states
   * none.
   */
  public Manifold manifold(double streamFrequencyHz) {
    if (!inMeters) {
      return new Manifold(geometry, sector, gains);
    }
    double frequency = frequencyHz > 0 ? frequencyHz : streamFrequencyHz;
    if (!(frequency > 0)) {
      throw new BadInputException(
          "the geometry is in meters, but no frequency is known; add frequency_hz to the array"
              + " file");
    }
    return scaledTo(frequency / (speed > 0 ? speed : 299_792_458.0));
  }

  /** The model of one frequency of sound. */
  public Manifold soundManifold(double frequency) {
    if (!inMeters) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs the geometry in meters; for radio,"
              + " supply complex (IQ) samples");
    }
    return scaledTo(frequency / (speed > 0 ? speed : 343));
  }

  private Manifold scaledTo(double wavelengthsPerMeter) {
    return new Manifold(
        geometry.times(wavelengthsPerMeter),
        sector.withRange(sector.range() * wavelengthsPerMeter),
        gains);
  }

  public boolean inMeters() {
    return inMeters;
  }

  public int sensors() {
    return geometry.sensors();
  }

  public Sector sector() {
    return sector;
  }

  /** Whether data with so many channels suit this array. */
  public boolean accepts(long count) {
    return channels == null
        ? count == sensors()
        : count <= MAX_CHANNELS && count > Arrays.stream(channels).max().orElse(0);
  }

  public void checkChannels(int count) {
    if (!accepts(count)) {
      throw new BadInputException(
          "the data have "
              + count
              + " channels, but "
              + (channels == null
                  ? "the geometry has "
                      + sensors()
                      + " sensors; correct the geometry, or pick channels with 'channels'"
                  : "'channels' lists " + Arrays.toString(channels) + "; they count from 0"));
    }
  }

  /**
   * The array's sensors, in order, out of snapshots of {@code count} channels of {@code width}
   * numbers.
   */
  public float[] select(float[] samples, int count, int width) {
    checkChannels(count);
    if (channels == null) {
      return samples;
    }
    float[] selected = new float[samples.length / count * channels.length];
    for (int from = 0, to = 0; from < samples.length; from += count * width) {
      for (int channel : channels) {
        System.arraycopy(samples, from + channel * width, selected, to, width);
        to += width;
      }
    }
    return selected;
  }

  public Tuning tuning() {
    return tuning;
  }

  public @Nullable String algorithm() {
    return algorithm;
  }

  /** 0 if not stated, as are the next three. */
  public double frequencyHz() {
    return frequencyHz;
  }

  public double sampleRateHz() {
    return sampleRateHz;
  }

  public int statusEvery() {
    return statusEvery;
  }

  public int frame() {
    return frame;
  }

  /** The description as compact JSON, which {@link #parse} reads back. */
  public String text() {
    return tree.toString();
  }
}
