package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;

/**
 * Decides when a Gauss-Newton step, or a search from fresh starts, is both needed and affordable.
 * Each draws on a compute budget that grows with the snapshots, so that no scene can make the fit
 * cost more than all else.
 */
public final class FitScheduler {

  public record State(
      double stepBudget,
      double searchBudget,
      double stepCost,
      double renewed,
      double waited,
      double searchAfter,
      double leastLogVariance) {}

  private double stepBudget = FIT.fitBudget();
  private double searchBudget = FIT.fitBudget();

  /** The cost of a step for the present sources, as a share of the costliest step. */
  private double stepCost = 1;

  /** The share of the covariance that is new since the last step. */
  private double renewed;

  /** The snapshots since the last search. */
  private double waited;

  private double searchAfter;
  private double leastLogVariance;

  /** Notes an interval of this many snapshots, which make up this share of the covariance. */
  void advance(
      Likelihood likelihood, int length, double share, boolean sourcesChanged, boolean moving) {
    double earned =
        FIT.costPerSample() * length * likelihood.sensors() / likelihood.costliestStep();
    stepCost = likelihood.stepCost() / likelihood.costliestStep();
    stepBudget = Math.min(FIT.fitBudget(), stepBudget + earned);
    searchBudget =
        Math.min(FIT.fitBudget(), searchBudget + (moving ? FIT.shareWhileMoving() : 1) * earned);
    renewed = sourcesChanged ? 1 : renewed + share;
    waited = sourcesChanged ? length : waited + length;
    searchAfter = sourcesChanged ? 0 : searchAfter;
  }

  boolean stepIsDue() {
    return renewed >= FIT.staleShare() && stepBudget > 0;
  }

  /** Notes a step, and returns whether the fit has worsened. */
  boolean stepped(double meanLogVariance) {
    stepBudget -= stepCost;
    renewed = 0;
    boolean worse = meanLogVariance > leastLogVariance + FIT.worsening();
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
    searchAfter = Math.min(FIT.longestWait(), searchAfter + waited);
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
