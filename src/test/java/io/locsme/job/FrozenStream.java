package io.locsme.job;

import io.locsme.kafka.Origin;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * One of each kind of stream whose state the release with job state 2 wrote to {@code
 * frozen/streams-v2}. Each was saved in the middle of an update interval or a frame. The samples
 * belong to those files, so neither may change.
 */
record FrozenStream(String name, int sensors, boolean sound, String keys) {
  static final int SAVED = 9005;
  static final int LENGTH = SAVED + 600;

  private static final String SECTOR = "sector: {azimuth: [5, 15]}";
  private static final String TWO = "beams: {a: {azimuth: [5, 15]}, b: {azimuth: [-45, -35]}}";
  private static final String NONE = "beams: {}";
  private static final String BURSTS = "bursts";

  static List<FrozenStream> all() {
    List<FrozenStream> all = new ArrayList<>();
    for (String algorithm :
        List.of(
            "locsme-sg",
            "reconstruct",
            "locsme",
            "locsme-sg-paper",
            "smi",
            "sg",
            "worst-case",
            "das")) {
      String keys = SECTOR + ", algorithm: " + algorithm;
      all.add(new FrozenStream("radio-" + algorithm, 6, false, keys));
      all.add(new FrozenStream("sound-" + algorithm, 3, true, keys + ", band_hz: [900, 1300]"));
    }
    all.add(new FrozenStream("radio-large", 20, false, SECTOR));
    all.add(new FrozenStream("radio-known-noise", 6, false, SECTOR + ", noise_power: 2"));
    all.add(new FrozenStream("radio-beams", 8, false, TWO));
    all.add(new FrozenStream("radio-finder", 6, false, NONE));
    all.add(new FrozenStream("sound-extract", 3, true, SECTOR));
    all.add(new FrozenStream("sound-beams", 3, true, TWO));
    all.add(new FrozenStream("sound-finder", 3, true, NONE));
    return all;
  }

  /** Those in {@code frozen/bands}, which the first release with channels and sub-bands wrote. */
  static List<FrozenStream> withBands() {
    String rate = ", sample_rate_hz: 48000, ";
    return List.of(
        new FrozenStream(
            "channels",
            4,
            false,
            TWO.replace("a: {", "a: {band_offset_hz: [1000, 5000], ")
                + rate
                + "band_offset_hz: [-9000, 3000]"),
        new FrozenStream("subbands", 4, false, TWO + rate + "subbands: 16"),
        new FrozenStream(
            "subbands-finder",
            4,
            false,
            NONE + rate + "subbands: auto, band_offset_hz: [-9000, 3000]"));
  }

  /** Those in {@code frozen/outdoors}, which the first release with separation wrote. */
  static List<FrozenStream> outdoors() {
    String inversion = "algorithm: power-inversion";
    return List.of(
        new FrozenStream(BURSTS, 6, false, SECTOR),
        new FrozenStream("power-inversion", 4, false, inversion),
        new FrozenStream(
            "power-inversion-subbands",
            4,
            false,
            inversion + ", sample_rate_hz: 48000, subbands: 16"));
  }

  /** Those in {@code frozen/auto}, which the first release with automatic beams wrote. */
  static List<FrozenStream> automatic() {
    return List.of(new FrozenStream("sound-auto", 4, true, "beams: auto, dereverberate: true"));
  }

  /** Those in {@code frozen/waterfall}, which the first release with a waterfall wrote. */
  static List<FrozenStream> withWaterfall() {
    return List.of(
        new FrozenStream("radio-waterfall", 4, false, SECTOR + ", sample_rate_hz: 48000"));
  }

  String config() {
    String array =
        sound
            ? "geometry: {line: {sensors: %d, spacing: 0.08}, unit: meters}, sample_rate_hz: 4000,"
                + " frame: 64"
            : "geometry: {line: {sensors: %d, spacing: 0.5}, unit: wavelengths}";
    return ModelCache.checked("{" + array.formatted(sensors) + ", " + keys + "}");
  }

  /** Filters these snapshots of the state's stream "s", and ends it after the last of all. */
  Outbox filter(ArrayState state, int from, int to) {
    StreamOrder order = state.orders.computeIfAbsent("s", StreamOrder::new);
    int width = sound ? sensors : 2 * sensors;
    float[] samples = sound ? talkers() : name.equals(BURSTS) ? bursts() : transmitters();
    SnapshotBlock block =
        SnapshotBlock.newBuilder()
            .setStream("s")
            .setIndex(from)
            .setChannels(sensors)
            .setFormat(sound ? SampleFormat.RF32 : SampleFormat.CF32)
            .setSamples(Samples.encode(Arrays.copyOfRange(samples, from * width, to * width)))
            .build();
    order.setup = Steering.setupFor(order, config(), block);
    order.next = to;
    Outbox outbox = new Outbox(name);
    StreamFilter filter = new StreamFilter(state.beams, Processors.BEAMFORMERS, outbox, 0);
    Arrival arrival = Arrival.of(block, new Origin("in", 0, 0));
    filter.apply(List.of(new Step.Filter("s", order.setup, arrival, from, from, to, false)));
    if (to == LENGTH) {
      filter.apply(List.of(new Step.End("s", List.of())));
    }
    return outbox;
  }

  /** A source, a moving interferer, one that starts just before the save, and DC offsets. */
  private float[] transmitters() {
    Random random = new Random(1);
    float[] samples = new float[2 * sensors * LENGTH];
    for (int t = 0; t < LENGTH; t++) {
      double[] azimuths = {11, -42 + 4e-4 * t, 55};
      double[] amplitudes = {3, 30, t >= SAVED - 3 ? 30 : 0};
      for (int k = 0; k < azimuths.length; k++) {
        double re = amplitudes[k] * random.nextGaussian();
        double im = amplitudes[k] * random.nextGaussian();
        double step = Math.PI * StrictMath.sin(Math.toRadians(azimuths[k]));
        for (int m = 0, at = 2 * sensors * t; m < sensors; m++, at += 2) {
          samples[at] += (float) (re * StrictMath.cos(m * step) - im * StrictMath.sin(m * step));
          samples[at + 1] +=
              (float) (re * StrictMath.sin(m * step) + im * StrictMath.cos(m * step));
        }
      }
      for (int i = 0; i < 2 * sensors; i++) {
        samples[2 * sensors * t + i] += (float) (random.nextGaussian() + i % 3);
      }
    }
    return samples;
  }

  /** A source and two interferers of which one pauses. Each has a constant envelope and an echo. */
  private float[] bursts() {
    Random random = new Random(1);
    float[] samples = new float[2 * sensors * LENGTH];
    double[][] paths = {{11, -65}, {-35, 30}, {55, -10}};
    for (int t = 0; t < LENGTH; t++) {
      double[] amplitudes = {10, 30, t < 4400 && t % 1500 < 600 || t > SAVED + 200 ? 30 : 0};
      for (int k = 0; k < paths.length; k++) {
        double phase = 2 * Math.PI * random.nextDouble();
        for (int i = 0; i < 2 * sensors; i++) {
          double step = Math.PI * StrictMath.sin(Math.toRadians(paths[k][i % 2]));
          double amplitude = amplitudes[k] * (i % 2 == 0 ? 1 : 0.3);
          int at = 2 * (sensors * t + i / 2);
          samples[at] += (float) (amplitude * StrictMath.cos(phase + i / 2 * step));
          samples[at + 1] += (float) (amplitude * StrictMath.sin(phase + i / 2 * step));
        }
      }
      for (int i = 0; i < 2 * sensors; i++) {
        samples[2 * sensors * t + i] += (float) random.nextGaussian();
      }
    }
    return samples;
  }

  /** Two talkers, whose syllables are a few tones each. */
  private float[] talkers() {
    Random random = new Random(1);
    float[] samples = new float[sensors * LENGTH];
    for (double azimuth : new double[] {11, -40}) {
      double lead = 0.08 * StrictMath.sin(Math.toRadians(azimuth)) / 343;
      for (int start = random.nextInt(300); start < LENGTH; start += 250 + random.nextInt(300)) {
        for (int tone = 0; tone < 5; tone++) {
          double radians = 2 * Math.PI * (500 + 1300 * random.nextDouble());
          for (int i = 0; i < sensors * Math.min(200, LENGTH - start); i++) {
            int t = i / sensors;
            samples[sensors * start + i] +=
                (float)
                    (StrictMath.sin(Math.PI * t / 200)
                        * StrictMath.sin(radians * (t / 4000.0 + i % sensors * lead)));
          }
        }
      }
    }
    for (int i = 0; i < samples.length; i++) {
      samples[i] += (float) (0.02 * random.nextGaussian());
    }
    return samples;
  }

  @Override
  public String toString() {
    return name;
  }
}
