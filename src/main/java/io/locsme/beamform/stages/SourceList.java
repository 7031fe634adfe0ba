package io.locsme.beamform.stages;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.detection.DetectionLog;
import io.locsme.beamform.detection.OnOffTimes;
import io.locsme.beamform.detection.RadioDetector;
import io.locsme.beamform.sources.ActiveSources;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.weights.PowerInversion;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sources that the statuses of a {@link NarrowbandBeamformer} list, with their ids, and the
 * detections that they make.
 */
final class SourceList {
  /** The snapshots between two updates, where the beamformer keeps a fit anyway. */
  private static final int OFTEN = 256;

  /** The same where each update needs a fit or a scan of its own. */
  private static final int SELDOM = 4096;

  private final NarrowbandBeamformer beamformer;
  private final TrackManager tracks = new TrackManager(Adaptation.CONVERGENCE);

  private final OnOffTimes times = new OnOffTimes();
  private final RadioDetector detector;

  SourceList(NarrowbandBeamformer beamformer, double rateHz) {
    this.beamformer = beamformer;
    detector = new RadioDetector(rateHz);
  }

  void sampled(float[] samples, int first, int added, long position) {
    times.add(samples, first, added, position);
  }

  void startInterval() {
    SourceFit fit = beamformer.fit();
    times.start(
        fit == null ? null : fit.decomposition(),
        beamformer.tracker().mean(),
        beamformer.snapshots());
  }

  /** After an interval, which is null if it was silent. The fit is asked for only if it is due. */
  void update(@Nullable IntervalStatistics interval, Supplier<@Nullable SourceFit> fits) {
    list(interval, fits);
    startInterval();
  }

  private void list(@Nullable IntervalStatistics interval, Supplier<@Nullable SourceFit> fits) {
    long position = beamformer.snapshots();
    long since = position - tracks.updated();
    if (since < Math.min(beamformer.fit() != null ? OFTEN : SELDOM, position / 4)) {
      return;
    }
    SourceFit fit = fits.get();
    if (interval == null) {
      tracks.update(List.of(), position, resolution());
      detector.add(List.of(), source -> null, array(), position);
    } else if (fit != null) {
      Decomposition whole = requireNonNull(fit.decomposition());
      if (!whole.isCrowded() || since >= Math.min(SELDOM, position / 4)) {
        detector.add(
            tracks.update(
                ActiveSources.of(whole, interval, array(), !isAimed()), position, resolution()),
            source ->
                times.spanOf(
                    source,
                    array().steering(source.direction()),
                    interval,
                    position - since,
                    position,
                    detector.wasOn(source.id(), position - since)),
            array(),
            position);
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

  TrackManager manager() {
    return tracks;
  }

  TrackManager.AngularResolution resolution() {
    return TrackManager.AngularResolution.of(array());
  }

  boolean isKnown() {
    return tracks.updated() > 0;
  }

  List<Source> present() {
    return tracks.present(resolution());
  }

  DetectionLog log() {
    return detector.log();
  }

  void flush() {
    detector.flush(tracks.updated(), beamformer.snapshots());
  }

  void setHeading(double degrees) {
    double change = log().setHeading(degrees);
    tracks.turn(change);
    beamformer.tracker().noteTurn(change);
  }

  OnOffTimes.State times() {
    return times.state();
  }

  void restore(OnOffTimes.State stored, DetectionLog.State log) {
    startInterval();
    times.restore(stored);
    log().restore(log);
  }

  TrackManager.State state() {
    return tracks.state();
  }

  void restore(TrackManager.State state) {
    tracks.restore(state);
  }
}
