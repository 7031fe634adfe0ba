package io.locsme.beamform.stages;

import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.TrackManager;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the frames of a filter bank into those of the beams, and tells what it knows of them. Beams
 * are numbered as the array file lists them. A direction finder has none, and answers for number 0.
 *
 * @param <I> a frame of the channels
 * @param <O> the same frame of each beam
 */
public interface BeamformingStage<I, O> {
  /** Each stage has a record of its own. */
  interface State {}

  /**
   * Filters a frame, and learns from it. The position is the number of snapshots that have come in.
   */
  O process(I frame, long position);

  /**
   * Goes on with other beams of the same array, and keeps what was learnt. Each beam is given by
   * its former number, or by −1 if it is new.
   */
  void setBeams(StreamModel next, int[] former);

  Findings findings(int beam, UserNumbering numbering);

  /** Every source that is heard. Null while there are too few snapshots to tell. */
  @Nullable List<Source> sources(int beam);

  SpatialView view(int beam);

  /** The ids of its sources, and their past. Positions count the band's own snapshots. */
  TrackManager tracks();

  TrackManager.AngularResolution resolution();

  /** A source that has just been heard, with all of its band that stands above the noise. */
  default Source withSkirts(Source source) {
    return source;
  }

  /** Whether a source that is tracked is one that the user has asked for. */
  default boolean deservesBeam(Source source) {
    return true;
  }

  /** The algorithm's own variables, by their names in the status. */
  default Map<String, Double> variables(int beam) {
    return Map.of();
  }

  /** Null unless the beam has one set of weights for all frequencies. */
  default double @Nullable [] weights(int beam) {
    return null;
  }

  /** Each sensor's estimated response, as {@code re, im} pairs. Null if it is unknown. */
  default double @Nullable [] responses() {
    return null;
  }

  /**
   * What the last wideband search found, each with the snapshots from when it sounded to the last
   * frame. Null without such a search.
   */
  default @Nullable Map<FoundSource, Long> found() {
    return null;
  }

  /** Is given the snapshots as they enter the filter bank. The position is that of the first. */
  default void observe(Snapshots run, long position) {}

  /** The detections that have ended since it was last asked. */
  default List<Detection> takeDetections() {
    return List.of();
  }

  /** Ends every detection, since the stream ends or breaks off at this position. */
  default void endDetections(long position) {}

  /** Takes the bearing of the array's +x axis, in degrees. */
  default void setHeading(double degrees) {}

  State state();

  void restore(State state);
}
