package io.locsme.beamform.covariance;

import io.locsme.linalg.Buffers;

/**
 * Decides which blocks enter a sub-band's covariance, when a sub-band's weights are updated, which
 * takes its eigenvectors, and when all sub-bands are surveyed, which takes a fit for each. Time is
 * counted in blocks.
 */
public final class SubbandScheduler {
  /** The first survey. Each sub-band then has about 60 snapshots, which a fit needs. */
  private static final int FIRST_SURVEY = 8;

  /** A change is surveyed this much later, when the new source has enough snapshots. */
  private static final int SURVEY_AFTER_CHANGE = 8;

  /** An update is due after this share of the time since the sub-band changed. */
  private static final int AGE_OVER_INTERVAL = 4;

  /**
   * The longest interval between updates. It bounds the time for which a new interferer that is no
   * louder than the beam goes unnoticed.
   */
  private static final int LONGEST_INTERVAL = 64;

  /**
   * About this many blocks of a period are sampled. That gives a window of 8,000 to 16,000
   * snapshots.
   */
  private static final int SAMPLED_IN_PERIOD = 1024;

  /**
   * The times, in blocks.
   *
   * @param ages for each sub-band, the time since it changed
   * @param waits for each sub-band, the time until its next update
   * @param extraSurvey when the survey after a change is or was due, or 0. A period has at most
   *     one.
   */
  public record State(long blocks, int[] ages, int[] waits, long extraSurvey) {}

  private final int period;
  private final int[] ages;
  private final int[] waits;
  private long blocks;
  private long extraSurvey;

  public SubbandScheduler(int subbands, int period) {
    this.period = period;
    ages = new int[subbands];
    waits = new int[subbands];
  }

  /** Counts a block that has been learnt from. */
  public void advance() {
    extraSurvey = endsPeriod() && extraSurvey <= blocks ? 0 : extraSurvey;
    blocks++;
  }

  public boolean endsPeriod() {
    return blocks % period == 0;
  }

  /** It is so at the end of each period, and before that whenever the data have doubled. */
  public boolean surveyIsDue() {
    boolean doubled = blocks < period && blocks >= FIRST_SURVEY && Long.bitCount(blocks) == 1;
    return doubled || endsPeriod() || blocks == extraSurvey;
  }

  /** Whether there are enough snapshots for a survey. */
  public boolean canSurvey() {
    return blocks >= FIRST_SURVEY;
  }

  /** Asks for a survey after the next block. */
  public void requestSurvey() {
    extraSurvey = canSurvey() ? blocks + 1 : extraSurvey;
  }

  /** Notes that a beam has become much louder in this sub-band. */
  public void noteChange(int subband) {
    ages[subband] = 0;
    waits[subband] = 0;
    if (extraSurvey == 0 && blocks > FIRST_SURVEY) {
      extraSurvey = blocks + SURVEY_AFTER_CHANGE;
    }
  }

  /**
   * A hash picks the blocks, so that a pulsed source cannot hide between them. All are taken at the
   * start, and after a change.
   */
  public boolean samples(int subband) {
    double hash = ((blocks * blocks * 0x9E3779B97F4A7C15L) >>> 40) * 0x1p-24;
    return hash * Math.min(blocks, period) < SAMPLED_IN_PERIOD || ages[subband] < LONGEST_INTERVAL;
  }

  /** Is to be asked once in each block. */
  public boolean takeUpdate(int subband) {
    ages[subband] = Math.min(ages[subband] + 1, AGE_OVER_INTERVAL * LONGEST_INTERVAL);
    if (--waits[subband] > 0) {
      return false;
    }
    waits[subband] = ages[subband] / AGE_OVER_INTERVAL;
    return true;
  }

  public State state() {
    return new State(blocks, ages.clone(), waits.clone(), extraSurvey);
  }

  public void restore(State state) {
    blocks = state.blocks;
    Buffers.fill(ages, state.ages);
    Buffers.fill(waits, state.waits);
    extraSurvey = state.extraSurvey;
  }
}
