package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.FilterBank;
import io.locsme.beamform.filterbank.SingleBand;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.Detection;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.NarrowbandStage;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.stages.WidebandStage;
import io.locsme.beamform.state.StreamState;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One stream's samples in, and its beams out. This is the one place where the stages are wired:
 *
 * <pre>
 * samples → filter bank → condition → beamforming stage → synthesis → beams
 *         └ health                    └ diagnostics
 * </pre>
 *
 * <p>Beams are numbered as the array file lists them. A direction finder has none, and answers for
 * number 0. Not thread-safe. Internal.
 */
public final class StreamProcessor {
  /** Is given snapshots as they enter the filter bank. */
  private interface Monitor {
    void observe(float[] samples, int first, int count, long position);
  }

  /** The stages, and the types of the frames between them. */
  private record Stages<I, O>(
      Monitor monitor,
      FilterBank<I, O> bank,
      UnaryOperator<I> condition,
      BeamformingStage<I, O> beamforming,
      ReceiverHealth health,
      SpectrumEstimator.Settings spectra) {
    float[][] nextFrame(long position) {
      return bank.synthesise(beamforming.process(condition.apply(bank.analyse()), position));
    }
  }

  private final Stages<?, ?> stages;
  private final SpectrumEstimator sensorSpectrum;
  private List<SpectrumEstimator> beamSpectra;
  private ArrayModel model;

  /** The model's own, unless a restored stream began in another layout. */
  private StreamModel stream;

  private long position;

  public StreamProcessor(ArrayModel model) {
    this(model, model.stream(), wired(model.stream()));
  }

  private StreamProcessor(ArrayModel model, StreamModel stream, Stages<?, ?> stages) {
    this.model = model;
    this.stream = stream;
    this.stages = stages;
    sensorSpectrum = new SpectrumEstimator(stages.spectra);
    beamSpectra =
        model.beams().stream().map(name -> new SpectrumEstimator(stages.spectra)).toList();
  }

  private static Stages<?, ?> wired(StreamModel stream) {
    if (stream instanceof WidebandModel sound) {
      int sensors = sound.spec().sensors();
      int frame = sound.layout().frame();
      ReceiverHealth health = ReceiverHealth.ofSound(sensors, frame);
      Stft stft = new Stft(sound.stft(), sensors, sound.beams().size());
      return new Stages<>(
          (samples, first, count, position) ->
              health.observe(samples, first, count, stft.offsets(), position),
          stft,
          new GainEqualizer(sound.searchGrid().delays().gains())::apply,
          new WidebandStage(sound),
          health,
          SpectrumEstimator.Settings.sound(frame));
    }
    NarrowbandModel radio = (NarrowbandModel) stream;
    ReceiverHealth health = ReceiverHealth.ofRadio(radio.spec().sensors());
    return ofOneBand(
        new NarrowbandStage(radio.sectors(), radio::newRule, radio.spec().tuning(), health, true),
        health);
  }

  /**
   * At radio rates the health checks can afford only the snapshots that the stage samples, so the
   * stage feeds them.
   */
  private static Stages<?, ?> ofOneBand(
      BeamformingStage<Snapshots, float[][]> stage, ReceiverHealth health) {
    return new Stages<>(
        (samples, first, count, position) -> {},
        new SingleBand(),
        UnaryOperator.identity(),
        stage,
        health,
        SpectrumEstimator.Settings.RADIO);
  }

  /** A narrowband processor around another stage, such as a benchmark's. */
  public static StreamProcessor around(
      ArrayModel model, BeamformingStage<Snapshots, float[][]> stage) {
    return new StreamProcessor(
        model, model.stream(), ofOneBand(stage, ReceiverHealth.ofRadio(model.spec().sensors())));
  }

  /**
   * Takes {@code count} snapshots from number {@code first}. Returns the samples of each beam that
   * they complete.
   */
  public float[][] process(float[] samples, int first, int count) {
    int length = model.spec().sensors() * (stages.spectra.complex() ? 2 : 1);
    long completed = position - lag();
    sensorSpectrum.add(samples, first * length, length, count, position);
    List<float[][]> parts = new ArrayList<>(1);
    for (int t = 0; t < count; ) {
      int taken = stages.bank.add(samples, first + t, count - t);
      stages.monitor.observe(samples, first + t, taken, position);
      t += taken;
      position += taken;
      if (stages.bank.hasFrame()) {
        parts.add(stages.nextFrame(position));
      }
    }
    return beams(parts, completed);
  }

  /** The rest of each beam, when the stream ends or breaks off. What was learnt is kept. */
  public float[][] flush() {
    long completed = position - lag();
    List<float[][]> parts = new ArrayList<>();
    stages.bank.drain();
    while (stages.bank.hasFrame()) {
      parts.add(stages.nextFrame(position));
    }
    return beams(parts, completed);
  }

  /**
   * Joins the frames' samples, which start at this position, and adds them to the beams' spectra.
   */
  private float[][] beams(List<float[][]> parts, long first) {
    int width = stages.spectra.complex() ? 2 : 1;
    float[][] beams = new float[beamSpectra.size()][];
    for (int b = 0; b < beams.length; b++) {
      beams[b] = parts.size() == 1 ? parts.get(0)[b] : joined(parts, b);
      beamSpectra.get(b).add(beams[b], 0, width, beams[b].length / width, first);
    }
    return beams;
  }

  private static float[] joined(List<float[][]> parts, int beam) {
    FloatBuffer joined =
        FloatBuffer.allocate(parts.stream().mapToInt(part -> part[beam].length).sum());
    parts.forEach(part -> joined.put(part[beam]));
    return joined.array();
  }

  /** The snapshots that have come in, and are not yet in the beams. */
  public int lag() {
    return stages.bank.lag();
  }

  /**
   * Whether what was learnt holds under another model, which differs in its beams or by a small
   * retune.
   */
  public boolean canContinueWith(ArrayModel next) {
    return next.stream().hasLayoutOf(stream) && next.continues(model);
  }

  /** Goes on under such a model. The result takes this processor's place. */
  public StreamProcessor continuedWith(ArrayModel next) {
    ArrayModel before = model;
    List<SpectrumEstimator> spectra = beamSpectra;
    if (next.frequencyHz() != before.frequencyHz()
        && next.spec().beams().equals(before.spec().beams())
        && next.beams().equals(before.beams())) {
      // A near sector's range is in wavelengths, so setBeams would take its beam to have moved.
      return restored(next, state());
    }
    int[] former = next.beams().stream().mapToInt(before.beams()::indexOf).toArray();
    model = next;
    stream = next.stream();
    stages.bank.setBeams(former);
    stages.beamforming.setBeams(stream, former);
    beamSpectra =
        next.beams().stream()
            .map(
                name ->
                    Objects.equals(next.spec().beams().get(name), before.spec().beams().get(name))
                        ? spectra.get(before.beams().indexOf(name))
                        : new SpectrumEstimator(stages.spectra))
            .toList();
    // The beams that stay still have the steering vectors of the former frequency.
    return next.frequencyHz() == before.frequencyHz() ? this : restored(next, state());
  }

  /** As array files spell it. A restored stream of sound keeps the one that it began with. */
  public String algorithm() {
    return stream.algorithm();
  }

  /** The first beam's. Its warnings count snapshots from this processor's first. */
  public Estimate estimate() {
    return estimate(0, position);
  }

  /** For a stream whose next snapshot has this index. */
  public Estimate estimate(int beam, long next) {
    UserNumbering numbering = new UserNumbering(model.spec().wiring(), next - position);
    return new Estimate(
        stages.beamforming.findings(beam, numbering).with(stages.health.warnings(numbering)),
        stages.beamforming.variables(beam));
  }

  /** Every source that is heard. Null while there are too few snapshots to tell. */
  public @Nullable List<Source> sources(int beam) {
    return stages.beamforming.sources(beam);
  }

  /**
   * What the last wideband search found, each with how many snapshots ago it sounded. Null without
   * such a search.
   */
  public @Nullable Map<Detection, Long> detections() {
    Map<Detection, Long> ages = stages.beamforming.detections();
    if (ages != null) {
      ages.replaceAll((detection, age) -> age + stages.bank.pending());
    }
    return ages;
  }

  /** Each sensor's estimated response, as {@code re, im} pairs. Null if it is unknown. */
  public double @Nullable [] responses() {
    return stages.beamforming.responses();
  }

  /** Null unless the beam has one set of weights for all frequencies. */
  public double @Nullable [] weights(int beam) {
    return stages.beamforming.weights(beam);
  }

  public long invalidSnapshots() {
    return stages.health.invalidSnapshots();
  }

  public SpatialView view(int beam) {
    return stages.beamforming.view(beam);
  }

  /** The first sensor's spectrum relative to its peak, from the lowest frequency to the highest. */
  public double[] sensorSpectrumDb() {
    return sensorSpectrum.decibels(sensorSpectrum);
  }

  /** A beam's spectrum, relative to the same peak. */
  public double[] beamSpectrumDb(int beam) {
    return beamSpectra.get(beam).decibels(sensorSpectrum);
  }

  /** All that has been learnt. Making it changes nothing, and nothing changes it afterwards. */
  public StreamState state() {
    return new StreamState(
        position,
        stages.bank instanceof Stft stft ? stft.state() : null,
        stages.health.state(),
        stages.beamforming.state(),
        Stream.concat(Stream.of(sensorSpectrum), beamSpectra.stream())
            .map(SpectrumEstimator::state)
            .toList());
  }

  /** Goes on from a state. It throws an unchecked exception if that does not suit the model. */
  public static StreamProcessor restored(ArrayModel model, StreamState state) {
    StreamModel stream =
        state.stage() instanceof WidebandStage.State sound
            ? ((WidebandModel) model.stream()).withLayout(sound.layout())
            : model.stream();
    StreamProcessor processor = new StreamProcessor(model, stream, wired(stream));
    processor.position = state.position();
    if (processor.stages.bank instanceof Stft stft) {
      stft.restore(requireNonNull(state.stft()));
    }
    processor.stages.health.restore(state.health());
    processor.stages.beamforming.restore(state.stage());
    processor.sensorSpectrum.restore(state.spectra().get(0));
    for (int b = 0; b < processor.beamSpectra.size(); b++) {
      processor.beamSpectra.get(b).restore(state.spectra().get(1 + b));
    }
    return processor;
  }
}
