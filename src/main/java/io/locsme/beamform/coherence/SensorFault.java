package io.locsme.beamform.coherence;

/**
 * How one sensor differs from the others, beyond what the array file says. All is 0 for a good one.
 *
 * @param delay the samples by which it is late. That is undone.
 * @param turns the phase by which it leads. That is undone too.
 * @param since the position at which that phase last changed, or 0 if it was never seen to
 * @param drift what it gains in each snapshot: turns of phase for radio, samples of delay for sound
 * @param lag a further delay that is not known well enough to be undone
 * @param unusable whether the beams should do without it
 */
public record SensorFault(
    double delay, double turns, long since, double drift, double lag, boolean unusable) {
  static final SensorFault NONE = new SensorFault(0, 0, 0, 0, 0, false);

  /** Two measurements that cancel to within this many samples leave no delay. */
  private static final double NO_DELAY = 0.3;

  /** A phase within this many turns, 5°, of 0 or of a reversal is taken to be that. */
  private static final double NO_PHASE = 0.014;

  /** With a further delay undone. It is used again, unless it drifts. */
  SensorFault delayedBy(double samples) {
    double sum = Math.abs(delay + samples) < NO_DELAY ? 0 : delay + samples;
    return new SensorFault(sum, turns, since, drift, 0, unusable && drift != 0);
  }

  SensorFault turnedBy(double more, long position) {
    double sum = Math.IEEEremainder(turns + more, 1);
    double size = Math.abs(sum);
    double snapped = size < NO_PHASE ? 0 : size > 0.5 - NO_PHASE ? 0.5 : sum;
    return new SensorFault(delay, snapped, position, drift, lag, unusable);
  }

  SensorFault drifting(double rate, boolean leftOut) {
    return new SensorFault(delay, turns, since, rate, lag, leftOut);
  }

  SensorFault lagging(double samples, boolean leftOut) {
    return new SensorFault(delay, turns, since, 0, samples, leftOut);
  }

  /** Whether it is left out only because it shares no signal with the others. */
  boolean isIncoherent() {
    return unusable && drift == 0 && lag == 0;
  }
}
