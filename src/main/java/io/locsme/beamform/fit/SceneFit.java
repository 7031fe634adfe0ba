package io.locsme.beamform.fit;

import io.locsme.array.Manifold;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an explanation up to date. Each hop carries the last answer over, and takes a step from it
 * if one is due. Now and then, and whenever the sources change, fresh starts compete with it.
 */
public final class SceneFit {
  /** Each start costs a whole minimisation. The best is nearly always among so many. */
  private static final int STARTS = 4;

  /** A fresh start has settled by then, or is a poor one. */
  private static final int SEARCH_STEPS = 12;

  private final Manifold manifold;
  private final Wavefronts fronts;
  private final Schedule schedule = new Schedule();
  private @Nullable Explanation explanation;
  private Doubt doubt = Doubt.NONE;

  public SceneFit(Manifold manifold) {
    this.manifold = manifold;
    fronts = new Wavefronts(manifold);
  }

  /** Null before the first update. */
  public @Nullable Explanation explanation() {
    return explanation;
  }

  /** As of the last search. */
  public Doubt doubt() {
    return doubt;
  }

  /** Explains a covariance from fresh starts alone. */
  public static SceneFit of(Manifold manifold, Covariance covariance) {
    SceneFit fit = new SceneFit(manifold);
    fit.search(new Likelihood(covariance, fit.fronts), List.of());
    return fit;
  }

  /** Explains the covariance into which this hop has been folded. */
  public Explanation update(Covariance covariance, Hop hop) {
    Likelihood likelihood = new Likelihood(covariance, fronts);
    Explanation last = explanation;
    boolean changed = last == null || last.covariance().sources() != covariance.sources();
    double share = hop.abrupt() ? 1 : hop.count().snapshots() / covariance.count().snapshots();
    schedule.advance(likelihood, hop.length(), share, changed);
    if (last == null) {
      return search(likelihood, List.of());
    }
    // Fits of different sources cannot be compared, so where some are left out the new replaces the
    // old.
    boolean partial = !likelihood.fitsAll() || !last.residuals().likelihood().fitsAll();
    if (partial && (changed || schedule.searchIsDue())) {
      return search(likelihood, List.of());
    }
    boolean steps = schedule.stepIsDue();
    Residuals followed =
        WarmStart.from(last.residuals(), likelihood, manifold, schedule.isStale() && !steps);
    if (steps) {
      followed = GaussNewton.minimise(followed, 1).residuals();
      schedule.stepped(roughness(followed));
      if (followed.isExact()) {
        doubt = Doubt.NONE;
      } else if (!partial && schedule.searchIsDue()) {
        return search(likelihood, List.of(followed));
      }
    }
    explanation = new Explanation(followed, manifold);
    return explanation;
  }

  private Explanation search(Likelihood likelihood, List<Residuals> known) {
    boolean thorough = schedule.searchIsAffordable();
    List<Residuals> starts = new ArrayList<>(known);
    starts.addAll(
        likelihood.rank() == 0
            ? List.of(Residuals.of(likelihood, Hypothesis.NONE))
            : new Starts(likelihood, manifold).best(thorough ? STARTS : 1));
    List<Choice.Candidate> candidates = new ArrayList<>();
    int steps = 0;
    for (Residuals start : starts) {
      GaussNewton.Solution solution = GaussNewton.minimise(start, thorough ? SEARCH_STEPS : 1);
      steps += solution.steps();
      candidates.add(
          new Choice.Candidate(
              new Explanation(solution.residuals(), manifold), solution.surprise()));
      if (solution.residuals().isExact()) {
        break;
      }
    }
    Choice choice = Choice.among(candidates, manifold.subspace().presumed());
    schedule.searched(steps, roughness(choice.explanation().residuals()));
    doubt = choice.doubt();
    explanation = choice.explanation();
    return explanation;
  }

  /** The mean log variance of the sources' errors. */
  private static double roughness(Residuals residuals) {
    return Variances.logNormalizer(residuals)
        / residuals.likelihood().sensors()
        / Math.max(1, residuals.at().size());
  }

  /** The covariance is that of the last update. */
  public void transfer(StateIo io, @Nullable Covariance covariance) throws IOException {
    Explanation known = explanation;
    if (io.field(known != null) && covariance != null) {
      Hypothesis at =
          (known == null ? Hypothesis.NONE : known.residuals().at())
              .transfer(io, covariance.sources());
      if (known == null) {
        explanation =
            new Explanation(Residuals.of(new Likelihood(covariance, fronts), at), manifold);
      }
      doubt = new Doubt(io.field(doubt.expectedDb()), io.field(doubt.worstDb()));
      schedule.transfer(io);
    }
  }
}
