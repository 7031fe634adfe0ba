package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;

import io.locsme.array.Direction;

/**
 * One source through time. Positions count snapshots.
 *
 * @param source as it was last heard, with its level averaged
 * @param first the position at which it was first heard
 * @param last the position at which it was last heard
 * @param markAzimuth its azimuth at the position {@code mark}, from where its speed is measured
 * @param speed in degrees of azimuth for each snapshot
 * @param hits in how many updates in a row it was last heard; 0 if only another stage has heard it
 */
public record Track(
    Source source, long first, long last, double markAzimuth, long mark, double speed, int hits) {

  static Track starting(long id, Source heard, long position, int hits) {
    return new Track(
        heard.tracked(id, heard.snr()),
        position,
        position,
        heard.direction().azimuth(),
        position,
        0,
        hits);
  }

  Track turned(double degrees) {
    return new Track(source.turned(degrees), first, last, markAzimuth + degrees, mark, speed, hits);
  }

  Track lastHeardAt(long position) {
    return new Track(source, Math.min(first, position), position, markAzimuth, mark, speed, hits);
  }

  /** Where the source would be by now, at its last speed. */
  Direction expected(long position) {
    double turn = speed * (position - last);
    Direction at = source.direction();
    return Math.abs(turn) > TRACKING.farthestPrediction()
        ? at
        : new Direction(at.azimuth() + turn, at.elevation());
  }

  /**
   * The gate is in degrees, and the level is averaged over about {@code memory} snapshots. It is
   * heard in a row if the update before heard it too.
   */
  Track continued(Source heard, long position, double gate, long memory, boolean inARow) {
    double weight = Math.min(1, (double) (position - last) / memory);
    Source next = heard.tracked(source.id(), source.snr() + weight * (heard.snr() - source.snr()));
    double moved = Math.IEEEremainder(heard.direction().azimuth() - markAzimuth, 360);
    double elapsed = (double) Math.max(1, position - mark);
    int more = inARow ? Math.min(hits, Integer.MAX_VALUE - 1) + 1 : 1;
    if (Math.abs(moved) > TRACKING.speedBaseline() * gate) {
      return new Track(
          next, first, position, heard.direction().azimuth(), position, moved / elapsed, more);
    }
    boolean slowed = Math.abs(speed) * elapsed > 2 * TRACKING.speedBaseline() * gate;
    return new Track(
        next, first, position, markAzimuth, mark, slowed ? moved / elapsed : speed, more);
  }
}
