package io.locsme.array;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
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
  private final Map<String, Sector> beams;
  private final double speed;
  private final Wiring wiring;
  private final Calibration calibration;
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
            "beams",
            "frequency_hz",
            "sample_rate_hz",
            "speed",
            "algorithm",
            "tuning",
            "noise_power",
            "calibration",
            "channels",
            "exclude",
            "status_every",
            "frame",
            "band_hz");
    Placement placement = Placement.read(root);
    wiring = Wiring.read(root, placement.geometry().sensors());
    geometry = placement.geometry().usedBy(wiring);
    inMeters = placement.inMeters();
    geographic = placement.geographic();
    beams = placement.beams();
    speed = readSpeed();
    calibration = Calibration.read(root, wiring);
    tuning = readTuning();
    frequencyHz = root.has("frequency_hz") ? root.positive("frequency_hz", Units.HERTZ) : 0;
    sampleRateHz = root.has("sample_rate_hz") ? root.positive("sample_rate_hz", Units.HERTZ) : 0;
    statusEvery = root.has("status_every") ? root.whole("status_every", 16, 1 << 30) : 0;
    frame = root.has("frame") ? root.whole("frame", 64, MAX_FRAME) : 0;
    if (Integer.bitCount(frame) > 1) {
      throw root.wrong("frame", "a power of two");
    }
    band =
        root.has("band_hz")
            ? root.numbers("band_hz", 2, Units.HERTZ)
            : new double[] {0, Double.MAX_VALUE};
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
    return new ArraySpec(Section.lowerCased(Section.parse(text)));
  }

  private double readSpeed() {
    if (!root.has("speed")) {
      return 0;
    }
    String word = root.word("speed");
    if (!word.isEmpty() && Character.isLetter(word.charAt(0)) && !SPEEDS.containsKey(word)) {
      throw root.wrong("speed", "light, air, water or metres a second");
    }
    return SPEEDS.containsKey(word) ? SPEEDS.get(word) : root.positive("speed", Units.SPEED);
  }

  private Tuning readTuning() {
    Tuning result =
        root.has("noise_power")
            ? Tuning.DEFAULT.with("noise_power", root.positive("noise_power", Units.NONE))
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

  /**
   * The narrowband model. {@code streamFrequencyHz} (0 if unknown) serves where the file states
   * none. Of several beams, it is the first one's.
   */
  public Manifold manifold(double streamFrequencyHz) {
    if (beams.isEmpty()) {
      throw new BadInputException("'sector' is missing; see docs/array-file.md");
    }
    return manifold(beams.values().iterator().next(), streamFrequencyHz);
  }

  /** The same for any sector. Internal. */
  public Manifold manifold(Sector sector, double streamFrequencyHz) {
    if (!inMeters) {
      return new Manifold(geometry, sector, calibration.gains());
    }
    double frequency = frequencyHzOr(streamFrequencyHz);
    if (!(frequency > 0)) {
      throw new BadInputException(
          "the geometry is in meters, but no frequency is known; add frequency_hz to the array"
              + " file");
    }
    double perMeter = frequency / (speed > 0 ? speed : SPEED_OF_LIGHT);
    return new Manifold(
        geometry.times(perMeter), sector.withRange(sector.range() * perMeter), calibration.gains());
  }

  /** The model of sound, at every frequency. */
  public Delays delays() {
    return delays(sector());
  }

  public Delays delays(Sector sector) {
    if (!inMeters) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs the geometry in meters; for radio,"
              + " supply complex (IQ) samples, or read neighbouring channels as I and Q with"
              + " --iq-pairs");
    }
    if (calibration.mending().length > 0) {
      throw new BadInputException(
          "iq_gain_db and iq_phase_deg are for complex (IQ) samples, and these are real; leave them"
              + " out");
    }
    return new Delays(geometry, sector, calibration.gains(), speed > 0 ? speed : 343);
  }

  /** Whether +x is east and +y is north, so that directions are also bearings. */
  public boolean geographic() {
    return geographic;
  }

  /** The lowest and the highest frequency of sound that matter. */
  public double[] bandHz() {
    return band.clone();
  }

  /** In meters a second; 0 if not stated. */
  public double speed() {
    return speed;
  }

  /** The geometry's unit as it was typed; "" if not stated. */
  public String unit() {
    return tree.path("geometry").path("unit").asText("").strip().toLowerCase(Locale.ROOT);
  }

  public boolean inMeters() {
    return inMeters;
  }

  /** Those that are not excluded. */
  public int sensors() {
    return geometry.sensors();
  }

  /**
   * The one sector, or else one that sets where to look for the sources of all beams, or of none.
   */
  public Sector sector() {
    return Sector.survey(beams.values());
  }

  /** Each beam's sector by its name, which is "" for a plain {@code sector}. */
  public Map<String, Sector> beams() {
    return beams;
  }

  /**
   * Whether the two differ in no more than their beams, their frequency and the pace of their
   * statuses.
   */
  public boolean isSameArray(ArraySpec other) {
    List<String> free = List.of("sector", "beams", "status_every", "frequency_hz");
    return treeWithout(free).equals(other.treeWithout(free));
  }

  /** The same with these keys left to their defaults. */
  public ArraySpec without(String... keys) {
    return new ArraySpec(treeWithout(List.of(keys)));
  }

  private JsonNode treeWithout(List<String> keys) {
    return tree.<ObjectNode>deepCopy().without(keys);
  }

  public Wiring wiring() {
    return wiring;
  }

  /**
   * The sensors that are used, in order and without any IQ imbalance that is known, out of
   * snapshots of {@code count} channels of {@code width} numbers.
   */
  public float[] select(float[] samples, int count, int width) {
    return calibration.mended(wiring.select(samples, count, width));
  }

  /** The file's frequency overrides the stream's. */
  public double frequencyHzOr(double streamFrequencyHz) {
    return frequencyHz > 0 ? frequencyHz : streamFrequencyHz;
  }

  /** The file's rate overrides the stream's. */
  public double sampleRateHzOr(double streamRateHz) {
    return sampleRateHz > 0 ? sampleRateHz : streamRateHz;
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
