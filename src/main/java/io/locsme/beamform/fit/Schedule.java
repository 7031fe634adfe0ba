package io.locsme.beamform.fit;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * Says when a Gauss-Newton step, or a search from fresh starts, is both needed and affordable. Each
 * has a credit that grows with the snapshots, so that no scene can make the fit outweigh the rest.
 */
final class Schedule {
  /** In the long run steps may take this many multiplications a sample, beside the beam's 8. */
  private static final double INCOME = 16;

  /** Searches earn this share of that. */
  private static final double SEARCH_SHARE = 0.1;

  /** The steps that can be saved up: enough for the searches that a new scene needs. */
  private static final double SAVINGS = 256;

  /** A step is needed once this share of the covariance is new. */
  private static final double STALE = 0.125;

  /** In a steady scene the wait for a search doubles, as the data do, up to so many snapshots. */
  private static final double LONGEST_WAIT = 1 << 17;

  /** The fit has worsened when the variances of its errors have grown by the factor e. */
  private static final double WORSE = 1;

  private double stepCredit = SAVINGS;
  private double searchCredit = SAVINGS;
  private double renewed;
  private double waited;
  private double wait;
  private double bestRoughness;

  /** Notes a hop of so many snapshots, which make up this share of the covariance. */
  void advance(Likelihood likelihood, int length, double share, boolean sourcesChanged) {
    double earned = INCOME * length * likelihood.sensors() / Math.max(1, likelihood.stepCost());
    stepCredit = Math.min(SAVINGS, stepCredit + earned);
    searchCredit = Math.min(SAVINGS, searchCredit + SEARCH_SHARE * earned);
    renewed = sourcesChanged ? 1 : renewed + share;
    waited = sourcesChanged ? length : waited + length;
    wait = sourcesChanged ? 0 : wait;
  }

  boolean isStale() {
    return renewed >= STALE;
  }

  boolean stepIsDue() {
    return isStale() && stepCredit > 0;
  }

  /** The roughness is the mean log variance of the errors. */
  void stepped(double roughness) {
    stepCredit--;
    renewed = 0;
    if (roughness > bestRoughness + WORSE) {
      wait = 0;
      waited = 0;
    }
    bestRoughness = Math.min(bestRoughness, roughness);
  }

  boolean searchIsAffordable() {
    return searchCredit > 0;
  }

  boolean searchIsDue() {
    return waited >= wait && searchIsAffordable();
  }

  void searched(int steps, double roughness) {
    searchCredit = searchIsAffordable() ? searchCredit - steps : searchCredit;
    wait = Math.min(LONGEST_WAIT, wait + waited);
    waited = 0;
    bestRoughness = roughness;
  }

  void transfer(StateIo io) throws IOException {
    stepCredit = io.field(stepCredit);
    searchCredit = io.field(searchCredit);
    renewed = io.field(renewed);
    waited = io.field(waited);
    wait = io.field(wait);
    bestRoughness = io.field(bestRoughness);
  }
}
