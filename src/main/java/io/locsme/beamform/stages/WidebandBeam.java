package io.locsme.beamform.stages;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.diagnostics.WidebandPowerMeter;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.separation.VectorExtraction;
import org.jspecify.annotations.Nullable;

/** One beam of a {@link WidebandStage}. */
public record WidebandBeam(
    Sector sector, SubbandWeights filter, WidebandPowerMeter meter, LastHeard heard) {
  public record State(
      SubbandWeights.State filter,
      WidebandPowerMeter.@Nullable State meter,
      LastHeard.@Nullable State heard) {}

  static WidebandBeam of(WidebandModel model, int number, SubbandCovariances covariances) {
    Delays delays = model.beams().get(number);
    SubbandWeights filter =
        model.layout().extracts()
            ? new VectorExtraction(delays, model.band(), model.spec().tuning(), covariances)
            : new BinBeamformers(model, number);
    return new WidebandBeam(
        delays.sector(),
        filter,
        new WidebandPowerMeter(delays, model.band(), model.stft().windowEnergy()),
        new LastHeard());
  }

  /** A sector of one direction is a fixed beam, and is not steered. */
  void steer(@Nullable Direction direction, double misfit) {
    if (direction != null && !sector.start().equals(sector.end())) {
      filter.steer(direction, misfit);
      meter.steer(direction);
    }
  }

  /**
   * Extraction depends on its sector only through the source that it is steered to, and through the
   * range.
   */
  boolean canMoveTo(Sector next) {
    return filter instanceof VectorExtraction
        && !next.start().equals(next.end())
        && next.hasRangeOf(sector);
  }

  /** The same beam, for a sector that has moved and still holds its source. */
  WidebandBeam movedTo(Sector next) {
    return new WidebandBeam(next, filter, meter, heard);
  }

  State state() {
    return new State(filter.state(), meter.state(), heard.state());
  }

  void restore(State state) {
    filter.restore(state.filter);
    if (state.meter != null) {
      meter.restore(state.meter);
    }
    if (state.heard != null) {
      heard.restore(state.heard);
    }
  }
}
