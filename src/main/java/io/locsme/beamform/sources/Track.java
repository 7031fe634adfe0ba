package io.locsme.beamform.sources;

import io.locsme.array.Direction;

/** One source through time. Positions count snapshots. */
public final class Track {
  /** The numbers of a stored row. */
  static final int FIELDS = 10;

  /** The speed is measured anew once the source has moved by this share of the reach. */
  private static final double STRIDE = 0.3;

  /** Beyond so many degrees, a source's last speed says nothing of where it is. */
  private static final double FARTHEST = 90;

  private final long id;
  private final long first;
  private Source sign;
  private long last;
  private double markAzimuth;
  private long mark;
  private double speed;

  Track(long id, Source sign, long position) {
    this.id = id;
    this.sign = sign;
    first = position;
    last = position;
    mark = position;
    markAzimuth = sign.direction().azimuth();
  }

  public long id() {
    return id;
  }

  /** As it was last heard, with its level averaged. */
  public Source sign() {
    return sign;
  }

  long first() {
    return first;
  }

  long last() {
    return last;
  }

  /** Where it would be by now, at its last speed in azimuth. */
  Direction expected(long position) {
    double turn = speed * (position - last);
    Direction at = sign.direction();
    return Math.abs(turn) > FARTHEST ? at : new Direction(at.azimuth() + turn, at.elevation());
  }

  /** The reach is in degrees, and the level is averaged over about {@code memory} snapshots. */
  void follow(Source next, long position, double reach, long memory) {
    double weight = Math.min(1, (double) (position - last) / memory);
    sign =
        new Source(next.direction(), sign.snr() + weight * (next.snr() - sign.snr()), next.fit());
    last = position;
    double moved = Math.IEEEremainder(next.direction().azimuth() - markAzimuth, 360);
    double elapsed = (double) Math.max(1, position - mark);
    if (Math.abs(moved) > STRIDE * reach) {
      speed = moved / elapsed;
      markAzimuth = next.direction().azimuth();
      mark = position;
    } else if (Math.abs(speed) * elapsed > 2 * STRIDE * reach) { // it has slowed, or stopped
      speed = moved / elapsed;
    }
  }

  static Track of(double[] row) {
    Track track =
        new Track(
            (long) row[0],
            new Source(new Direction(row[1], row[2]), row[3], row[4]),
            (long) row[5]);
    track.markAzimuth = row[6];
    track.mark = (long) row[7];
    track.speed = row[8];
    track.last = (long) row[9];
    return track;
  }

  double[] row() {
    Direction at = sign.direction();
    return new double[] {
      (double) id,
      at.azimuth(),
      at.elevation(),
      sign.snr(),
      sign.fit(),
      (double) first,
      markAzimuth,
      (double) mark,
      speed,
      (double) last
    };
  }
}
