package io.locsme.beamform.state;

import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.separation.VectorExtraction;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.BinBeamformers;
import io.locsme.beamform.stages.NarrowbandStage;
import io.locsme.beamform.stages.WidebandStage;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.PaperLocsme;
import io.locsme.beamform.weights.PaperLocsmeSg;
import io.locsme.beamform.weights.SampleMatrixInversion;
import io.locsme.beamform.weights.SnapshotRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one stream's processor has learnt. src/main/schema/state.proto gives its stored form.
 *
 * @param position the number of snapshots that have come in
 * @param stft null for a stream of one band
 * @param spectra that of the first sensor, and then one for each beam
 */
public record StreamState(
    long position,
    Stft.@Nullable State stft,
    ReceiverHealth.State health,
    BeamformingStage.State stage,
    List<SpectrumEstimator.State> spectra) {
  /** The records that may stand where a component's type is an interface. */
  public static final List<Class<? extends Record>> VARIANTS =
      List.of(
          NarrowbandStage.State.class,
          WidebandStage.State.class,
          VectorExtraction.State.class,
          BinBeamformers.State.class,
          LocsmeSg.State.class,
          PaperLocsme.State.class,
          PaperLocsmeSg.State.class,
          SampleMatrixInversion.State.class,
          SnapshotRule.State.class);
}
