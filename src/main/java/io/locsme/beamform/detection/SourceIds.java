package io.locsme.beamform.detection;

import io.locsme.beamform.sources.Source;
import java.util.List;
import java.util.Set;

/** The sources that the stage lists, whose ids the detections share. */
public interface SourceIds {
  /** Those that are heard now. */
  List<Source> listed();

  /**
   * The id of the source that is known in this direction, or a new one. It is none of those taken.
   */
  long identify(Source source, Set<Long> taken);
}
