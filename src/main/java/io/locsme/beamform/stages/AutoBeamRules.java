package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;

/**
 * When {@code beams: auto} opens and ends the beams of one kind of stream. Lengths count the
 * snapshots of the band that lists the sources.
 *
 * @param review the length between two looks at the sources
 * @param hits in how many updates of the tracks a source must have been heard to get a beam
 * @param history how far a new beam reaches back, which covers the time that it takes to be sure
 * @param silence the length of silence after which a beam ends
 * @param most the beams that may be open at once
 * @param beamBytes a generous estimate of what each of them stores
 */
public record AutoBeamRules(
    int review, int hits, int history, long silence, int most, long beamBytes) {
  /** A talker or a transmitter that has paused for these seconds has left. */
  private static final double SILENT_SECONDS = 60;

  /** The same in snapshots, where the sample rate is unknown. */
  private static final long UNTIMED_SILENCE = 1 << 24;

  /** A slow array needs this many histories to hear a source a few times. */
  private static final int LEAST_SILENCE = 16;

  /** The rate is 0 if unknown. */
  static AutoBeamRules of(
      int review, int hits, int history, double rateHz, long most, long beamBytes) {
    long timed = rateHz > 0 ? (long) (SILENT_SECONDS * rateHz) : UNTIMED_SILENCE;
    return new AutoBeamRules(
        review,
        hits,
        history,
        Math.max(timed, (long) LEAST_SILENCE * history),
        (int) Math.min(most, ArraySpec.MAX_BEAMS),
        beamBytes);
  }
}
