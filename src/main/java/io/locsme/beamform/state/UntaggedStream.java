package io.locsme.beamform.state;

import io.locsme.array.Direction;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.Track;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.NarrowbandStage;
import java.io.DataInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a single beamformer, or a narrowband stream, of version 1 to 4. */
final class UntaggedStream {
  private UntaggedStream() {}

  static StreamState ofBeamformer(UntaggedInput in, StateFiles.Narrowband kind) throws IOException {
    return stream(UntaggedBeamformer.read(in, kind, true), null, List.of());
  }

  /** Before version 4, a stream starts with its beamformer, and so with that one's version. */
  static StreamState ofRadio(DataInput bytes, long version, NarrowbandModel model)
      throws IOException {
    UntaggedInput in = version < 4 ? new UntaggedInput(bytes, version) : new UntaggedInput(bytes);
    UntaggedBeamformer read =
        UntaggedBeamformer.read(
            in,
            new StateFiles.Narrowband(
                model.sectors(), model.rule(), model.spec().tuning().get("noise_power", 0)),
            true);
    List<SpectrumEstimator.State> spectra = new ArrayList<>();
    for (int b = 0; b < Math.max(1, model.spec().beams().size()); b++) {
      double[][] powers = in.columns(2, 32); // each beam had the first sensor's too
      int frames = in.count();
      float[] ofSensor = in.floats(64);
      if (b == 0) {
        spectra.add(new SpectrumEstimator.State(powers[0], frames, ofSensor));
      }
      spectra.add(new SpectrumEstimator.State(powers[1], frames, in.floats(64)));
    }
    in.numbers(version < 4 ? 1 : 0); // the position, which the beamformer holds too
    return stream(read, version < 4 ? null : tracks(in), spectra);
  }

  private static StreamState stream(
      UntaggedBeamformer read,
      TrackManager.@Nullable State tracks,
      List<SpectrumEstimator.State> spectra) {
    return new StreamState(
        read.beamformer().snapshots(),
        null,
        read.health(),
        new NarrowbandStage.State(read.beamformer(), read.heard(), tracks, null, null, null),
        spectra);
  }

  static TrackManager.State tracks(UntaggedInput in) throws IOException {
    List<Track> tracks =
        Arrays.stream(in.columns(10))
            .map(
                row ->
                    new Track(
                        new Source(
                            (long) row[0], new Direction(row[1], row[2]), row[3], row[4], false),
                        (long) row[5],
                        (long) row[9],
                        row[6],
                        (long) row[7],
                        row[8],
                        0))
            .toList();
    return new TrackManager.State(tracks, in.whole(), in.whole());
  }
}
