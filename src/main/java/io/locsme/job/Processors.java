package io.locsme.job;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import java.io.Serializable;

/** Makes each stream's processor. A benchmark may put in one that does no mathematics. */
public interface Processors extends Serializable {
  Processors BEAMFORMERS = StreamProcessor::new;

  StreamProcessor make(ArrayModel model);
}
