package io.locsme.beamform.stages;

import io.locsme.array.Direction;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.sources.Track;
import io.locsme.beamform.sources.TrackManager;
import org.jspecify.annotations.Nullable;

/**
 * Which of the search's sources each beam of sound follows: that on its track for an automatic
 * beam, and otherwise the surest in its sector.
 */
record WantedSources(WidebandModel model, WidebandSearch search, TrackManager tracks) {
  /** Null if the last search did not find it. */
  @Nullable FoundSource of(int beam) {
    if (model.followed(beam) == null) {
      return search.wanted(beam);
    }
    Direction tracked = lastKnown(beam);
    return search.detections().stream()
        .filter(found -> found.direction().equals(tracked))
        .findFirst()
        .orElse(null);
  }

  /** Where that source is, on the beam's side of the array. */
  @Nullable Direction toward(int beam) {
    FoundSource wanted = of(beam);
    return wanted == null ? null : claimed(beam, wanted.direction());
  }

  /** The same, but an automatic beam knows where its source was even while that is silent. */
  @Nullable Direction lastKnown(int beam) {
    Long id = model.followed(beam);
    if (id == null) {
      return toward(beam);
    }
    Track track = tracks.find(id);
    return track == null ? null : track.source().direction();
  }

  /** A direction on the beam's side of the array. Null if it is outside the beam's sector. */
  @Nullable Direction claimed(int beam, Direction found) {
    return model.followed(beam) == null ? model.searchGrid().claimed(beam, found) : found;
  }
}
