package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An array file, checked: see docs/array-file.md. Immutable. */
public final class ArraySpec {
  public static final int MAX_CHANNELS = 1024;
  public static final int MAX_FRAME = 1 << 15;
  private static final int MAX_TEXT = 1 << 17;
  private static final double SPEED_OF_LIGHT = 299_792_458.0;
  private static final Map<String, Double> SPEEDS =
      Map.of("light", SPEED_OF_LIGHT, "air", 343.0, "water", 1500.0);

  private final JsonNode tree;
  private final Section root;
  private final Geometry geometry;
  private final boolean inMeters;
  private final boolean geographic;
  private final Sector sector;
  private final double speed;
  private final double @Nullable [] gains;
  private final int @Nullable [] channels;
  private final Tuning tuning;
  private final double frequencyHz;
  private final double sampleRateHz;
  private final int statusEvery;
  private final int frame;
  private final double[] band;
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
            "frame",
            "band_hz");
    Placement placement = Placement.read(root);
    geometry = placement.geometry();
    inMeters = placement.inMeters();
    geographic = placement.geographic();
    sector = placement.sector();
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
    frame = root.has("frame") ? root.whole("frame", 64, MAX_FRAME) : 0;
    if (Integer.bitCount(frame) > 1) {
      throw root.wrong("frame", "a power of two");
    }
    band = root.has("band_hz") ? root.numbers("band_hz", 2) : new double[] {0, Double.MAX_VALUE};
    if (band[0] < 0 || band[1] <= band[0]) {
      throw root.wrong("band_hz", "[low, high], in Hz from 0");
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
    double perMeter = frequency / (speed > 0 ? speed : SPEED_OF_LIGHT);
    return new Manifold(
        geometry.times(perMeter), sector.withRange(sector.range() * perMeter), gains);
  }

  /** The model of sound, at every frequency. */
  public Delays delays() {
    if (!inMeters) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs the geometry in meters; for radio,"
              + " supply complex (IQ) samples");
    }
    return new Delays(geometry, sector, gains, speed > 0 ? speed : 343);
  }

  /** Whether +x is east and +y is north, so that directions are also bearings. */
  public boolean geographic() {
    return geographic;
  }

  /** The lowest and the highest frequency of sound that matter. */
  public double[] bandHz() {
    return band.clone();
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
