package io.locsme.beamform.state;

import io.locsme.beamform.condition.Dereverberation;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.filterbank.Downconverter;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.stages.BeamformingStage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that has been learnt of one band of a stream.
 *
 * @param position the number of the band's own snapshots so far
 * @param downconverter null for the whole recording
 * @param stft null unless the samples are sound
 * @param subbands null unless the band is radio in sub-bands
 * @param spectra that of the sensors, and then one for each beam
 * @param dereverberation null unless the late echoes of sound are taken out
 */
public record BandState(
    long position,
    Downconverter.@Nullable State downconverter,
    Stft.@Nullable State stft,
    SubbandBank.@Nullable State subbands,
    BeamformingStage.State stage,
    List<SpectrumEstimator.State> spectra,
    Dereverberation.@Nullable State dereverberation) {}
