package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.stages.WidebandLayout;
import io.locsme.beamform.stages.WidebandModel;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An array's description made ready for one kind of stream. Costly to make, and shared. Internal.
 */
public final class ArrayModel {
  private static final int MAX_INVERTED_SENSORS = 64;

  // Each is about a tenth of a second: snapshots × sensors², or × sensors³ of inverses.
  private static final int SLICE_WORK = 1 << 24;
  private static final int SOUND_SLICE_WORK = 1 << 20;
  private static final int INVERTED_SLICE_WORK = 1 << 25;

  private final ArraySpec spec;
  private final List<String> beams;
  private final double sampleRateHz;
  private final double frequencyHz;
  private final @Nullable WidebandModel sound;
  private final @Nullable Sectors sectors;
  private final Supplier<List<Warning>> doubts;
  private @Nullable List<Warning> warnings;

  /** The stream's own rate and frequency (0 if unknown) serve where the description states none. */
  public ArrayModel(ArraySpec spec, boolean sound, double streamRateHz, double streamFrequencyHz) {
    this.spec = spec;
    beams = List.copyOf(spec.beams().keySet());
    sampleRateHz = spec.sampleRateHzOr(streamRateHz);
    frequencyHz = spec.frequencyHzOr(streamFrequencyHz);

    if (sound) {
      WidebandModel model = new WidebandModel(spec, sampleRateHz);
      checkStatusEvery(spec, 8 * model.shortFrame());
      this.sound = model;
      sectors = null;
      doubts = () -> Plausibility.ofSound(spec, streamRateHz);
    } else {
      if (extracts(spec) || spec.bandHz()[1] < Double.MAX_VALUE) {
        throw new BadInputException(
            (extracts(spec) ? "the algorithm extract" : "band_hz")
                + " is for sound, and these samples are complex (IQ); leave it out");
      }
      Algorithm.of(spec); // refuses an unknown one
      this.sound = null;
      Sectors made = sectors(spec, frequencyHz);
      sectors = made;
      doubts = () -> Plausibility.ofNarrowband(spec, made, streamRateHz, streamFrequencyHz);
    }
  }

  private static Sectors sectors(ArraySpec spec, double frequencyHz) {
    Manifold survey = spec.manifold(spec.sector(), frequencyHz);
    return new Sectors(
        survey,
        spec.beams().values().stream()
            .map(beam -> beam.equals(spec.sector()) ? survey : spec.manifold(beam, frequencyHz))
            .toList());
  }

  /** An algorithm's name as array files spell it. Refuses an unknown one. */
  public static String algorithmNamed(String name) {
    return WidebandLayout.EXTRACT.equalsIgnoreCase(name.strip())
        ? WidebandLayout.EXTRACT
        : Algorithm.named(name).toString();
  }

  public static boolean extracts(ArraySpec spec) {
    return WidebandLayout.EXTRACT.equals(spec.algorithm());
  }

  private static boolean inverts(ArraySpec spec) {
    return !extracts(spec) && Algorithm.of(spec) == Algorithm.LOCSME;
  }

  /** Reads an array file and checks all that can be checked without samples. */
  public static ArraySpec parse(String text) {
    ArraySpec spec = ArraySpec.parse(text);
    // Either would hold up the other arrays of a subtask for minutes with one block.
    if (inverts(spec) && spec.sensors() > MAX_INVERTED_SENSORS) {
      throw new BadInputException(
          "the algorithm locsme inverts a matrix for each snapshot, and takes at most "
              + MAX_INVERTED_SENSORS
              + " sensors; use locsme-sg");
    }
    checkStatusEvery(spec, spec.sensors() * spec.sensors() / 16);
    if (!spec.inMeters()) {
      spec.manifold(spec.sector(), 0);
    }
    return spec;
  }

  private static void checkStatusEvery(ArraySpec spec, int least) {
    if (spec.statusEvery() > 0 && spec.statusEvery() < least) {
      throw new BadInputException("status_every must be at least " + least + " for this array");
    }
  }

  /** What cannot be right in the description, whatever the samples are. */
  public synchronized List<Warning> warnings() {
    if (warnings == null) {
      warnings = doubts.get();
    }
    return warnings;
  }

  public ArrayProcessor newProcessor() {
    return sound != null ? new SoundProcessor(sound) : new NarrowbandProcessor(sectors(), spec);
  }

  Sectors sectors() {
    return requireNonNull(sectors);
  }

  WidebandModel soundModel() {
    return requireNonNull(sound);
  }

  /** The beams' names in order: "" for a plain sector, and none for a direction finder. */
  public List<String> beams() {
    return beams;
  }

  /** Whether a stream under that model can keep what it has learnt under this one. */
  public boolean continues(ArrayModel earlier) {
    return sound() == earlier.sound()
        && sampleRateHz == earlier.sampleRateHz
        && frequencyHz == earlier.frequencyHz
        && spec.isSameArray(earlier.spec);
  }

  /** Each beam's number in an earlier description; −1 if it is new, or has moved and must not. */
  int[] formerBeams(ArraySpec earlier, boolean unmoved) {
    List<String> names = List.copyOf(earlier.beams().keySet());
    return spec.beams().entrySet().stream()
        .mapToInt(
            beam ->
                unmoved && !beam.getValue().equals(earlier.beams().get(beam.getKey()))
                    ? -1
                    : names.indexOf(beam.getKey()))
        .toArray();
  }

  /** The most snapshots to filter in one go, so that other arrays can have their turn. */
  public int slice() {
    int work = spec.sensors() * spec.sensors() * Math.max(1, spec.beams().size());
    if (sound != null) {
      return Math.max(sound.shortFrame() / 2, SOUND_SLICE_WORK / work);
    }
    return inverts(spec) ? INVERTED_SLICE_WORK / (work * spec.sensors()) : SLICE_WORK / work;
  }

  public ArraySpec spec() {
    return spec;
  }

  public boolean sound() {
    return sound != null;
  }

  public double sampleRateHz() {
    return sampleRateHz;
  }

  public double frequencyHz() {
    return frequencyHz;
  }

  /** Snapshots between two status records. */
  public int statusEvery() {
    return spec.statusEvery() > 0
        ? spec.statusEvery()
        : sound != null ? 64 * sound.shortFrame() : 4096;
  }
}
