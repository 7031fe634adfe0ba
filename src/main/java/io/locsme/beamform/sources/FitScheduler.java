package io.locsme.beamform.sources;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;

/**
 * Says when a Gauss-Newton step, or a search from fresh starts, is both needed and affordable. Each
 * has a credit that grows with the snapshots, so that no scene can make the fit outweigh the rest.
 */
final class FitScheduler {
  /** In the long run steps may take this many multiplications a sample, beside the beam's 8. */
  private static final double INCOME = 16;

  /** Searches may take as many, but only this share while the sources are being tracked. */
  private static final double SHARE_WHILE_MOVING = 0.1;

  /** What can be saved up, in the dearest steps that the array can have: enough for a new scene. */
  private static final double SAVINGS = 256;

  /** A step is needed once this share of the covariance is new. */
  private static final double STALE = 0.125;

  /** In a steady scene the wait for a search doubles, as the data do, up to so many snapshots. */
  private static final double LONGEST_WAIT = 1 << 17;

  /** The fit has worsened when the variances of its errors have grown by the factor e. */
  private static final double WORSE = 1;

  private double stepCredit = SAVINGS;
  private double searchCredit = SAVINGS;

  /** That of a step in this hop. */
  private double price = 1;

  private double renewed;
  private double waited;
  private double wait;
  private double bestRoughness;

  /** Notes a hop of so many snapshots, which make up this share of the covariance. */
  void advance(
      Likelihood likelihood, int length, double share, boolean sourcesChanged, boolean moving) {
    double earned = INCOME * length * likelihood.sensors() / likelihood.dearestStepCost();
    price = likelihood.stepCost() / likelihood.dearestStepCost();
    stepCredit = Math.min(SAVINGS, stepCredit + earned);
    searchCredit = Math.min(SAVINGS, searchCredit + (moving ? SHARE_WHILE_MOVING : 1) * earned);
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

  /** The roughness is the mean log variance of the errors. Returns whether the fit has worsened. */
  boolean stepped(double roughness) {
    stepCredit -= price;
    renewed = 0;
    boolean worse = roughness > bestRoughness + WORSE;
    if (worse) {
      wait = 0;
      waited = 0;
    }
    bestRoughness = Math.min(bestRoughness, roughness);
    return worse;
  }

  boolean searchIsAffordable() {
    return searchCredit > 0;
  }

  boolean searchIsDue() {
    return waited >= wait && searchIsAffordable();
  }

  void searched(int steps, double roughness) {
    searchCredit = searchIsAffordable() ? searchCredit - steps * price : searchCredit;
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
