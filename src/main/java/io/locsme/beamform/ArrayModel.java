package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.WidebandLayout;
import io.locsme.beamform.stages.WidebandModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An array file made ready for one kind of stream. It is costly to make, and is shared. Internal.
 */
public final class ArrayModel {
  /** The limit for the one algorithm whose cost grows with the cube of the sensors. */
  private static final int MAX_INVERTED_SENSORS = 64;

  /**
   * A retune by up to this share of the frequency keeps what was learnt. It turns a steering vector
   * as little as a source's slow movement does.
   */
  private static final double SMALL_RETUNE = 1e-3;

  /**
   * It must also be within this share of the sample rate, if that is known. Otherwise other
   * transmitters are in the band.
   */
  private static final double SAME_BAND = 0.1;

  private final ArraySpec spec;
  private final List<String> beams;
  private final double streamRateHz;
  private final double streamFrequencyHz;
  private final StreamModel stream;
  private @Nullable List<Warning> warnings;

  /**
   * The stream's own rate and frequency are 0 if unknown. They serve where the array file states
   * none.
   */
  public ArrayModel(ArraySpec spec, boolean sound, double streamRateHz, double streamFrequencyHz) {
    this.spec = spec;
    this.streamRateHz = streamRateHz;
    this.streamFrequencyHz = streamFrequencyHz;
    beams = List.copyOf(spec.beams().keySet());
    stream =
        sound
            ? new WidebandModel(spec, spec.sampleRateHzOr(streamRateHz))
            : NarrowbandModel.of(spec, spec.frequencyHzOr(streamFrequencyHz));
    if (stream instanceof WidebandModel wideband) {
      checkStatusEvery(spec, 8 * wideband.shortFrame());
    }
  }

  /** An algorithm's name as array files spell it. Refuses an unknown one. */
  public static String algorithmNamed(String name) {
    return WidebandLayout.EXTRACT.equalsIgnoreCase(name.strip())
        ? WidebandLayout.EXTRACT
        : Algorithm.named(name).toString();
  }

  /** Reads an array file, and checks all that can be checked without samples. */
  public static ArraySpec parse(String text) {
    ArraySpec spec = ArraySpec.parse(text);
    String algorithm = spec.algorithm();
    // Either excess would hold up the other arrays of a subtask for minutes with one block.
    if (algorithm != null
        && algorithmNamed(algorithm).equals(Algorithm.LOCSME.toString())
        && spec.sensors() > MAX_INVERTED_SENSORS) {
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

  /** What cannot be right in the array file, whatever the samples are. */
  public synchronized List<Warning> warnings() {
    if (warnings == null) {
      warnings = stream.plausibility(streamRateHz, streamFrequencyHz);
    }
    return warnings;
  }

  /** Whether the samples under that model and under this one are of the same array and scene. */
  boolean continues(ArrayModel earlier) {
    double retune = Math.abs(frequencyHz() - earlier.frequencyHz());
    return sampleRateHz() == earlier.sampleRateHz()
        && retune <= SMALL_RETUNE * frequencyHz()
        && (sampleRateHz() == 0 || retune <= SAME_BAND * sampleRateHz())
        && spec.isSameArray(earlier.spec);
  }

  public StreamModel stream() {
    return stream;
  }

  /** The beams' names in order: "" for a plain sector, and none for a direction finder. */
  public List<String> beams() {
    return beams;
  }

  public ArraySpec spec() {
    return spec;
  }

  /** Whether the samples are real. */
  public boolean sound() {
    return stream instanceof WidebandModel;
  }

  /** 0 if unknown. */
  public double sampleRateHz() {
    return spec.sampleRateHzOr(streamRateHz);
  }

  /** 0 if unknown. */
  public double frequencyHz() {
    return spec.frequencyHzOr(streamFrequencyHz);
  }

  /** The snapshots between two statuses. */
  public int statusEvery() {
    return spec.statusEvery() > 0 ? spec.statusEvery() : stream.statusEvery();
  }
}
