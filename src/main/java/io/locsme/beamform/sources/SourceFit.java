package io.locsme.beamform.sources;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an explanation up to date. Each hop carries the last answer over, and takes a step from it
 * if one is due. Now and then, and whenever the sources change, fresh starts compete with it.
 */
public final class SourceFit {
  /** Each start costs a whole minimisation. The best is nearly always among so many. */
  private static final int STARTS = 4;

  /** A fresh start has settled by then, or is a poor one. */
  private static final int SEARCH_STEPS = 12;

  /** Fewer snapshots cannot tell the starts apart, and are not worth it while more are coming. */
  private static final double THOROUGH_FROM = 128;

  private final FitScheduler schedule = new FitScheduler();
  private Sectors sectors;
  private SteeringModel fronts;
  private @Nullable Decomposition decomposition;
  private List<AmbiguityLoss> doubts;

  public SourceFit(Sectors sectors) {
    this.sectors = sectors;
    fronts = new SteeringModel(sectors.survey());
    doubts = noDoubts();
  }

  private List<AmbiguityLoss> noDoubts() {
    return Collections.nCopies(sectors.beams().size(), AmbiguityLoss.NONE);
  }

  /** Null before the first update. */
  public @Nullable Decomposition decomposition() {
    return decomposition;
  }

  /** As one beam sees it. There must have been an update. */
  public BeamSources explanation(int beam) {
    return requireNonNull(decomposition).beams().get(beam);
  }

  /** The vectors into which the sources are expected to spill during the next hop. */
  public List<double[]> tracks() {
    return decomposition == null ? List.of() : decomposition.motion().tracks(decomposition);
  }

  /** As of the last search. */
  public AmbiguityLoss doubt(int beam) {
    return doubts.get(beam);
  }

  /** Explains a covariance from fresh starts alone. */
  public static SourceFit of(Sectors sectors, Covariance covariance) {
    SourceFit fit = new SourceFit(sectors);
    fit.search(fit.likelihood(covariance), List.of(), false);
    return fit;
  }

  private Likelihood likelihood(Covariance covariance) {
    return new Likelihood(covariance, fronts, sectors.beams().size());
  }

  /** Serves other beams from the same answer. Each has its former number, or −1 if it is new. */
  public void aim(Sectors next, int[] former) {
    List<AmbiguityLoss> before = doubts;
    doubts =
        Arrays.stream(former).mapToObj(b -> b < 0 ? AmbiguityLoss.NONE : before.get(b)).toList();
    sectors = next;
    fronts = new SteeringModel(next.survey());
    Decomposition last = decomposition;
    if (last == null) {
      return;
    }
    Likelihood likelihood = likelihood(last.covariance());
    if (likelihood.fitsAll() && !last.isCrowded()) {
      decomposition = new Decomposition(Residuals.of(likelihood, last.residuals().at()), next);
    } else {
      search(likelihood, List.of(), false); // the sectors decide which sources are fitted
    }
  }

  /** Explains the covariance into which this hop has been folded, and looks ahead to the next. */
  public void update(IntervalStatistics hop, CovarianceTracker scene) {
    Decomposition last = decomposition;
    explain(requireNonNull(scene.covariance()), hop, scene.isMoving());
    if (last != null && scene.isMoving() && !hop.abrupt()) {
      Decomposition next = requireNonNull(decomposition);
      SourceMotion motion = SourceMotion.of(last, next, hop);
      scene.trust(motion.count());
      if (!motion.forHop(scene.cadence().nextHop()).leadsAll(next)) {
        scene.trust(0);
      }
      next.setMotion(motion.forHop(scene.cadence().nextHop()));
    }
  }

  private void explain(Covariance covariance, IntervalStatistics hop, boolean moving) {
    Likelihood likelihood = likelihood(covariance);
    Decomposition last = decomposition;
    boolean changed = last == null || last.covariance().sources() != covariance.sources();
    double share = hop.abrupt() ? 1 : hop.count().snapshots() / covariance.count().snapshots();
    schedule.advance(likelihood, hop.length(), share, changed, moving);
    double count = covariance.count().snapshots();
    boolean grows = last == null || count > last.covariance().count().snapshots();
    boolean hasty = grows && count < THOROUGH_FROM;
    if (last == null) {
      search(likelihood, List.of(), hasty);
      return;
    }
    // Fits of different sources cannot be compared, so where some are left out the new replaces the
    // old.
    boolean partial = !likelihood.fitsAll() || !last.residuals().likelihood().fitsAll();
    if (partial && (changed || schedule.searchIsDue())) {
      search(likelihood, List.of(), hasty);
      return;
    }
    boolean steps = schedule.stepIsDue();
    Residuals followed =
        WarmStart.from(last.residuals(), likelihood, sectors, schedule.isStale() && !steps);
    if (steps) {
      followed = GaussNewton.minimise(followed, 1).residuals();
      boolean worse = schedule.stepped(roughness(followed));
      if (followed.isExact()) {
        doubts = noDoubts();
      } else if (!partial && (worse || schedule.searchIsDue())) {
        search(likelihood, List.of(followed), hasty);
        return;
      }
    }
    decomposition = new Decomposition(followed, sectors);
    // A step can lose a faint source among strong ones that move, and no later step finds it.
    if (moving && decomposition.beamsWithSource() < last.beamsWithSource() && !followed.isExact()) {
      search(likelihood, List.of(), hasty);
    }
  }

  /** A hasty search takes one step from one start. So does one that cannot be afforded. */
  private void search(Likelihood likelihood, List<Residuals> known, boolean hasty) {
    boolean thorough = !hasty && schedule.searchIsAffordable();
    List<Residuals> starts = new ArrayList<>(known);
    starts.addAll(
        likelihood.rank() == 0
            ? List.of(Residuals.of(likelihood, Hypothesis.NONE))
            : new InitialGuesses(likelihood, sectors).best(thorough ? STARTS : 1));
    List<ModelSelection.Candidate> candidates = new ArrayList<>();
    int steps = 0;
    for (Residuals start : starts) {
      GaussNewton.Solution solution = GaussNewton.minimise(start, thorough ? SEARCH_STEPS : 1);
      steps += solution.steps();
      candidates.add(
          new ModelSelection.Candidate(
              new Decomposition(solution.residuals(), sectors), solution.surprise()));
      if (solution.residuals().isExact()) {
        break;
      }
    }
    ModelSelection choice = ModelSelection.among(candidates);
    schedule.searched(steps, roughness(choice.decomposition().residuals()));
    doubts = choice.doubts();
    decomposition = choice.decomposition();
  }

  /** The mean log variance of the sources' errors. */
  private static double roughness(Residuals residuals) {
    return ErrorVariances.logNormalizer(residuals)
        / residuals.likelihood().sensors()
        / Math.max(1, residuals.at().size());
  }

  /** The covariance is that of the last update. */
  public void transfer(StateIo io, @Nullable Covariance covariance) throws IOException {
    Decomposition known = decomposition;
    if (io.field(known != null) && covariance != null) {
      Hypothesis at =
          (known == null ? Hypothesis.NONE : known.residuals().at())
              .transfer(io, covariance.sources());
      if (known == null) {
        decomposition = new Decomposition(Residuals.of(likelihood(covariance), at), sectors);
      }
      List<AmbiguityLoss> stored = new ArrayList<>();
      for (AmbiguityLoss doubt : doubts) {
        stored.add(new AmbiguityLoss(io.field(doubt.expectedDb()), io.field(doubt.worstDb())));
      }
      doubts = stored;
      schedule.transfer(io);
      Decomposition restored = requireNonNull(decomposition);
      restored.setMotion(restored.motion().transfer(io, at.size(), fronts.angles()));
    }
  }
}
