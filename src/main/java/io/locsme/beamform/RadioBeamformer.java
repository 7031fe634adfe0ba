package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.state.StateFiles;
import io.locsme.beamform.state.StreamState;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The beams that an array file asks of a radio receiver: named beams, channels and sub-bands. They
 * are those of the job, bit for bit.
 *
 * <p>Samples are {@code re, im} pairs, channel after channel, snapshot after snapshot. The beams
 * depend on the snapshots alone, not on how they are split into calls. Not thread-safe.
 */
public final class RadioBeamformer {
  /**
   * A transmitter that is heard. Its constructor is internal.
   *
   * @param id stays with it for as long as it is tracked
   * @param frequencyHz the centre of its band. It counts from the tuning if that is unknown.
   * @param bandwidthHz 0 without a channel or sub-bands
   * @param snrDb at one sensor, within its bandwidth
   */
  public record Transmitter(
      long id, double frequencyHz, double bandwidthHz, Direction direction, double snrDb) {}

  private final ArrayModel model;
  private final int channels;
  private StreamProcessor processor;

  /** The number of snapshots so far. */
  private long next;

  /**
   * For samples with this many of the receiver's channels. The rate and the tuning may be 0 if the
   * array file states them, or does not need them.
   */
  public RadioBeamformer(String arrayFile, int channels, double sampleRateHz, double frequencyHz) {
    if (!(sampleRateHz >= 0 && frequencyHz >= 0 && Double.isFinite(sampleRateHz + frequencyHz))) {
      throw new BadInputException(
          "the sample rate and the frequency must be positive, or 0 if they are unknown");
    }
    ArraySpec spec = ArrayModel.parse(arrayFile);
    if (spec.hasAutoBeams()) {
      throw new BadInputException(
          "beams: auto needs the job, or locsme run; here, list the transmitters and name the"
              + " beams");
    }
    spec.wiring().check(channels);
    this.channels = channels;
    model = new ArrayModel(spec, false, sampleRateHz, frequencyHz);
    processor = new StreamProcessor(model);
  }

  /**
   * In the array file's order. A plain sector has the name "", and a direction finder has no beam.
   */
  public List<String> beams() {
    return model.beams();
  }

  /** The rate of a beam's samples, or 0 if it is unknown. */
  public double sampleRateHz(String beam) {
    return model.bandOf(numberOf(beam)).rateHz();
  }

  /** The frequency that lies at 0 Hz in a beam, or 0 if it is unknown. */
  public double frequencyHz(String beam) {
    return model.bandOf(numberOf(beam)).centreHz();
  }

  /**
   * Filters whole snapshots, and returns each beam's next samples by its name. Filters hold some
   * back until later snapshots come, or until {@link #flush}.
   */
  public Map<String, float[]> process(float[] samples) {
    if (samples.length % (2 * channels) != 0) {
      throw new BadInputException(
          samples.length + " numbers are not whole snapshots of " + channels + " re, im pairs");
    }
    int count = samples.length / (2 * channels);
    processor.seek(next);
    next += count;
    return byName(processor.process(model.spec().select(samples, channels, 2), 0, count));
  }

  /** The rest of each beam, at the end of the samples. */
  public Map<String, float[]> flush() {
    return byName(processor.flush());
  }

  private Map<String, float[]> byName(float[][] samples) {
    Map<String, float[]> named = new LinkedHashMap<>();
    for (String beam : beams()) {
      named.put(beam, samples[named.size()]);
    }
    return named;
  }

  /** A beam's blind estimate. Asking for it does not change the beam. */
  public Estimate estimate(String beam) {
    return processor.estimate(numberOf(beam), next);
  }

  /** Those in a beam's band. For a direction finder, give the name "". */
  public List<Transmitter> transmitters(String beam) {
    List<Source> sources = processor.sources(numberOf(beam));
    return sources == null ? List.of() : sources.stream().map(this::transmitter).toList();
  }

  private Transmitter transmitter(Source source) {
    return new Transmitter(
        source.id(),
        model.tuningHz() + source.frequencyHz(),
        source.bandwidthHz(),
        source.direction(),
        10 * StrictMath.log10(source.snr()));
  }

  private int numberOf(String beam) {
    List<String> names = beams().isEmpty() ? List.of("") : beams();
    if (!names.contains(beam)) {
      throw new BadInputException(
          "there is no beam '" + beam + "'; choose from '" + String.join("', '", names) + "'");
    }
    return names.indexOf(beam);
  }

  /**
   * Writes all that has been learnt, and what the filters hold. Every later release can read it.
   */
  public void save(DataOutput out) throws IOException {
    StateFiles.write(processor.state(), out);
  }

  /** Continues from a saved state. Call it on a beamformer made with the same arguments. */
  public void restore(DataInput in) throws IOException {
    try {
      StreamState state = StateFiles.read(in, model.stream());
      processor = StreamProcessor.restored(model, state);
      next = processor.position();
    } catch (RuntimeException e) {
      throw StateFiles.unsuitable(e);
    }
  }
}
