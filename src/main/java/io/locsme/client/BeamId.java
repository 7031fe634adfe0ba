package io.locsme.client;

import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;

/** One beam of one stream. The beam's name is "" for a plain sector. */
public record BeamId(String arrayId, String stream, String beam) {
  public static BeamId of(BeamBlock block) {
    return new BeamId(block.getArrayId(), block.getStream(), block.getBeam());
  }

  public static BeamId of(Status status) {
    return new BeamId(status.arrayId(), status.stream(), status.beamName());
  }

  /** ID, or ID.NAME: what tables call it, and its files. */
  public static String label(String arrayId, String beam) {
    return beam.isEmpty() ? arrayId : arrayId + "." + beam;
  }

  public String label() {
    return label(arrayId, beam);
  }
}
