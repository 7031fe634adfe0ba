package io.locsme.beamform;

import io.locsme.beamform.stages.AutoBeam;
import java.util.List;

/** One step of {@code beams: auto}: a beam ends, moves or opens. Internal. */
public final class BeamChange {
  final List<AutoBeam> beams;

  /** For the sensors that are used. */
  final ArrayModel model;

  BeamChange(List<AutoBeam> beams, ArrayModel model) {
    this.beams = beams;
    this.model = model;
  }

  /** Those of the beams after it. One that opens comes last. */
  public List<String> names() {
    return model.beams();
  }
}
