package io.locsme.beamform.state;

import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.condition.SensorGaps;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.SampleHistory;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.separation.VectorExtraction;
import io.locsme.beamform.stages.AutoBeams;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.BinBeamformers;
import io.locsme.beamform.stages.NarrowbandStage;
import io.locsme.beamform.stages.SubbandStage;
import io.locsme.beamform.stages.WidebandStage;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.PaperLocsme;
import io.locsme.beamform.weights.PaperLocsmeSg;
import io.locsme.beamform.weights.PowerInversion;
import io.locsme.beamform.weights.SampleMatrixInversion;
import io.locsme.beamform.weights.SnapshotRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one stream's processor has learnt. src/main/schema/state.proto gives its stored form.
 *
 * <p>A single beamformer, and a stream of a release that had no channels, have no list of bands.
 * The components {@code stft}, {@code stage} and {@code spectra} then hold their one band.
 *
 * @param position the number of snapshots that the bands have had
 * @param input null for a single beamformer, and for a release that aligned no sensors
 * @param origin the stream's index of the first snapshot, if there had been no gaps since
 * @param gaps null unless the samples are sound
 * @param autoBeams null unless the array file says {@code beams: auto}, as is {@code history}
 */
public record StreamState(
    long position,
    Stft.@Nullable State stft,
    ReceiverHealth.State health,
    BeamformingStage.@Nullable State stage,
    List<SpectrumEstimator.State> spectra,
    List<BandState> bands,
    CoherentInput.@Nullable State input,
    long origin,
    SensorGaps.@Nullable State gaps,
    AutoBeams.@Nullable State autoBeams,
    SampleHistory.@Nullable State history) {
  /** The records that may stand where a component's type is an interface. */
  public static final List<Class<? extends Record>> VARIANTS =
      List.of(
          NarrowbandStage.State.class,
          SubbandStage.State.class,
          WidebandStage.State.class,
          VectorExtraction.State.class,
          BinBeamformers.State.class,
          LocsmeSg.State.class,
          PaperLocsme.State.class,
          PowerInversion.State.class,
          PaperLocsmeSg.State.class,
          SampleMatrixInversion.State.class,
          SnapshotRule.State.class);

  /** Without a list of bands. */
  public StreamState(
      long position,
      Stft.@Nullable State stft,
      ReceiverHealth.State health,
      BeamformingStage.State stage,
      List<SpectrumEstimator.State> spectra) {
    this(position, stft, health, stage, spectra, List.of(), null, 0, null, null, null);
  }

  public static StreamState of(
      long position,
      ReceiverHealth.State health,
      List<BandState> bands,
      CoherentInput.State input,
      SensorGaps.@Nullable State gaps,
      long origin,
      AutoBeams.@Nullable State autoBeams,
      SampleHistory.@Nullable State history) {
    return new StreamState(
        position, null, health, null, List.of(), bands, input, origin, gaps, autoBeams, history);
  }

  /** The bands, in whichever form they are held. */
  public List<BandState> allBands() {
    return stage == null
        ? bands
        : List.of(new BandState(position, null, stft, null, stage, spectra, null));
  }
}
