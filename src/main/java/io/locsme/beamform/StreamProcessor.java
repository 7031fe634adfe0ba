package io.locsme.beamform;

import io.locsme.array.Placement;
import io.locsme.array.Wiring;
import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.state.StreamState;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One stream's samples in, and its beams and detections out: through its {@link StreamInput}, and
 * then the {@link Bands}. Those start anew whenever a sensor is realigned, since what they have
 * learnt is then of another array. Through a sensor's gap they keep what they know of the others.
 *
 * <p>Beams are numbered as the array file lists them. A direction finder has none, and answers for
 * number 0. Not thread-safe. Internal.
 */
public final class StreamProcessor {
  private final ArrayModel model;
  private final StreamInput input;
  private Bands bands;
  private double heading = Placement.EAST;
  private List<Detection> ended = List.of();

  /** The stream's index of the first snapshot, if there had been no gaps since. */
  private long origin;

  public StreamProcessor(ArrayModel model) {
    this(
        model,
        new StreamInput(model, new CoherentInput(model.coherence(), 0), null),
        new Bands(model),
        0);
  }

  private StreamProcessor(ArrayModel model, StreamInput input, Bands bands, long origin) {
    this.model = model;
    this.input = input;
    this.bands = bands;
    this.origin = origin;
  }

  /** A narrowband processor around another stage, such as a benchmark's. */
  public static StreamProcessor around(
      ArrayModel model, BeamformingStage<Snapshots, float[][]> stage) {
    return new StreamProcessor(
        model,
        new StreamInput(model, CoherentInput.unchecked(model.coherence()), null),
        Bands.around(model, stage),
        0);
  }

  /** The number of snapshots that have come in. */
  long position() {
    return input.position();
  }

  /**
   * Gives the stream's index of the next snapshot. A channel that starts, or that has been flushed,
   * counts its samples and its mixer's phase from index 0.
   */
  public void seek(long index) {
    origin = index - position();
    bands.seek(index - input.lag());
  }

  /** Gives the bearing of the array's +x axis from here on, in degrees. */
  public void setHeading(double degrees) {
    heading = degrees;
    bands.setHeading(degrees);
  }

  /** Those that ended in the last call that took snapshots or flushed, in the stream's indices. */
  public List<Detection> detections() {
    return ended;
  }

  /**
   * Takes {@code count} snapshots from number {@code first}. Returns the samples of each beam that
   * they complete.
   */
  public float[][] process(float[] samples, int first, int count) {
    Output output = new Output();
    input.add(new Snapshots(samples, first, count), output);
    return output.beams();
  }

  /** The rest of each beam, when the stream ends or breaks off. What was learnt is kept. */
  public float[][] flush() {
    Output output = new Output();
    input.flush(output);
    output.parts.add(bands.flush());
    return output.beams();
  }

  /** Runs the aligned snapshots through the bands, and collects the beams. */
  private final class Output implements StreamInput.Sink {
    private final List<float[][]> parts = new ArrayList<>(1);
    private final List<Detection> detections = new ArrayList<>(0);

    /** The stream's index of the first snapshot that the bands have had. */
    private long first = origin + position() - input.lag() - bands.position();

    @Override
    public void add(Snapshots run) {
      parts.add(bands.process(bands.model() == model ? run : selected(run)));
    }

    @Override
    public void realigned() {
      parts.add(bands.flush());
      bands.takeDetections(first, detections);
      first += bands.position();
      bands = bands.restarted(model.without(input.leftOut()));
      bands.seek(first);
      bands.setHeading(heading);
    }

    @Override
    public void regrouped() {
      parts.add(bands.drain());
      bands.takeDetections(first, detections);
      bands = bands.regrouped(model.without(input.leftOut()));
    }

    float[][] beams() {
      bands.takeDetections(first, detections);
      ended = detections;
      return BandProcessor.joined(parts, model.beams().size());
    }
  }

  private Snapshots selected(Snapshots run) {
    int width = model.sound() ? 1 : 2;
    int sensors = model.spec().sensors();
    int from = run.first() * sensors * width;
    float[] all = Arrays.copyOfRange(run.samples(), from, from + run.count() * sensors * width);
    return new Snapshots(Wiring.select(all, sensors, width, used()), 0, run.count());
  }

  /** The sensors that the bands have, by their numbers among those that come in. */
  private int[] used() {
    int[] all = model.spec().wiring().used();
    return Arrays.stream(bands.model().spec().wiring().used())
        .map(sensor -> Arrays.binarySearch(all, sensor))
        .toArray();
  }

  /**
   * The rest of each beam whose filters cannot go on under another model. The other beams get no
   * samples.
   */
  public float[][] flushBefore(ArrayModel next) {
    ArrayModel reduced = next.without(input.leftOut());
    if (bands.endsBefore(reduced)) {
      return flush();
    }
    Output output = new Output();
    output.parts.add(bands.flushBefore(reduced));
    return output.beams();
  }

  private BandProcessor bandOf(int beam) {
    return bands.bandOf(beam);
  }

  /**
   * The snapshots from the one that this beam's next sample belongs to, up to the next that comes
   * in.
   */
  public int lag(int beam) {
    return input.lag() + bandOf(beam).lag();
  }

  /**
   * Whether anything that was learnt holds under another model, which differs in its beams and
   * bands, or by a small retune.
   */
  public boolean canContinueWith(ArrayModel next) {
    return next.continues(model) && bands.canContinueWith(next.without(input.leftOut()));
  }

  /**
   * Goes on under such a model, after {@link #flushBefore}. The result takes this processor's
   * place.
   */
  public StreamProcessor continuedWith(ArrayModel next) {
    return new StreamProcessor(
        next,
        input.continuedWith(next),
        bands.continuedWith(next.without(input.leftOut())),
        origin);
  }

  /** As array files spell it. A restored stream of sound keeps the one that it began with. */
  public String algorithm(int beam) {
    return bandOf(beam).band().stream().algorithm();
  }

  /** The first beam's. Its warnings count snapshots from this processor's first. */
  public Estimate estimate() {
    return estimate(0, position());
  }

  /** For a stream whose next snapshot has this index. */
  public Estimate estimate(int beam, long next) {
    return bands.estimate(
        beam,
        next - input.lag(),
        input.warnings(new UserNumbering(model.spec().wiring(), next - position())));
  }

  /**
   * Every source that is heard in this beam's band. Null while there are too few snapshots to tell.
   */
  public @Nullable List<Source> sources(int beam) {
    BandProcessor band = bandOf(beam);
    List<Source> sources = band.stage().sources(model.numberInBand(beam));
    Channel channel = band.band().channel();
    if (sources == null || channel == null) {
      return sources;
    }
    double rate = model.sampleRateHz();
    return sources.stream()
        .map(
            one ->
                one.inBand(
                    one.frequencyHz() + channel.offset() * rate,
                    one.bandwidthHz() > 0 ? one.bandwidthHz() : channel.width() * rate))
        .toList();
  }

  /**
   * What the last wideband search found, each with how many snapshots ago it sounded. Null without
   * such a search.
   */
  public @Nullable Map<FoundSource, Long> found() {
    BandProcessor band = bandOf(0);
    Map<FoundSource, Long> ages = band.stage().found();
    if (ages != null) {
      ages.replaceAll((detection, age) -> age + band.pending() + input.lag());
    }
    return ages;
  }

  /**
   * Each sensor's estimated response in this beam's band, as {@code re, im} pairs. Null if it is
   * unknown, as it is while a sensor is left out.
   */
  public double @Nullable [] responses(int beam) {
    double[] left = bands.model() == model ? bandOf(beam).stage().responses() : null;
    return left == null ? null : ComplexVectors.product(left, Phasors.ofTurns(input.turns()));
  }

  /**
   * For the samples as they come in, once those are aligned in time. A sensor that is left out has
   * 0. Null unless the beam has one set of weights for all its frequencies.
   */
  public double @Nullable [] weights(int beam) {
    double[] own = bandOf(beam).stage().weights(model.numberInBand(beam));
    if (own == null) {
      return null;
    }
    double[] all = new double[2 * model.spec().sensors()];
    int[] used = used();
    double[] turns = input.turns();
    for (int k = 0; k < used.length; k++) {
      Complex weight = ComplexVectors.entry(own, k);
      ComplexVectors.set(all, used[k], weight.times(Phasors.ofTurns(turns[used[k]])));
    }
    return all;
  }

  public long invalidSnapshots() {
    return bands.invalidSnapshots();
  }

  public SpatialView view(int beam) {
    return bandOf(beam).stage().view(model.numberInBand(beam));
  }

  /**
   * The first sensor's spectrum in this beam's band, relative to its peak, from the lowest
   * frequency to the highest.
   */
  public double[] sensorSpectrumDb(int beam) {
    return bandOf(beam).sensorSpectrumDb();
  }

  /** A beam's spectrum, relative to the same peak. */
  public double[] beamSpectrumDb(int beam) {
    return bandOf(beam).beamSpectrumDb(model.numberInBand(beam));
  }

  /** All that has been learnt. Making it changes nothing, and nothing changes it afterwards. */
  public StreamState state() {
    return bands.state(input.coherentState(), input.gapState(), origin);
  }

  /** Goes on from a state. It throws an unchecked exception if that does not suit the model. */
  public static StreamProcessor restored(ArrayModel model, StreamState state) {
    CoherentInput.State stored = state.input();
    StreamInput input =
        new StreamInput(
            model,
            stored == null
                ? new CoherentInput(model.coherence(), state.position())
                : CoherentInput.restored(model.coherence(), stored),
            state.gaps());
    return new StreamProcessor(
        model, input, Bands.restored(model.without(input.leftOut()), state), state.origin());
  }
}
