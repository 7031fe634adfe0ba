package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Placement;
import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.condition.SensorSubset;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.BeamSpectra;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.AutoBeam;
import io.locsme.beamform.stages.AutoBeams;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.state.StreamState;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One stream's samples in, and its beams and detections out: through its {@link StreamInput}, and
 * then the {@link Bands}. Those start anew whenever a sensor is realigned, since what they have
 * learnt is then of another array. Through a sensor's gap they keep what they know of the others.
 *
 * <p>Beams are numbered as the array file lists them, or with {@code beams: auto} in the order in
 * which they opened. A direction finder has none, and answers for number 0. Not thread-safe.
 * Internal.
 */
public final class StreamProcessor {
  private final ArrayModel model;
  private final StreamInput input;
  private Bands bands;

  /** Null unless the beams open and end by themselves. */
  private final @Nullable BeamFollower follower;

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
    follower = model.isAutomatic() ? new BeamFollower(model, bands.model()) : null;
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

  /** The stream's index of the next snapshot that the bands will have. */
  private long nextOfBands() {
    return origin + position() - input.lag();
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
    restartHistory();
    return output.beams();
  }

  private void restartHistory() {
    if (follower != null) {
      follower.restart(bands);
    }
  }

  /** The model in force: that of the sensors that are used, with the beams that are open. */
  public ArrayModel running() {
    return bands.model();
  }

  private List<AutoBeam> opened() {
    return follower == null ? List.of() : follower.beams();
  }

  /** The array file's model, without the sensors that are left out and with these beams. */
  private ArrayModel reduced(ArrayModel own, List<AutoBeam> opened) {
    return own.without(input.leftOut()).following(opened);
  }

  /** The most snapshots that it may be given before {@link #review} must be asked. */
  public long untilReview() {
    return follower == null ? Long.MAX_VALUE : follower.untilReview(position());
  }

  /**
   * The next change that is due to its automatic beams, or null. The caller takes what {@link
   * #flushBefore(BeamChange)} gives, calls {@link #follow}, and asks again.
   */
  public @Nullable BeamChange review() {
    List<AutoBeam> next =
        follower == null ? null : follower.propose(bands, position(), nextOfBands());
    return next == null ? null : new BeamChange(next, reduced(model, next));
  }

  /** Makes the change. If it opens a beam, it returns that beam's samples up to its next one. */
  public float[] follow(BeamChange change) {
    bands = bands.following(change.model);
    bands.setHeading(heading);
    float[] past = requireNonNull(follower).follow(change.beams, bands, nextOfBands());
    bands.seek(nextOfBands());
    return past;
  }

  /** Runs the aligned snapshots through the bands, and collects the beams. */
  private final class Output implements StreamInput.Sink {
    private final List<float[][]> parts = new ArrayList<>(1);
    private final List<Detection> detections = new ArrayList<>(0);

    /** The stream's index of the first snapshot that the bands have had. */
    private long first = nextOfBands() - bands.position();

    @Override
    public void add(Snapshots run) {
      Snapshots used = subset().of(run);
      parts.add(bands.process(used));
      if (follower != null) {
        follower.add(used);
      }
    }

    @Override
    public void realigned() {
      parts.add(bands.flush());
      bands.takeDetections(first, detections);
      first += bands.position();
      bands = bands.restarted(reduced(model, opened()));
      restartHistory();
      bands.seek(first);
      bands.setHeading(heading);
    }

    @Override
    public void regrouped() {
      parts.add(bands.drain());
      bands.takeDetections(first, detections);
      bands = bands.regrouped(reduced(model, opened()));
      restartHistory();
    }

    float[][] beams() {
      bands.takeDetections(first, detections);
      ended = detections;
      return BandProcessor.joined(parts, running().beams().size());
    }
  }

  private SensorSubset subset() {
    return new SensorSubset(model.spec(), running().spec(), model.sound() ? 1 : 2);
  }

  /**
   * The rest of each beam whose filters cannot go on under another model. The other beams get no
   * samples.
   */
  public float[][] flushBefore(ArrayModel next) {
    ArrayModel reduced = reduced(next, keptUnder(next));
    return bands.endsBefore(reduced) ? flush() : flushBandsBefore(reduced);
  }

  /** The rest of each beam whose channel a change takes away. */
  public float[][] flushBefore(BeamChange change) {
    return flushBandsBefore(change.model);
  }

  private float[][] flushBandsBefore(ArrayModel next) {
    Output output = new Output();
    output.parts.add(bands.flushBefore(next));
    return output.beams();
  }

  /** The automatic beams that go on under another model. A retune moves their channels away. */
  private List<AutoBeam> keptUnder(ArrayModel next) {
    boolean goOn =
        next.isAutomatic()
            && next.continues(model)
            && bands.first().suits(next.without(input.leftOut()).bands().get(0))
            && !(next.isRetunedFrom(model) && running().bands().size() > 1);
    return goOn ? opened() : List.of();
  }

  /** The names of the beams that it would go on with under another model. */
  public List<String> beamsUnder(ArrayModel next) {
    return next.isAutomatic()
        ? keptUnder(next).stream().map(AutoBeam::name).toList()
        : next.beams();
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
    List<AutoBeam> kept = keptUnder(next);
    StreamProcessor successor =
        new StreamProcessor(
            next, input.continuedWith(next), bands.continuedWith(reduced(next, kept)), origin);
    if (successor.follower != null && follower != null) {
      boolean sameFilters = successor.bands.first().equals(bands.first());
      successor.follower.restore(
          follower.beamsState(),
          sameFilters ? follower.historyState() : null,
          successor.bands,
          kept);
    } else {
      successor.bands.first().stage().tracks().setFollowed(List.of());
    }
    return successor;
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
    List<Warning> warnings =
        new ArrayList<>(
            input.warnings(new UserNumbering(model.spec().wiring(), next - position())));
    warnings.addAll(follower == null ? List.of() : follower.warnings());
    return bands.estimate(beam, next - input.lag(), warnings);
  }

  /**
   * Every source that is heard in this beam's band, or for an automatic beam in the array's. Null
   * while there are too few snapshots to tell.
   */
  public @Nullable List<Source> sources(int beam) {
    return follower == null
        ? bandOf(beam).sources(model.numberInBand(beam))
        : follower.sources(bands, beam);
  }

  /**
   * What the last wideband search found, each with how many snapshots ago it sounded. Null without
   * such a search.
   */
  public @Nullable Map<FoundSource, Long> found() {
    return bandOf(0).found(input.lag());
  }

  /**
   * Each sensor's estimated response in this beam's band, as {@code re, im} pairs. Null if it is
   * unknown, as it is while a sensor is left out.
   */
  public double @Nullable [] responses(int beam) {
    double[] left = subset().isAll() ? bandOf(beam).stage().responses() : null;
    return left == null ? null : ComplexVectors.product(left, Phasors.ofTurns(input.turns()));
  }

  /**
   * For the samples as they come in, once those are aligned in time. A sensor that is left out has
   * 0. Null unless the beam has one set of weights for all its frequencies.
   */
  public double @Nullable [] weights(int beam) {
    double[] own = bandOf(beam).stage().weights(running().numberInBand(beam));
    return own == null ? null : subset().spread(own, input.turns());
  }

  public long invalidSnapshots() {
    return bands.invalidSnapshots();
  }

  public SpatialView view(int beam) {
    return bandOf(beam).stage().view(running().numberInBand(beam));
  }

  public BeamSpectra spectra(int beam) {
    return bandOf(beam).spectra(running().numberInBand(beam));
  }

  /** All that has been learnt. Making it changes nothing, and nothing changes it afterwards. */
  public StreamState state() {
    return bands.state(input.coherentState(), input.gapState(), origin, follower);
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
    AutoBeams.State opened = state.autoBeams();
    ArrayModel used =
        model.without(input.leftOut()).following(opened == null ? List.of() : opened.beams());
    StreamProcessor processor =
        new StreamProcessor(model, input, Bands.restored(used, state), state.origin());
    if (opened != null) {
      requireNonNull(processor.follower)
          .restore(opened, state.history(), processor.bands, opened.beams());
    }
    return processor;
  }
}
