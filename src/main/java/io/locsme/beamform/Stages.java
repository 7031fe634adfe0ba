package io.locsme.beamform;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.condition.SoundConditioner;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.filterbank.FilterBank;
import io.locsme.beamform.filterbank.SingleBand;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.stages.BandModel;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.NarrowbandStage;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.SubbandModel;
import io.locsme.beamform.stages.SubbandStage;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.stages.WidebandStage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The stages of one band, as its model asks for them.
 *
 * @param <I> a frame of the channels
 * @param <O> the same frame of each beam
 */
record Stages<I, O>(
    Monitor monitor,
    FilterBank<I, O> bank,
    UnaryOperator<I> condition,
    BeamformingStage<I, O> beamforming,
    SpectrumEstimator.Settings spectra) {

  /** Is given snapshots as they enter the filter bank. */
  interface Monitor {
    Monitor NONE = (samples, first, count, position) -> {};

    void observe(float[] samples, int first, int count, long position);
  }

  /** They tell the health checks of their snapshots, if they are given them. */
  static Stages<?, ?> of(BandModel band, int sensors, @Nullable ReceiverHealth health) {
    int beams = band.beams().size();
    if (band.stream() instanceof WidebandModel sound) {
      Stft stft = new Stft(sound.stft(), sensors, beams);
      SoundConditioner conditioner =
          new SoundConditioner(new GainEqualizer(sound.searchGrid().delays().gains()));
      conditioner.setShape(sound.predictor());
      return new Stages<>(
          (samples, first, count, position) ->
              requireNonNull(health).observe(samples, first, count, stft.offsets(), position),
          stft,
          conditioner,
          new WidebandStage(sound),
          SpectrumEstimator.Settings.sound(sound.layout().frame()));
    }
    if (band.stream() instanceof SubbandModel radio) {
      return ofRadio(
          band, new SubbandBank(radio.subbands(), sensors, beams), new SubbandStage(radio));
    }
    // At radio rates the health checks can afford only the snapshots that the stage samples, so the
    // stage feeds them.
    NarrowbandModel radio = (NarrowbandModel) band.stream();
    Channel channel = band.channel();
    return ofRadio(
        band,
        new SingleBand(),
        new NarrowbandStage(
            radio.sectors(),
            radio::newRule,
            radio.tuning(),
            health,
            /* tracksSources= */ true,
            /* atTuning= */ channel == null || channel.offset() == 0,
            band.rateHz()));
  }

  static <I, O> Stages<I, O> ofRadio(
      BandModel band, FilterBank<I, O> bank, BeamformingStage<I, O> stage) {
    return new Stages<>(
        Monitor.NONE,
        bank,
        UnaryOperator.identity(),
        stage,
        SpectrumEstimator.Settings.radio(band.rateHz()));
  }

  /** Runs the bank's next frame through the other stages, and returns the beams' samples. */
  float[][] nextFrame(long position) {
    return bank.synthesise(beamforming.process(condition.apply(bank.analyse()), position));
  }

  /** Each beam is given by its former number, or by −1 if it is new. */
  void setBeams(StreamModel next, int[] former) {
    bank.setBeams(former);
    if (condition instanceof SoundConditioner sound) {
      sound.setShape(((WidebandModel) next).predictor());
    }
    beamforming.setBeams(next, former);
  }

  /**
   * Filters the band's latest snapshots again for one beam, in parts. Only a new beam of sound
   * learns from them. Sub-bands cannot do this.
   */
  List<float[][]> recall(BandModel band, int beam, List<Snapshots> runs) {
    if (beamforming instanceof NarrowbandStage radio) {
      return runs.stream()
          .map(run -> new Snapshots(run.samples(), run.first(), run.count(), false))
          .map(run -> new float[][] {radio.process(run, 0)[beam]})
          .toList();
    }
    WidebandModel model = (WidebandModel) band.stream();
    Stft again = new Stft(model.stft(), model.spec().sensors(), 1);
    SoundConditioner earlier = ((SoundConditioner) condition).forEarlierFrames();
    // Its frames must end where those of the running transform do.
    int hop = model.layout().frame() / model.layout().overlap();
    int skipped = Math.floorMod(Snapshots.countOf(runs) - bank.pending(), hop);
    List<float[][]> parts = new ArrayList<>();
    for (Snapshots run : runs) {
      Snapshots rest = run.after(Math.min(skipped, run.count()));
      skipped -= run.count() - rest.count();
      while (rest.count() > 0) {
        rest = rest.after(again.add(rest));
        if (again.hasFrame()) {
          SubbandFrame frame = again.analyse();
          earlier.apply(new SubbandFrame(frame.snapshots(), false));
          double[] y = ((WidebandStage) beamforming).recall(frame);
          parts.add(again.synthesise(new double[][] {y}));
        }
      }
    }
    ((Stft) bank).continueBeam(beam, again);
    return parts;
  }
}
