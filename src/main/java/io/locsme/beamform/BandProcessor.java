package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.condition.SoundConditioner;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.BeamSpectra;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.filterbank.Downconverter;
import io.locsme.beamform.filterbank.PolyphaseRun;
import io.locsme.beamform.filterbank.SingleBand;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.BandModel;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.SubbandModel;
import io.locsme.beamform.stages.SubbandStage;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.stages.WidebandStage;
import io.locsme.beamform.state.BandState;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One band's samples in, and its beams out. It runs them through its {@link Stages}:
 *
 * <pre>
 * samples → downconverter → filter bank → condition → beamforming stage → synthesis → beams
 *                         └ health                    └ diagnostics
 * </pre>
 *
 * <p>Its beams are numbered from 0. A direction finder has none, and answers for number 0.
 */
final class BandProcessor {
  private final int sensors;
  private final @Nullable Downconverter downconverter;
  private final Stages<?, ?> stages;
  private final SpectrumEstimator sensorSpectrum;
  private List<SpectrumEstimator> beamSpectra;

  /** Its stream model is the array file's own, unless a restored stream began in another layout. */
  private BandModel band;

  private long position;

  /** It tells the health checks of its snapshots, if it is given them. */
  BandProcessor(BandModel band, int sensors, @Nullable ReceiverHealth health) {
    this(band, sensors, Stages.of(band, sensors, health));
  }

  /** Around another stage than the model's, such as a benchmark's. */
  BandProcessor(BandModel band, int sensors, BeamformingStage<Snapshots, float[][]> stage) {
    this(band, sensors, Stages.ofRadio(band, new SingleBand(), stage));
  }

  private BandProcessor(BandModel band, int sensors, Stages<?, ?> stages) {
    this.band = band;
    this.sensors = sensors;
    this.stages = stages;
    Channel channel = band.channel();
    downconverter = channel == null ? null : new Downconverter(channel, sensors);
    sensorSpectrum = new SpectrumEstimator(stages.spectra());
    beamSpectra =
        band.beams().stream().map(name -> new SpectrumEstimator(stages.spectra())).toList();
  }

  BandModel band() {
    return band;
  }

  BeamformingStage<?, ?> stage() {
    return stages.beamforming();
  }

  /** The number of the band's own snapshots so far. */
  long position() {
    return position;
  }

  /**
   * Gives the stream's next snapshot this index, if the band is at its start or has been flushed.
   */
  void seek(long index) {
    if (downconverter != null) {
      downconverter.seek(index);
    }
  }

  /** Returns the samples of each beam that these snapshots complete. */
  float[][] process(PolyphaseRun input) {
    return downconverter == null
        ? process(input.snapshots())
        : beams(downconverter.process(input), false);
  }

  /** The same for a band that is the whole recording. */
  float[][] process(Snapshots run) {
    return beams(List.of(run), false);
  }

  /** The rest of each beam. What was learnt is kept, and every detection ends. */
  float[][] flush() {
    float[][] rest = drain();
    stages.beamforming().endDetections(position);
    return rest;
  }

  /** The same, but the detections go on. */
  float[][] drain() {
    return beams(downconverter == null ? List.of() : downconverter.drain(), true);
  }

  /** Those that have ended, in the indices of a stream whose next snapshot has this one. */
  List<Detection> takeDetections(long next) {
    List<Detection> ended = stages.beamforming().takeDetections();
    if (ended.isEmpty()) {
      return ended;
    }
    Channel channel = band.channel();
    int step = band.decimation();
    long origin = next - (downconverter == null ? 0 : downconverter.lag()) - step * position;
    double rate = band.rateHz() * step;
    return ended.stream()
        .map(one -> one.inStream(origin, step))
        .map(
            one ->
                channel == null
                    ? one
                    : one.inBand(
                        one.frequencyHz() + channel.offset() * rate,
                        one.bandwidthHz() > 0 ? one.bandwidthHz() : channel.width() * rate))
        .toList();
  }

  /**
   * Goes on from the drained band of other sensors of sound. Each of this one's is given by its
   * former number, or by −1 if it is new.
   */
  void inherit(BandProcessor earlier, int[] former) {
    position = earlier.position;
    ((WidebandStage) stage()).inherit((WidebandStage) earlier.stage(), former);
    sensorSpectrum.restore(earlier.sensorSpectrum.state());
    beamSpectra = earlier.beamSpectra;
  }

  private float[][] beams(List<Snapshots> runs, boolean drains) {
    int width = stages.spectra().complex() ? 2 : 1;
    long completed = position - stages.bank().lag();
    List<float[][]> parts = new ArrayList<>(1);
    for (Snapshots run : runs) {
      sensorSpectrum.add(run, sensors, position);
      for (Snapshots rest = run; rest.count() > 0; ) {
        int taken = stages.bank().add(rest);
        stages.monitor().observe(rest.samples(), rest.first(), taken, position);
        stages.beamforming().observe(new Snapshots(rest.samples(), rest.first(), taken), position);
        rest = rest.after(taken);
        position += taken;
        if (stages.bank().hasFrame()) {
          parts.add(stages.nextFrame(position));
        }
      }
    }
    if (drains) {
      stages.bank().drain();
    }
    while (stages.bank().hasFrame()) {
      parts.add(stages.nextFrame(position));
    }
    float[][] beams = joined(parts, beamSpectra.size());
    for (int b = 0; b < beams.length; b++) {
      beamSpectra.get(b).add(new Snapshots(beams[b], 0, beams[b].length / width), 1, completed);
    }
    return beams;
  }

  /**
   * What a new beam would have given, from the start of these snapshots of the stream up to its
   * next sample. They are the latest, and the next has this index.
   */
  float[] recall(int beam, List<Snapshots> history, long next) {
    return joined(stages.recall(band, beam, ownSnapshots(history, next)), 1)[0];
  }

  /** What the stream's latest snapshots were in this band. The next has this index. */
  List<Snapshots> ownSnapshots(List<Snapshots> history, long next) {
    Channel channel = band.channel();
    if (channel == null) {
      return history;
    }
    Downconverter again = new Downconverter(channel, sensors);
    again.seek(next - Snapshots.countOf(history));
    return history.stream()
        .flatMap(run -> again.process(PolyphaseRun.ofStream(run, sensors)).stream())
        .toList();
  }

  /** Each beam's parts, one after another. */
  static float[][] joined(List<float[][]> parts, int beams) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    float[][] joined = new float[beams][];
    for (int b = 0; b < beams; b++) {
      int beam = b;
      FloatBuffer all = FloatBuffer.allocate(parts.stream().mapToInt(p -> p[beam].length).sum());
      parts.forEach(part -> all.put(part[beam]));
      joined[b] = all.array();
    }
    return joined;
  }

  /**
   * The stream's snapshots from the one that the beams' next sample belongs to, up to the next that
   * comes in.
   */
  int lag() {
    return (downconverter == null ? 0 : downconverter.lag())
        + band.decimation() * stages.bank().lag();
  }

  /** What its wideband search found, each with its age in a stream that is so far ahead of it. */
  @Nullable Map<FoundSource, Long> found(int ahead) {
    Map<FoundSource, Long> ages = stage().found();
    if (ages != null) {
      ages.replaceAll((source, age) -> age + stages.bank().pending() + ahead);
    }
    return ages;
  }

  /** Whether what was learnt holds for a band of another model of the same array. */
  boolean suits(BandModel next) {
    return next.isSameBand(band) && next.stream().hasLayoutOf(band.stream());
  }

  /** Goes on with that band's beams. Those whose names pass the test have kept their sectors. */
  void setBeams(BandModel next, Predicate<String> unmoved) {
    List<String> before = band.beams();
    List<SpectrumEstimator> spectra = beamSpectra;
    int[] former = next.beams().stream().mapToInt(before::indexOf).toArray();
    band = next;
    stages.setBeams(next.stream(), former);
    beamSpectra =
        next.beams().stream()
            .map(
                name ->
                    before.contains(name) && unmoved.test(name)
                        ? spectra.get(before.indexOf(name))
                        : new SpectrumEstimator(stages.spectra()))
            .toList();
  }

  /** Those that are heard, with their frequencies from the tuning. Null while that is unknown. */
  @Nullable List<Source> sources(int beam) {
    List<Source> sources = stage().sources(beam);
    Channel channel = band.channel();
    if (sources == null || channel == null) {
      return sources;
    }
    double rate = band.rateHz() * band.decimation();
    return sources.stream()
        .map(
            one ->
                one.inBand(
                    one.frequencyHz() + channel.offset() * rate,
                    one.bandwidthHz() > 0 ? one.bandwidthHz() : channel.width() * rate))
        .toList();
  }

  BeamSpectra spectra(int beam) {
    return new BeamSpectra(
        sensorSpectrum.decibels(sensorSpectrum),
        beamSpectra.isEmpty() ? new double[0] : beamSpectra.get(beam).decibels(sensorSpectrum),
        band.decimation() * sensorSpectrum.memory(position));
  }

  BandState state() {
    return new BandState(
        position,
        downconverter == null ? null : downconverter.state(),
        stages.bank() instanceof Stft stft ? stft.state() : null,
        stages.bank() instanceof SubbandBank bank ? bank.state() : null,
        stages.beamforming().state(),
        Stream.concat(Stream.of(sensorSpectrum), beamSpectra.stream())
            .map(SpectrumEstimator::state)
            .toList(),
        stages.condition() instanceof SoundConditioner sound ? sound.state() : null);
  }

  /** Another model of this band, in the layout in which this one runs. */
  BandModel inOwnLayout(BandModel next) {
    if (band.stream() instanceof WidebandModel sound) {
      return next.with(((WidebandModel) next.stream()).withLayout(sound.layout()));
    }
    return band.stream() instanceof SubbandModel radio
        ? next.with(((SubbandModel) next.stream()).withSubbands(radio.subbands()))
        : next;
  }

  /** The same band in the layout that a state has. */
  static BandModel inLayoutOf(BandModel band, BandState state) {
    StreamModel stream = band.stream();
    if (state.stage() instanceof WidebandStage.State sound) {
      stream = ((WidebandModel) stream).withLayout(sound.layout());
    } else if (state.stage() instanceof SubbandStage.State radio) {
      stream = ((SubbandModel) stream).withSubbands(radio.subbands());
    }
    return band.with(stream);
  }

  void restore(BandState state) {
    position = state.position();
    if (downconverter != null) {
      downconverter.restore(requireNonNull(state.downconverter()));
    }
    if (stages.bank() instanceof Stft stft) {
      stft.restore(requireNonNull(state.stft()));
    } else if (stages.bank() instanceof SubbandBank bank) {
      bank.restore(requireNonNull(state.subbands()));
    }
    if (stages.condition() instanceof SoundConditioner sound) {
      sound.restore(state.dereverberation());
    }
    stages.beamforming().restore(state.stage());
    sensorSpectrum.restore(state.spectra().get(0));
    for (int b = 0; b < beamSpectra.size(); b++) {
      beamSpectra.get(b).restore(state.spectra().get(1 + b));
    }
  }
}
