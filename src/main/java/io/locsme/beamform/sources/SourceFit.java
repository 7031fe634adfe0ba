package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;
import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Direction;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the decomposition of a changing covariance up to date. Each update starts from the last
 * answer, and takes a Gauss-Newton step if one is due. Now and then, and whenever the number of
 * sources changes, fresh starts compete with that answer.
 */
public final class SourceFit {

  /**
   * The first four components are those of a {@link Hypothesis}. There is an ambiguity for each
   * beam.
   */
  public record State(
      double[][] mixing,
      List<Direction> directions,
      double[] ownVariances,
      double sharedVariance,
      List<AmbiguityLoss> ambiguities,
      FitScheduler.State scheduler,
      SourceMotion.State motion,
      List<SeparatedSource> separated) {}

  private final FitScheduler scheduler = new FitScheduler();
  private Sectors sectors;
  private SteeringModel model;
  private @Nullable Decomposition decomposition;
  private List<AmbiguityLoss> ambiguities;

  /** The last separation's sources, as far as the covariance still holds them. */
  private List<SeparatedSource> separated = List.of();

  public SourceFit(Sectors sectors) {
    this.sectors = sectors;
    model = new SteeringModel(sectors.array());
    ambiguities = noAmbiguities();
  }

  private List<AmbiguityLoss> noAmbiguities() {
    return Collections.nCopies(sectors.beams().size(), AmbiguityLoss.NONE);
  }

  /** Null before the first update. */
  public @Nullable Decomposition decomposition() {
    return decomposition;
  }

  /** As one beam sees it. There must have been an update. */
  public BeamSources beamSources(int beam) {
    return requireNonNull(decomposition).beams().get(beam);
  }

  /** The vectors along which moving sources are expected to leak during the next interval. */
  public List<double[]> tracks() {
    return decomposition == null ? List.of() : decomposition.motion().tracks(decomposition);
  }

  /** As of the last search. */
  public AmbiguityLoss ambiguity(int beam) {
    return ambiguities.get(beam);
  }

  /** Fits a covariance from fresh starts alone. */
  public static SourceFit of(Sectors sectors, Covariance covariance) {
    SourceFit fit = new SourceFit(sectors);
    fit.search(fit.likelihood(covariance), List.of(), false);
    return fit;
  }

  /**
   * Fits a covariance that is nearly that of another fit, as a neighbouring sub-band's is. One
   * fresh start competes with that fit's answer.
   */
  static SourceFit near(SourceFit neighbour, Sectors sectors, Covariance covariance) {
    SourceFit fit = new SourceFit(sectors);
    Likelihood likelihood = fit.likelihood(covariance);
    Residuals known = requireNonNull(neighbour.decomposition).residuals();
    boolean comparable = likelihood.fitsAll() && known.likelihood().fitsAll();
    fit.search(
        likelihood,
        comparable ? List.of(WarmStart.from(known, likelihood, sectors, Scratch.NONE)) : List.of(),
        1,
        SUBBANDS.stepsFromNeighbour());
    return fit;
  }

  private Likelihood likelihood(Covariance covariance) {
    return likelihood(covariance, Scratch.NONE);
  }

  private Likelihood likelihood(Covariance covariance, Scratch scratch) {
    return new Likelihood(covariance, model, sectors.beams().size(), separated, scratch);
  }

  /** Serves other beams from the same answer. Each has its former number, or −1 if it is new. */
  public void setSectors(Sectors next, int[] former) {
    List<AmbiguityLoss> before = ambiguities;
    ambiguities =
        Arrays.stream(former).mapToObj(b -> b < 0 ? AmbiguityLoss.NONE : before.get(b)).toList();
    sectors = next;
    model = new SteeringModel(next.array());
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

  /**
   * Fits the covariance that now includes this interval. Returns the number of tracks along which
   * the sources' motion explains all that has changed, or 0.
   */
  public int update(Covariance covariance, IntervalStatistics interval, boolean moving) {
    Decomposition last = decomposition;
    if (!separated.isEmpty()) {
      separated =
          separated.stream()
              .filter(
                  one ->
                      !moving
                          && covariance.holds(one.signature(), one.snapshots(), interval.scratch()))
              .toList();
    }
    refit(covariance, interval, moving);
    if (last == null || !moving || interval.abrupt()) {
      return 0;
    }
    Decomposition next = requireNonNull(decomposition);
    SourceMotion.Measurement measured = SourceMotion.measure(last, next, interval);
    next.setMotion(measured.motion());
    return measured.explainingTracks();
  }

  /** How many of the fit's sources a separation has told it of. */
  public int separatedSources() {
    return separated.size();
  }

  /**
   * Adds what a separation of the present sources has found to the cost. If it could tell any
   * apart, its answer competes with the last one and with fresh starts.
   */
  public void include(List<SeparatedSource> sources, boolean informative) {
    Residuals last = requireNonNull(decomposition).residuals();
    separated = List.copyOf(sources);
    Likelihood likelihood = likelihood(last.likelihood().covariance());
    Residuals followed = Residuals.of(likelihood, last.at());
    if (informative) {
      search(
          likelihood,
          List.of(
              followed,
              InitialGuesses.located(
                  likelihood,
                  Orthogonalization.orthogonal(
                      likelihood.separation().targets(), likelihood.rank(), likelihood.rank()),
                  sectors)),
          false);
    } else {
      decomposition = new Decomposition(followed, sectors);
    }
  }

  /**
   * Predicts the sources for a next interval of this length. Returns whether all strong ones can be
   * predicted that far.
   */
  public boolean predict(int length) {
    Decomposition now = requireNonNull(decomposition);
    now.setMotion(now.motion().forInterval(length));
    return now.motion().predictsAll(now);
  }

  private void refit(Covariance covariance, IntervalStatistics interval, boolean moving) {
    Likelihood likelihood = likelihood(covariance, interval.scratch());
    Decomposition last = decomposition;
    boolean changed = last == null || last.covariance().sources() != covariance.sources();
    double share =
        interval.abrupt()
            ? 1
            : interval.sampleSize().snapshots() / covariance.sampleSize().snapshots();
    scheduler.advance(likelihood, interval.length(), share, changed, moving);
    double count = covariance.sampleSize().snapshots();
    boolean grows = last == null || count > last.covariance().sampleSize().snapshots();
    boolean quick = grows && count < FIT.thoroughFrom();
    if (last == null) {
      search(likelihood, List.of(), quick);
      return;
    }
    // Fits of different sources cannot be compared, so a partial fit is replaced outright.
    boolean partial = !likelihood.fitsAll() || !last.residuals().likelihood().fitsAll();
    if (partial && (changed || scheduler.searchIsDue())) {
      search(likelihood, List.of(), quick);
      return;
    }

    Residuals followed = WarmStart.from(last.residuals(), likelihood, sectors, interval.scratch());
    if (scheduler.stepIsDue()) {
      followed = GaussNewton.minimise(followed, 1).residuals();
      boolean worse = scheduler.stepped(meanLogVariance(followed));
      if (followed.isExact()) {
        ambiguities = noAmbiguities();
      } else if (!partial && (worse || scheduler.searchIsDue())) {
        search(likelihood, List.of(followed), quick);
        return;
      }
    }
    decomposition = new Decomposition(followed, sectors);
  }

  /**
   * A quick search takes one step from one start. So does a search that the budget cannot afford.
   */
  private void search(Likelihood likelihood, List<Residuals> known, boolean quick) {
    boolean thorough = !quick && scheduler.searchIsAffordable();
    search(likelihood, known, thorough ? FIT.starts() : 1, thorough ? FIT.searchSteps() : 1);
  }

  private void search(
      Likelihood likelihood, List<Residuals> known, int freshStarts, int mostSteps) {
    List<Residuals> starts = new ArrayList<>(known);
    starts.addAll(
        likelihood.rank() == 0
            ? List.of(Residuals.of(likelihood, Hypothesis.NONE))
            : new InitialGuesses(likelihood, sectors).best(freshStarts));
    List<ModelSelection.Candidate> candidates = new ArrayList<>();
    int steps = 0;
    for (Residuals start : starts) {
      GaussNewton.Solution solution = GaussNewton.minimise(start, mostSteps);
      steps += solution.steps();
      candidates.add(
          new ModelSelection.Candidate(
              new Decomposition(solution.residuals(), sectors), solution.negativeLogEvidence()));
      if (solution.residuals().isExact()) {
        break;
      }
    }
    ModelSelection choice = ModelSelection.among(candidates);
    scheduler.searched(steps, meanLogVariance(choice.decomposition().residuals()));
    ambiguities = choice.ambiguities();
    decomposition = choice.decomposition();
  }

  /** The mean log variance of the sources' errors. */
  private static double meanLogVariance(Residuals residuals) {
    return ErrorVariances.logNormalizer(residuals)
        / residuals.likelihood().sensors()
        / Math.max(1, residuals.at().size());
  }

  /** Null before the first update. */
  public @Nullable State state() {
    if (decomposition == null) {
      return null;
    }
    Hypothesis at = decomposition.residuals().at();
    return new State(
        at.mixing(),
        List.of(at.directions()),
        at.own(),
        at.shared(),
        ambiguities,
        scheduler.state(),
        decomposition.motion().state(),
        separated);
  }

  /** The covariance is that of the last update. */
  public void restore(State state, Covariance covariance) {
    separated = state.separated;
    Hypothesis at =
        new Hypothesis(
            Buffers.checked(state.mixing, 2 * covariance.sources()),
            state.directions.toArray(Direction[]::new),
            state.ownVariances,
            state.sharedVariance);
    decomposition = new Decomposition(Residuals.of(likelihood(covariance), at), sectors);
    decomposition.setMotion(SourceMotion.restored(state.motion, model.angles()));
    Buffers.checked(state.ambiguities.size(), sectors.beams().size());
    ambiguities = state.ambiguities;
    scheduler.restore(state.scheduler);
  }
}
