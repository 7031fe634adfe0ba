package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.scaled;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An array file, checked: see docs/array-file.md. Immutable. */
public final class ArraySpec {
  public static final int MAX_CHANNELS = 1024;
  public static final int MAX_BEAMS = 16;
  public static final int MAX_FRAME = 1 << 15;

  /** The value of {@link #subbands} that leaves their number to the job. */
  public static final int AUTO = -1;

  private static final int MAX_TEXT = 1 << 17;

  private final JsonNode tree;
  private final Section root;
  private final Geometry geometry;

  /** The sensors that were used before any was left out on the way. */
  private final Geometry whole;

  private final boolean inMeters;
  private final Map<String, Sector> beams;
  private final Speeds speeds;
  private final Placement placement;
  private final Wiring wiring;
  private final Calibration calibration;
  private final Tuning tuning;
  private final double frequencyHz;
  private final double sampleRateHz;
  private final int statusEvery;
  private final Framing framing;
  private final @Nullable Passband band;
  private final Map<String, Passband> beamBands;

  private final @Nullable String algorithm;

  private ArraySpec(JsonNode tree, @Nullable Geometry whole) {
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
            "heading_deg",
            "algorithm",
            "tuning",
            "noise_power",
            "calibration",
            "channels",
            "exclude",
            "status_every",
            "frame",
            Passband.ABSOLUTE,
            Passband.OFFSET,
            "subbands",
            "dereverberate");
    placement = Placement.read(root);
    wiring = Wiring.read(root, placement.geometry().sensors());
    geometry = placement.geometry().usedBy(wiring);
    this.whole = whole == null ? geometry : whole;
    inMeters = placement.inMeters();
    beams = placement.aims().beams();
    beamBands = placement.aims().bands();
    speeds = Speeds.read(root);
    calibration = Calibration.read(root, wiring);
    tuning = Tuning.read(root);
    frequencyHz = root.has("frequency_hz") ? root.positive("frequency_hz", Units.HERTZ) : 0;
    sampleRateHz = root.has("sample_rate_hz") ? root.positive("sample_rate_hz", Units.HERTZ) : 0;
    statusEvery = root.has("status_every") ? root.whole("status_every", 16, 1 << 30) : 0;
    framing = Framing.read(root);
    band = Passband.read(root, "");

    algorithm = root.has("algorithm") ? root.word("algorithm") : null;
  }

  /** Reads the text of an array file, YAML or JSON. */
  public static ArraySpec parse(String text) {
    if (text.length() > MAX_TEXT) {
      throw new BadInputException("an array file may have at most " + MAX_TEXT + " characters");
    }
    return new ArraySpec(Section.lowerCased(Section.parse(text)), null);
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
    return manifold(sector, streamFrequencyHz, 1);
  }

  /** The same at {@code ratio} times that frequency. Internal. */
  public Manifold manifold(Sector sector, double streamFrequencyHz, double ratio) {
    double speed = speeds.ofRadio();
    if (!inMeters) {
      return scaled(sector, ratio);
    }
    double frequency = frequencyHzOr(streamFrequencyHz);
    if (!(frequency > 0)) {
      throw new BadInputException(
          "the geometry is in meters, but no frequency is known; add frequency_hz to the array"
              + " file");
    }
    return scaled(sector, ratio * frequency / speed);
  }

  private Manifold scaled(Sector sector, double wavelengthsPerUnit) {
    return new Manifold(
        geometry.times(wavelengthsPerUnit),
        sector.withRange(sector.range() * wavelengthsPerUnit),
        calibration.gains());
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
    return new Delays(geometry, whole, sector, calibration.gains(), speeds);
  }

  /** Whether the array's heading is known, so that directions are also bearings. */
  public boolean geographic() {
    return placement.geographic();
  }

  /** How it lies on the ground. Internal. */
  public Placement placement() {
    return placement;
  }

  /** The same array with its +x axis at this bearing. Its sectors in bearings stay. Internal. */
  public ArraySpec headed(double degrees) {
    return new ArraySpec(tree.<ObjectNode>deepCopy().put("heading_deg", degrees), whole);
  }

  /** The lowest and the highest frequency of sound that matter. */
  public double[] bandHz() {
    return band == null
        ? new double[] {0, Double.MAX_VALUE}
        : new double[] {band.lowHz(), band.highHz()};
  }

  /** A beam's own band, or else the array's. Null if neither states one. */
  public @Nullable Passband band(String beam) {
    return beamBands.getOrDefault(beam, band);
  }

  /** Their number, {@link #AUTO}, or 0 if not stated. */
  public int subbands() {
    return framing.subbands();
  }

  /** Whether late echoes are to be taken out. Null if not stated. */
  public @Nullable Boolean dereverberate() {
    return framing.dereverberate();
  }

  /** A key of this file that only radio takes, if there is one. */
  public @Nullable String radioKey() {
    if (!beamBands.isEmpty()) {
      return beamBands.values().iterator().next().key();
    }
    return subbands() != 0 ? "subbands" : band != null && band.fromTuning() ? band.key() : null;
  }

  /** The same with these of its named beams alone. */
  public ArraySpec withBeams(List<String> names) {
    if (names.size() == beams.size()) {
      return this;
    }
    ObjectNode copy = tree.deepCopy();
    copy.withObjectProperty("beams").retain(names);
    return new ArraySpec(copy, whole);
  }

  /** Whether it says {@code beams: auto}. It then has no beams of its own. Internal. */
  public boolean hasAutoBeams() {
    return placement.aims().automatic();
  }

  /** The same with these named beams in place of its own. Some may have a band. Internal. */
  public ArraySpec aimedAt(Map<String, Sector> sectors, Map<String, Passband> bands) {
    ObjectNode copy = tree.deepCopy();
    ObjectNode named = copy.putObject("beams");
    sectors.forEach((name, sector) -> Aims.write(named.putObject(name), sector, bands.get(name)));
    return new ArraySpec(copy, whole);
  }

  /** The same without these of the sensors that it uses. Internal. */
  public ArraySpec excluding(List<Integer> sensors) {
    ObjectNode copy = tree.deepCopy();
    ArrayNode excluded = copy.putArray("exclude");
    wiring.excluded(sensors).forEach(excluded::add);
    return new ArraySpec(copy, whole);
  }

  /** The same for samples whose delays have been undone. Internal. */
  public ArraySpec withoutDelays() {
    ObjectNode copy = tree.deepCopy();
    if (copy.get("calibration") instanceof ObjectNode section) {
      section.remove("delay_samples");
    }
    return new ArraySpec(copy, whole);
  }

  /** How many samples late each sensor that is used is known to be. Internal. */
  public double[] delaySamples() {
    return calibration.delays().clone();
  }

  /** Those of the sensors that are used, about their centre. Internal. */
  public double[][] positions() {
    Geometry centred = geometry.centred();
    return IntStream.range(0, sensors()).mapToObj(centred::position).toArray(double[][]::new);
  }

  /** In meters a second; 0 if not stated. Of a range, it is the lowest. */
  public double speed() {
    return speeds.low();
  }

  /** Internal. */
  public Speeds speeds() {
    return speeds;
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
   * Whether the two differ in no more than their beams, their bands, their frequency, their
   * heading, their dereverberation and the pace of their statuses.
   */
  public boolean isSameArray(ArraySpec other) {
    List<String> free =
        List.of(
            "sector",
            "beams",
            "status_every",
            "frequency_hz",
            "heading_deg",
            "dereverberate",
            Passband.ABSOLUTE,
            Passband.OFFSET);
    return treeWithout(free).equals(other.treeWithout(free));
  }

  /** The same with these keys left to their defaults. */
  public ArraySpec without(String... keys) {
    return new ArraySpec(treeWithout(List.of(keys)), whole);
  }

  /** The same for the whole band at once: without any band, and without sub-bands. */
  public ArraySpec withoutBands() {
    JsonNode copy = treeWithout(List.of(Passband.ABSOLUTE, Passband.OFFSET, "subbands"));
    copy.path("beams")
        .forEach(beam -> ((ObjectNode) beam).remove(List.of(Passband.ABSOLUTE, Passband.OFFSET)));
    return new ArraySpec(copy, whole);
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

  /** Whether the algorithm is power inversion, whose beams have no use for their sectors. */
  public boolean invertsPower() {
    return Aims.invertsPower(root);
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
    return framing.frame();
  }

  /** The description as compact JSON, which {@link #parse} reads back. */
  public String text() {
    return tree.toString();
  }
}
