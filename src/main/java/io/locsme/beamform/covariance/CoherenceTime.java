package io.locsme.beamform.covariance;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * How fast the scene moves, and what follows from that. A covariance over a long time smears each
 * source along its track. So only the end of each hop is studied, as a short exposure, and the
 * nulls are led from there to where the sources will be.
 */
final class CoherenceTime {
  /** Fewer snapshots say too little of a faint source. */
  private static final int SHORTEST_EXPOSURE = 128;

  private static final int LONGEST_EXPOSURE = 512;

  /** And while the sources keep to their tracks, which need no long average to be nulled. */
  private static final int EXPOSURE_ON_TRACK = 192;

  /** The exposure, in units of the time after which the spill matters. */
  private static final double EXPOSURE = 0.7;

  /** The hop, likewise: nulls that are led to its middle are off by 1/√12 of it. */
  private static final double HOP = 3.5;

  /** But no longer than this, since speeds and powers change too. */
  private static final double LONGEST_HOP = 640;

  /** The hop is so many times as long while the sources keep to their tracks. */
  private static final double ON_TRACK = 1.6;

  /** And so many if the array has room to null the whole tracks. */
  private static final double WITH_ROOM = 4;

  /** Where no exposure is short enough, it is cheaper to null a long track than to chase it. */
  private static final double BLURRED_MEMORY = 256;

  /** A mode with so many noise powers more than chance gives it is a source, smear or not. */
  private static final double MOST_SMEAR = 2;

  /** A scene whose spill takes longer to matter is steady. */
  private static final double STEADY = 8192;

  /** The most by which the expected spill may blunt the lookout. */
  private static final double MOST_ALLOWANCE = 6;

  /** Where it blocks the tracks, only the errors of a source that has grown are left. */
  private static final double ALLOWANCE_WITH_ROOM = 2;

  /** The snapshots after which the spill reaches what is tolerated. */
  private double grace = STEADY;

  /** The mean age of the covariance's snapshots. */
  private double lag;

  /** The factor on the next hop: 1, or what trust has made it. */
  private double stretch = 1;

  /** For how many snapshots it has moved, up to the young age. */
  private int duration;

  /** Only once the movement has lasted. Until then it may be a single step. */
  boolean isMoving() {
    return isSuspected() && duration >= Adaptation.YOUNG;
  }

  private boolean isSuspected() {
    return grace < STEADY;
  }

  /** Whether even the shortest exposure smears the sources. */
  private boolean isBlurred() {
    return HOP * grace < SHORTEST_EXPOSURE;
  }

  /** Takes a hop, and how it differs from the covariance before it. */
  void measure(IntervalStatistics hop, SceneChange change) {
    boolean telling = change.movement() > 1 || (isSuspected() && change.level() == 1);
    duration = isSuspected() ? Math.min(Adaptation.YOUNG, duration + hop.length()) : 0;
    // The spill grows with the square of the time.
    double shown = telling ? gap(hop) / Math.sqrt(change.spill()) : grace + hop.length();
    grace = Math.min(STEADY, shown < 2 * grace ? shown : 2 * grace);
    stretch = 1;
  }

  void trust(boolean onTrack, boolean room) {
    stretch = !onTrack || isBlurred() ? 1 : room ? WITH_ROOM : ON_TRACK;
  }

  /** After so many old snapshots have been kept beside the hop's. */
  void fold(IntervalStatistics hop, double kept) {
    lag = hop.ago() + gap(hop) * kept / (kept + hop.count().snapshots());
  }

  private double gap(IntervalStatistics hop) {
    return lag + hop.length() - hop.ago();
  }

  /** The hop that the movement allows; 0 without any. */
  double hop() {
    if (!isMoving()) {
      return 0;
    }
    return Math.max(UpdateScheduler.SPACING / 2.0, Math.min(LONGEST_HOP, HOP * grace)) * stretch;
  }

  /** The longest that trust could make it. */
  double longestHop() {
    return hop() / stretch * WITH_ROOM;
  }

  /** The fewest old snapshots that movement leaves beside so many fresh ones. */
  double leastKept(double fresh) {
    return isBlurred() || !isMoving() ? BLURRED_MEMORY : SHORTEST_EXPOSURE - fresh;
  }

  /** So many snapshots at the end of a hop are studied. */
  int exposure(Covariance known) {
    double sharp = EXPOSURE * grace * Math.sqrt(SceneChange.smearShare(known));
    int most = stretch > 1 ? EXPOSURE_ON_TRACK : LONGEST_EXPOSURE;
    int exposure = (int) Math.max(SHORTEST_EXPOSURE, Math.min(most, sharp));
    return exposure - exposure % Adaptation.CHUNK;
  }

  /** Twice the noise powers that the sources are expected to smear over so many snapshots. */
  double smear(SampleSize count, int sensors) {
    double graces = count.snapshots() / grace;
    return isMoving()
        ? Math.min(MOST_SMEAR, 2 * SceneChange.SPILL * sensors * graces * graces / 12)
        : 0;
  }

  /** The factor by which the spill is expected to lift the noise, by the end of a hop. */
  double allowance() {
    double graces = (lag + hop()) / grace;
    double most = stretch < WITH_ROOM ? MOST_ALLOWANCE : ALLOWANCE_WITH_ROOM;
    return isMoving() ? Math.min(most, 1 + SceneChange.SPILL * graces * graces) : 1;
  }

  /** Earlier versions did not keep it, and their covariance is taken to be fresh. */
  void transfer(StateIo io) throws IOException {
    if (io.version() > 3) {
      grace = io.field(grace);
      lag = io.field(lag);
      duration = io.field(duration);
      stretch = io.field(stretch);
    }
  }
}
