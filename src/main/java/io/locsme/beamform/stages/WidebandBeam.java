package io.locsme.beamform.stages;

import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.beamform.Spectra;
import io.locsme.beamform.diagnostics.WidebandPowerMeter;
import io.locsme.beamform.separation.SubbandWeights;
import org.jspecify.annotations.Nullable;

/** One beam of a {@link WidebandBeamformer}. */
record WidebandBeam(
    Sector sector,
    SubbandWeights filter,
    WidebandPowerMeter meter,
    Spectra spectra,
    double[] sums) {
  /** A sector of one direction is a fixed beam. */
  void steer(@Nullable Direction direction, double misfit) {
    if (direction != null && !sector.start().equals(sector.end())) {
      filter.steer(direction, misfit);
      meter.steer(direction);
    }
  }

  /** Extraction knows its sector only by the source that it is steered to, and by its range. */
  boolean canMoveTo(Sector next, WidebandLayout layout) {
    return layout.perBin() == null && !next.start().equals(next.end()) && next.hasRangeOf(sector);
  }

  /** The same parts, for a sector that has moved and still holds their source. */
  WidebandBeam movedTo(Sector next) {
    return new WidebandBeam(next, filter, meter, spectra, sums);
  }
}
