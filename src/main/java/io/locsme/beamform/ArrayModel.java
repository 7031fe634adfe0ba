package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An array's description made ready for one kind of stream. Costly to make, and shared. Internal.
 */
public final class ArrayModel {
  private static final int MAX_SOUND_SENSORS = 64;
  private static final int MAX_INVERTED_SENSORS = 64;

  /** The most that sensors² × frame may be, which bounds the state at about 20 MB. */
  private static final int MAX_SOUND_SIZE = 1 << 21;

  // Each is about a tenth of a second: snapshots × sensors², or × sensors³ of inverses.
  private static final int SLICE_WORK = 1 << 24;
  private static final int SOUND_SLICE_WORK = 1 << 20;
  private static final int INVERTED_SLICE_WORK = 1 << 25;

  private final ArraySpec spec;
  private final boolean sound;
  private final double sampleRateHz;
  private final double frequencyHz;
  private final Algorithm algorithm;
  private final List<Manifold> manifolds;

  /** The stream's own rate and frequency (0 if unknown) serve where the description states none. */
  public ArrayModel(ArraySpec spec, boolean sound, double streamRateHz, double streamFrequencyHz) {
    this.spec = spec;
    this.sound = sound;
    sampleRateHz = spec.sampleRateHz() > 0 ? spec.sampleRateHz() : streamRateHz;
    frequencyHz = spec.frequencyHz() > 0 ? spec.frequencyHz() : streamFrequencyHz;
    algorithm = Algorithm.of(spec, sound);
    manifolds = sound ? bins(spec, sampleRateHz) : List.of(spec.manifold(frequencyHz));
  }

  /** Reads an array file and checks all that can be checked without samples. */
  public static ArraySpec parse(String text) {
    ArraySpec spec = ArraySpec.parse(text);
    // Either would hold up the other arrays of a subtask for minutes with one block.
    if (Algorithm.of(spec, false) == Algorithm.LOCSME && spec.sensors() > MAX_INVERTED_SENSORS) {
      throw new BadInputException(
          "the algorithm locsme inverts a matrix for each snapshot, and takes at most "
              + MAX_INVERTED_SENSORS
              + " sensors; use locsme-sg");
    }
    checkStatusEvery(spec, spec.sensors() * spec.sensors() / 16);
    if (!spec.inMeters()) {
      spec.manifold(0);
    }
    return spec;
  }

  private static void checkStatusEvery(ArraySpec spec, int least) {
    if (spec.statusEvery() > 0 && spec.statusEvery() < least) {
      throw new BadInputException("status_every must be at least " + least + " for this array");
    }
  }

  /** The model of each bin from 1 to frame/2. */
  public static List<Manifold> bins(ArraySpec spec, double rate) {
    spec.soundManifold(1);
    if (!(rate >= 1)) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs a sample rate; add sample_rate_hz to"
              + " the array file");
    }
    int longest = Integer.highestOneBit(MAX_SOUND_SIZE / (spec.sensors() * spec.sensors()));
    if (spec.sensors() > MAX_SOUND_SENSORS || spec.frame() > longest) {
      throw new BadInputException(
          "sound takes at most "
              + MAX_SOUND_SENSORS
              + " sensors, and sensors² × frame at most "
              + MAX_SOUND_SIZE
              + "; use fewer channels or a shorter frame");
    }
    int usual =
        Integer.highestOneBit((int) Math.max(64, Math.min(2048, 0.048 * rate))); // near 32 ms
    int frame = spec.frame() > 0 ? spec.frame() : Math.min(usual, longest);
    checkStatusEvery(spec, 8 * frame);
    return IntStream.rangeClosed(1, frame / 2)
        .mapToObj(bin -> spec.soundManifold(bin * rate / frame).oneOf(frame / 2))
        .toList();
  }

  public ArrayProcessor newProcessor() {
    return sound
        ? new SoundProcessor(manifolds, algorithm, spec.tuning())
        : new NarrowbandProcessor(manifolds.get(0), algorithm, spec.tuning());
  }

  /** The most snapshots to filter in one go, so that other arrays can have their turn. */
  public int slice() {
    int sensors = spec.sensors();
    if (sound) {
      return Math.max(manifolds.size(), SOUND_SLICE_WORK / (sensors * sensors));
    }
    return algorithm == Algorithm.LOCSME
        ? INVERTED_SLICE_WORK / (sensors * sensors * sensors)
        : SLICE_WORK / (sensors * sensors);
  }

  public ArraySpec spec() {
    return spec;
  }

  public boolean sound() {
    return sound;
  }

  public double sampleRateHz() {
    return sampleRateHz;
  }

  public double frequencyHz() {
    return frequencyHz;
  }

  public Algorithm algorithm() {
    return algorithm;
  }

  /** Snapshots between two status records. */
  public int statusEvery() {
    return spec.statusEvery() > 0 ? spec.statusEvery() : sound ? 128 * manifolds.size() : 4096;
  }
}
