package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.ActiveSources;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.weights.PowerInversion;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The sources that the statuses of a {@link NarrowbandBeamformer} list, with their ids. */
final class SourceList {
  /** The snapshots between two updates, where the beamformer keeps a fit anyway. */
  private static final int OFTEN = 256;

  /** The same where each update needs a fit or a scan of its own. */
  private static final int SELDOM = 4096;

  private final NarrowbandBeamformer beamformer;
  private final TrackManager tracks = new TrackManager(Adaptation.CONVERGENCE);

  SourceList(NarrowbandBeamformer beamformer) {
    this.beamformer = beamformer;
  }

  /** After an interval, which is null if it was silent. The fit is asked for only if it is due. */
  void update(@Nullable IntervalStatistics interval, Supplier<@Nullable SourceFit> fits) {
    long position = beamformer.snapshots();
    long since = position - tracks.updated();
    if (since < Math.min(beamformer.fit() != null ? OFTEN : SELDOM, position / 4)) {
      return;
    }
    SourceFit fit = fits.get();
    if (interval == null) {
      tracks.update(List.of(), position, resolution());
    } else if (fit != null) {
      Decomposition whole = requireNonNull(fit.decomposition());
      if (!whole.isCrowded() || since >= Math.min(SELDOM, position / 4)) {
        tracks.update(
            ActiveSources.of(whole, interval, array(), !isAimed()), position, resolution());
      }
    }
  }

  private boolean isAimed() {
    return !beamformer.sectors().beams().isEmpty()
        && !(beamformer.beam(0).rule() instanceof PowerInversion);
  }

  private Manifold array() {
    return beamformer.sectors().array();
  }

  private TrackManager.AngularResolution resolution() {
    return TrackManager.AngularResolution.of(array());
  }

  boolean isKnown() {
    return tracks.updated() > 0;
  }

  List<Source> present() {
    return tracks.present(resolution());
  }

  TrackManager.State state() {
    return tracks.state();
  }

  void restore(TrackManager.State state) {
    tracks.restore(state);
  }
}
