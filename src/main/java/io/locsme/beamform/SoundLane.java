package io.locsme.beamform;

import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.beamform.sound.BeamMeter;
import io.locsme.beamform.sound.BinFilter;
import org.jspecify.annotations.Nullable;

/** One beam of a {@link SoundEngine}. */
record SoundLane(Sector sector, BinFilter filter, BeamMeter meter, Spectra spectra, double[] sums) {
  /** A sector of one direction is a fixed beam. */
  void steer(@Nullable Direction direction, double misfit) {
    if (direction != null && !sector.start().equals(sector.end())) {
      filter.steer(direction, misfit);
      meter.steer(direction);
    }
  }

  /** Extraction knows its sector only by the source that it is steered to, and by its range. */
  boolean canMoveTo(Sector next, SoundLayout layout) {
    return layout.perBin() == null && !next.start().equals(next.end()) && next.hasRangeOf(sector);
  }

  /** The same parts, for a sector that has moved and still holds their source. */
  SoundLane movedTo(Sector next) {
    return new SoundLane(next, filter, meter, spectra, sums);
  }
}
