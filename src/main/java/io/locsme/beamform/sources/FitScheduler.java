package io.locsme.beamform.sources;

/**
 * Decides when a Gauss-Newton step, or a search from fresh starts, is both needed and affordable.
 * Each draws on a compute budget that grows with the snapshots, so that no scene can make the fit
 * cost more than all else.
 */
public final class FitScheduler {
  /** In the long run steps may take this many multiplications a sample, beside the beam's 8. */
  private static final double COST_PER_SAMPLE = 16;

  /** Searches may take as many, but only this share while the sources are being tracked. */
  private static final double SHARE_WHILE_MOVING = 0.1;

  /**
   * What each budget can save up, in the costliest steps that the array can have. It is enough for
   * a new scene.
   */
  private static final double FIT_BUDGET = 256;

  /** A step is needed once this share of the covariance is new. */
  private static final double STALE_SHARE = 0.125;

  /** In a steady scene the wait for a search doubles, as the data do, up to so many snapshots. */
  private static final double LONGEST_WAIT = 1 << 17;

  /** The fit has worsened when the variances of its errors have grown by the factor e. */
  private static final double WORSENING = 1;

  public record State(
      double stepBudget,
      double searchBudget,
      double stepCost,
      double renewed,
      double waited,
      double searchAfter,
      double leastLogVariance) {}

  private double stepBudget = FIT_BUDGET;
  private double searchBudget = FIT_BUDGET;

  /** The cost of a step for the present sources, as a share of the costliest step. */
  private double stepCost = 1;

  /** The share of the covariance that is new since the last step. */
  private double renewed;

  /** The snapshots since the last search. */
  private double waited;

  private double searchAfter;
  private double leastLogVariance;

  /** Notes a hop of so many snapshots, which make up this share of the covariance. */
  void advance(
      Likelihood likelihood, int length, double share, boolean sourcesChanged, boolean moving) {
    double earned = COST_PER_SAMPLE * length * likelihood.sensors() / likelihood.costliestStep();
    stepCost = likelihood.stepCost() / likelihood.costliestStep();
    stepBudget = Math.min(FIT_BUDGET, stepBudget + earned);
    searchBudget = Math.min(FIT_BUDGET, searchBudget + (moving ? SHARE_WHILE_MOVING : 1) * earned);
    renewed = sourcesChanged ? 1 : renewed + share;
    waited = sourcesChanged ? length : waited + length;
    searchAfter = sourcesChanged ? 0 : searchAfter;
  }

  boolean stepIsDue() {
    return renewed >= STALE_SHARE && stepBudget > 0;
  }

  /** Notes a step, and returns whether the fit has worsened. */
  boolean stepped(double meanLogVariance) {
    stepBudget -= stepCost;
    renewed = 0;
    boolean worse = meanLogVariance > leastLogVariance + WORSENING;
    if (worse) {
      searchAfter = 0;
      waited = 0;
    }
    leastLogVariance = Math.min(leastLogVariance, meanLogVariance);
    return worse;
  }

  boolean searchIsAffordable() {
    return searchBudget > 0;
  }

  boolean searchIsDue() {
    return waited >= searchAfter && searchIsAffordable();
  }

  void searched(int steps, double meanLogVariance) {
    searchBudget = searchIsAffordable() ? searchBudget - steps * stepCost : searchBudget;
    searchAfter = Math.min(LONGEST_WAIT, searchAfter + waited);
    waited = 0;
    leastLogVariance = meanLogVariance;
  }

  State state() {
    return new State(
        stepBudget, searchBudget, stepCost, renewed, waited, searchAfter, leastLogVariance);
  }

  void restore(State state) {
    stepBudget = state.stepBudget;
    searchBudget = state.searchBudget;
    stepCost = state.stepCost;
    renewed = state.renewed;
    waited = state.waited;
    searchAfter = state.searchAfter;
    leastLogVariance = state.leastLogVariance;
  }
}
