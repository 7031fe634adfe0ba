package io.locsme.beamform;

import io.locsme.array.Wiring;
import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.condition.FiniteSnapshots;
import io.locsme.beamform.condition.SensorGaps;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.filterbank.PolyphaseRun;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.stages.BandModel;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.state.BandState;
import io.locsme.beamform.state.StreamState;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The bands of one stream, for the sensors that are used and as they are now aligned. The beams of
 * one band share a {@link BandProcessor}, and the bands share only the health checks.
 */
final class Bands {
  private final ArrayModel model;
  private final ReceiverHealth health;
  private final List<BandProcessor> bands = new ArrayList<>();

  /** Whether a band feeds the health checks. Otherwise they sample the stream themselves. */
  private boolean healthIsFed;

  private long position;

  Bands(ArrayModel model) {
    this(model, newHealth(model, model.bands().get(0)), 0);
    model.bands().forEach(band -> addBand(band, 0));
  }

  private Bands(ArrayModel model, ReceiverHealth health, long position) {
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

  static Bands around(ArrayModel model, BeamformingStage<Snapshots, float[][]> stage) {
    BandModel band = model.bands().get(0);
    Bands made = new Bands(model, newHealth(model, band), 0);
    made.bands.add(new BandProcessor(band, model.spec().sensors(), stage));
    made.healthIsFed = true;
    return made;
  }

  void seek(long index) {
    bands.forEach(band -> band.seek(index));
  }

  /** Returns the samples of each beam that these snapshots complete. */
  float[][] process(Snapshots raw) {
    int sensors = model.spec().sensors();
    boolean filters = !model.sound() && (bands.size() > 1 || !bands.get(0).band().isPlain());
    FiniteSnapshots finite =
        filters || !healthIsFed ? FiniteSnapshots.of(raw, sensors) : new FiniteSnapshots(raw, 0);
    if (!healthIsFed) {
      health.addInvalid(finite.invalid());
      health.sample(finite.snapshots(), position);
    }
    position += raw.count();
    PolyphaseRun shared = PolyphaseRun.ofStream(finite.snapshots(), sensors);
    return gathered(band -> band.band().isPlain() ? band.process(raw) : band.process(shared));
  }

  float[][] flush() {
    return gathered(BandProcessor::flush);
  }

  /** The same, but the detections go on. */
  float[][] drain() {
    return gathered(BandProcessor::drain);
  }

  /** The snapshots that it has had. */
  long position() {
    return position;
  }

  /** Adds those that have ended, for a stream in which its first snapshot had this index. */
  void takeDetections(long origin, List<Detection> ended) {
    for (BandProcessor band : bands) {
      List<Detection> own = band.takeDetections(origin + position);
      // An automatic beam's channel hears again what the first band has heard.
      ended.addAll(model.isAutomatic() && !band.equals(first()) ? List.of() : own);
    }
  }

  void setHeading(double degrees) {
    bands.forEach(band -> band.stage().setHeading(degrees));
  }

  /** Whether no filter can go on under another model. */
  boolean endsBefore(ArrayModel next) {
    return !canContinueWith(next) || (!model.sound() && next.isRetunedFrom(model));
  }

  /** The rest of each beam whose band another model lacks. The other beams get no samples. */
  float[][] flushBefore(ArrayModel next) {
    return gathered(
        band ->
            next.bands().stream().noneMatch(band::suits)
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

  /** The band that lists the sources for automatic beams. */
  BandProcessor first() {
    return bands.get(0);
  }

  BandProcessor bandOf(int beam) {
    return bands.get(model.bandNumber(beam));
  }

  boolean canContinueWith(ArrayModel next) {
    return next.continues(model)
        && next.bands().stream()
            .anyMatch(band -> bands.stream().anyMatch(known -> known.suits(band)));
  }

  /** Goes on under a model that it can continue with. The result takes its place. */
  Bands continuedWith(ArrayModel next) {
    Bands successor = new Bands(next, health, position);
    Predicate<String> unmoved = name -> hasSector(name, next);
    boolean turned = next.isTurnedFrom(model);
    boolean retuned = turned || next.isRetunedFrom(model);
    List<BandProcessor> left = new ArrayList<>(bands);
    for (BandModel band : next.bands()) {
      BandProcessor known = left.stream().filter(one -> one.suits(band)).findFirst().orElse(null);
      if (known == null) {
        successor.addBand(band, 0);
        continue;
      }
      left.remove(known);
      // A near sector's range is in wavelengths, so after a retune setBeams would take its beam to
      // have moved. A sector that only turns with the array has not moved on the ground.
      if (!turned
          && (!retuned
              || !band.beams().equals(known.band().beams())
              || !band.beams().stream().allMatch(unmoved))) {
        known.setBeams(band, unmoved);
      }
      if (retuned) { // the beams that stay still have the steering vectors of the former frequency,
        // or the former sectors

        successor.addBand(band, known.position()).restore(known.state());
      } else {
        successor.bands.add(known);
        successor.healthIsFed |= feedsHealth(band, known.position());
      }
    }
    return successor;
  }

  /**
   * Goes on with automatic beams of which one has ended, moved or opened. The result takes its
   * place. A beam that moves keeps what it has learnt.
   */
  Bands following(ArrayModel next) {
    Bands successor = new Bands(next, health, position);
    for (BandModel wanted : next.bands()) {
      BandProcessor known =
          successor.bands.isEmpty()
              ? first()
              : bands.stream().skip(1).filter(one -> one.suits(wanted)).findFirst().orElse(null);
      if (known == null) {
        successor.addBand(wanted, 0);
        continue;
      }
      BandModel band = known.inOwnLayout(wanted);
      boolean sameNames = band.beams().equals(known.band().beams());
      if (model.sound() || !sameNames) {
        known.setBeams(band, name -> true);
      } else if (!band.beams().stream().allMatch(name -> hasSector(name, next))) {
        successor.addBand(band, known.position()).restore(known.state());
        continue;
      }
      successor.bands.add(known);
      successor.healthIsFed |= feedsHealth(band, known.position());
    }
    return successor;
  }

  /** Whether a beam has the sector that it has under another model. */
  private boolean hasSector(String name, ArrayModel other) {
    return Objects.equals(other.spec().beams().get(name), model.spec().beams().get(name));
  }

  /** For a stream whose next snapshot has this index. */
  Estimate estimate(int beam, long next, List<Warning> ofInput) {
    BandProcessor band = bandOf(beam);
    Wiring wiring = model.spec().wiring();
    int step = band.band().decimation();
    Findings findings =
        band.stage()
            .findings(
                model.numberInBand(beam),
                new UserNumbering(wiring, next - step * band.position(), step));
    return new Estimate(
        findings.with(ofInput).with(health.warnings(new UserNumbering(wiring, next - position))),
        band.stage().variables(model.numberInBand(beam)));
  }

  long invalidSnapshots() {
    return health.invalidSnapshots();
  }

  ArrayModel model() {
    return model;
  }

  /** Starts anew under a model of the same array, with nothing but the counts. */
  Bands restarted(ArrayModel next) {
    Bands successor = new Bands(next);
    successor.health.addInvalid(health.invalidSnapshots());
    return successor;
  }

  /** Goes on with other sensors of sound, and keeps what was learnt of those that stay. */
  Bands regrouped(ArrayModel next) {
    BandProcessor known = first();
    BandModel band = known.inOwnLayout(next.bands().get(0));
    int[] before = model.spec().wiring().used();
    Bands successor = new Bands(next, newHealth(next, band), position);
    successor.health.addInvalid(health.invalidSnapshots());
    successor
        .addBand(band, position)
        .inherit(
            known,
            Arrays.stream(next.spec().wiring().used())
                .map(sensor -> Math.max(-1, Arrays.binarySearch(before, sensor)))
                .toArray());
    return successor;
  }

  StreamState state(
      CoherentInput.State input,
      SensorGaps.@Nullable State gaps,
      long origin,
      @Nullable BeamFollower follower) {
    return StreamState.of(
        position,
        health.state(),
        bands.stream().map(BandProcessor::state).toList(),
        input,
        gaps,
        origin,
        follower == null ? null : follower.beamsState(),
        follower == null ? null : follower.historyState());
  }

  static Bands restored(ArrayModel model, StreamState state) {
    List<BandState> states = state.allBands();
    Buffers.checked(states.size(), model.bands().size());
    List<BandModel> bands =
        IntStream.range(0, states.size())
            .mapToObj(k -> BandProcessor.inLayoutOf(model.bands().get(k), states.get(k)))
            .toList();
    Bands made = new Bands(model, newHealth(model, bands.get(0)), state.position());
    made.health.restore(state.health());
    for (int k = 0; k < states.size(); k++) {
      made.addBand(bands.get(k), states.get(k).position()).restore(states.get(k));
    }
    return made;
  }
}
