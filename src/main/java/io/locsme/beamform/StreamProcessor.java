package io.locsme.beamform;

import io.locsme.array.Wiring;
import io.locsme.beamform.condition.FiniteSnapshots;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.filterbank.PolyphaseRun;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.Detection;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.BandModel;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.state.BandState;
import io.locsme.beamform.state.StreamState;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One stream's samples in, and its beams out. The beams of one band share a {@link BandProcessor},
 * and the bands share only the health checks.
 *
 * <p>Beams are numbered as the array file lists them. A direction finder has none, and answers for
 * number 0. Not thread-safe. Internal.
 */
public final class StreamProcessor {
  private final ArrayModel model;
  private final ReceiverHealth health;
  private final List<BandProcessor> bands = new ArrayList<>();

  /** Whether a band feeds the health checks. Otherwise they sample the stream themselves. */
  private boolean healthIsFed;

  private long position;

  public StreamProcessor(ArrayModel model) {
    this(model, newHealth(model, model.bands().get(0)), 0);
    model.bands().forEach(band -> addBand(band, 0));
  }

  private StreamProcessor(ArrayModel model, ReceiverHealth health, long position) {
    this.model = model;
    this.health = health;
    this.position = position;
  }

  private static ReceiverHealth newHealth(ArrayModel model, BandModel first) {
    int sensors = model.spec().sensors();
    return first.stream() instanceof WidebandModel sound
        ? ReceiverHealth.ofSound(sensors, sound.layout().frame())
        : ReceiverHealth.ofRadio(sensors);
  }

  /** Only a band that has had every snapshot as it came can feed the health checks. */
  private boolean feedsHealth(BandModel band, long itsPosition) {
    return (band.isPlain() || model.sound()) && itsPosition == position;
  }

  private BandProcessor addBand(BandModel band, long itsPosition) {
    boolean feeds = feedsHealth(band, itsPosition);
    healthIsFed |= feeds;
    bands.add(new BandProcessor(band, model.spec().sensors(), feeds ? health : null));
    return bands.get(bands.size() - 1);
  }

  /** A narrowband processor around another stage, such as a benchmark's. */
  public static StreamProcessor around(
      ArrayModel model, BeamformingStage<Snapshots, float[][]> stage) {
    BandModel band = model.bands().get(0);
    StreamProcessor processor = new StreamProcessor(model, newHealth(model, band), 0);
    processor.bands.add(new BandProcessor(band, model.spec().sensors(), stage));
    processor.healthIsFed = true;
    return processor;
  }

  /**
   * Tells a channel that starts, or that has been flushed, the stream's index of the next snapshot.
   * Its samples and its mixer's phase are counted from index 0.
   */
  public void seek(long index) {
    bands.forEach(band -> band.seek(index));
  }

  /**
   * Takes {@code count} snapshots from number {@code first}. Returns the samples of each beam that
   * they complete.
   */
  public float[][] process(float[] samples, int first, int count) {
    int sensors = model.spec().sensors();
    Snapshots raw = new Snapshots(samples, first, count);
    boolean filters = !model.sound() && (bands.size() > 1 || !bands.get(0).band().isPlain());
    FiniteSnapshots finite =
        filters || !healthIsFed ? FiniteSnapshots.of(raw, sensors) : new FiniteSnapshots(raw, 0);
    if (!healthIsFed) {
      health.addInvalid(finite.invalid());
      health.sample(finite.snapshots(), position);
    }
    position += count;
    PolyphaseRun shared = PolyphaseRun.ofStream(finite.snapshots(), sensors);
    return gathered(band -> band.band().isPlain() ? band.process(raw) : band.process(shared));
  }

  /** The rest of each beam, when the stream ends or breaks off. What was learnt is kept. */
  public float[][] flush() {
    return gathered(BandProcessor::flush);
  }

  /**
   * The rest of each beam whose filters cannot go on under another model. The other beams get no
   * samples.
   */
  public float[][] flushBefore(ArrayModel next) {
    boolean all = !canContinueWith(next) || (!model.sound() && next.isRetunedFrom(model));
    return gathered(
        band ->
            all || next.bands().stream().noneMatch(band::suits)
                ? band.flush()
                : new float[band.band().beams().size()][0]);
  }

  /** Puts what each band gives its beams into the array file's order. */
  private float[][] gathered(Function<BandProcessor, float[][]> work) {
    if (bands.size() == 1) {
      return work.apply(bands.get(0));
    }
    List<float[][]> results = bands.stream().map(work).toList();
    float[][] beams = new float[model.beams().size()][];
    Arrays.setAll(beams, b -> results.get(model.bandNumber(b))[model.numberInBand(b)]);
    return beams;
  }

  private BandProcessor bandOf(int beam) {
    return bands.get(model.bandNumber(beam));
  }

  /**
   * The snapshots from the one that this beam's next sample belongs to, up to the next that comes
   * in.
   */
  public int lag(int beam) {
    return bandOf(beam).lag();
  }

  /**
   * Whether anything that was learnt holds under another model, which differs in its beams and
   * bands, or by a small retune.
   */
  public boolean canContinueWith(ArrayModel next) {
    return next.continues(model)
        && next.bands().stream()
            .anyMatch(band -> bands.stream().anyMatch(known -> known.suits(band)));
  }

  /**
   * Goes on under such a model, after {@link #flushBefore}. The result takes this processor's
   * place.
   */
  public StreamProcessor continuedWith(ArrayModel next) {
    StreamProcessor successor = new StreamProcessor(next, health, position);
    Predicate<String> unmoved =
        name -> Objects.equals(next.spec().beams().get(name), model.spec().beams().get(name));
    boolean retuned = next.isRetunedFrom(model);
    List<BandProcessor> left = new ArrayList<>(bands);
    for (BandModel band : next.bands()) {
      BandProcessor known = left.stream().filter(one -> one.suits(band)).findFirst().orElse(null);
      if (known == null) {
        successor.addBand(band, 0);
        continue;
      }
      left.remove(known);
      // A near sector's range is in wavelengths, so after a retune setBeams would take its beam to
      // have moved.
      if (!retuned
          || !band.beams().equals(known.band().beams())
          || !band.beams().stream().allMatch(unmoved)) {
        known.setBeams(band, unmoved);
      }
      if (retuned) { // the beams that stay still have the steering vectors of the former frequency
        successor.addBand(band, known.position()).restore(known.state());
      } else {
        successor.bands.add(known);
        successor.healthIsFed |= feedsHealth(band, known.position());
      }
    }
    return successor;
  }

  /** As array files spell it. A restored stream of sound keeps the one that it began with. */
  public String algorithm(int beam) {
    return bandOf(beam).band().stream().algorithm();
  }

  /** The first beam's. Its warnings count snapshots from this processor's first. */
  public Estimate estimate() {
    return estimate(0, position);
  }

  /** For a stream whose next snapshot has this index. */
  public Estimate estimate(int beam, long next) {
    BandProcessor band = bandOf(beam);
    Wiring wiring = model.spec().wiring();
    int step = band.band().decimation();
    Findings findings =
        band.stage()
            .findings(
                model.numberInBand(beam),
                new UserNumbering(wiring, next - step * band.position(), step));
    return new Estimate(
        findings.with(health.warnings(new UserNumbering(wiring, next - position))),
        band.stage().variables(model.numberInBand(beam)));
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
  public @Nullable Map<Detection, Long> detections() {
    BandProcessor band = bands.get(0);
    Map<Detection, Long> ages = band.stage().detections();
    if (ages != null) {
      ages.replaceAll((detection, age) -> age + band.pending());
    }
    return ages;
  }

  /**
   * Each sensor's estimated response in this beam's band, as {@code re, im} pairs. Null if it is
   * unknown.
   */
  public double @Nullable [] responses(int beam) {
    return bandOf(beam).stage().responses();
  }

  /** Null unless the beam has one set of weights for all its frequencies. */
  public double @Nullable [] weights(int beam) {
    return bandOf(beam).stage().weights(model.numberInBand(beam));
  }

  public long invalidSnapshots() {
    return health.invalidSnapshots();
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
    return StreamState.of(
        position, health.state(), bands.stream().map(BandProcessor::state).toList());
  }

  /** Goes on from a state. It throws an unchecked exception if that does not suit the model. */
  public static StreamProcessor restored(ArrayModel model, StreamState state) {
    List<BandState> states = state.allBands();
    Buffers.checked(states.size(), model.bands().size());
    List<BandModel> bands =
        IntStream.range(0, states.size())
            .mapToObj(k -> BandProcessor.inLayoutOf(model.bands().get(k), states.get(k)))
            .toList();
    StreamProcessor processor =
        new StreamProcessor(model, newHealth(model, bands.get(0)), state.position());
    processor.health.restore(state.health());
    for (int k = 0; k < states.size(); k++) {
      processor.addBand(bands.get(k), states.get(k).position()).restore(states.get(k));
    }
    return processor;
  }
}
