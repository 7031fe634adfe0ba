package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.normalize;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A decomposition as one beam sees it: which sources are wanted, and which are interferers. */
public final class BeamSources {

  /** The misfit between a wave and another at the edge of its main beam. */
  public static final double HALF_POWER = 0.5;

  /** Beyond this misfit, which errors of 45 % and 25° leave, a source's direction means little. */
  public static final double POOR_FIT = 0.3;

  private final Decomposition whole;
  private final Residuals residuals;
  private final Covariance covariance;
  private final Manifold manifold;
  private final List<SourceComponent> sources = new ArrayList<>();
  private final double bestOdds;
  private final List<SourceComponent> wanted = new ArrayList<>();
  private final List<SourceComponent> interferers = new ArrayList<>();
  private @Nullable NullSteering nulling;
  private @Nullable Located located;
  private @Nullable MeanComponents meanParts;

  private record Located(SourceComponent source, Wave wave) {}

  /** The odds are each fitted source's, of this sector. */
  BeamSources(Decomposition whole, Manifold manifold, double[] odds) {
    this.whole = whole;
    residuals = whole.residuals();
    covariance = whole.covariance();
    this.manifold = manifold;
    double best = Double.NEGATIVE_INFINITY;
    for (double value : odds) {
      best = Math.max(best, value);
    }
    bestOdds = best;
    double least = Math.max(-SELECTION.sectorPrior(), Math.min(SELECTION.likelyOdds(), bestOdds));
    double[] matches = new double[odds.length];
    double bestMatch = 0;
    for (int k = 0; k < odds.length; k++) {
      boolean likely = odds[k] == bestOdds || residuals.misfitOf(k) < POOR_FIT;
      matches[k] = odds[k] >= least && likely ? 1 - residuals.misfitOf(k) : -1;
      bestMatch = Math.max(bestMatch, matches[k]);
    }
    for (SourceComponent source : whole.sources()) {
      Direction direction = source.direction();
      // Beside a clear wave, what matches its own under half as well is some receiver's artefact.
      SourceComponent seen =
          direction == null
              ? source.classified(null, isNearWanted(source))
              : source.classified(
                  manifold.grid().folded(direction), matches[sources.size()] >= bestMatch / 2);
      sources.add(seen);
      (seen.wanted() ? wanted : interferers).add(seen);
    }
  }

  /** Within the half-power beam of a wanted source it is that source's own track or spread. */
  private boolean isNearWanted(SourceComponent source) {
    return wanted.stream()
        .anyMatch(near -> misfit(near.signature(), source.signature()) < HALF_POWER);
  }

  /** The weights toward the wanted sources, or toward the centre of an empty sector. */
  double[] weights() {
    double[] steering = steering();
    return nulling().solve(steering == null ? manifold.subspace().presumed() : steering);
  }

  /** The log prior of this decomposition: the user expects a source in the sector. */
  double logPrior() {
    return SectorOdds.logSum(Math.min(bestOdds, SELECTION.sectorPrior()), -SELECTION.sectorPrior());
  }

  public Covariance covariance() {
    return covariance;
  }

  /** Callers must not change it. */
  public List<SourceComponent> wanted() {
    return wanted;
  }

  /** Callers must not change it. */
  public List<SourceComponent> interferers() {
    return interferers;
  }

  /**
   * The interferers as they are expected in the next interval. One that moves comes with the
   * derivatives of its vector.
   */
  public List<SourceComponent> expected() {
    List<SourceComponent> expected = new ArrayList<>();
    for (int k = 0; k < sources.size(); k++) {
      if (!sources.get(k).wanted()) {
        whole.motion().expect(residuals, k, sources.get(k), expected);
      }
    }
    return expected;
  }

  /** The wanted source of which these weights pass the most, if there is any. */
  public @Nullable SourceComponent followed(double[] w) {
    SourceComponent followed = null;
    double most = -1;
    for (SourceComponent source : wanted) {
      double power = dotPower(w, source.signature());
      followed = power > most ? source : followed;
      most = Math.max(most, power);
    }
    return followed;
  }

  /**
   * Where in or near the sector a source is, apart from any echo. The last answer is kept for the
   * next status.
   */
  public Wave locate(SourceComponent source) {
    if (located == null || !source.equals(located.source())) {
      Wave wave = manifold.grid().locateInSector(source.signature());
      List<Wave> paths = Propagation.of(manifold, source.signature(), wave).paths();
      located =
          new Located(
              source,
              paths.stream().filter(manifold.subspace()::contains).findFirst().orElse(wave));
    }
    return located.wave();
  }

  /**
   * The parts of the mean that the covariance is taken about. They are kept for the statuses, so
   * callers must not change them.
   */
  public MeanComponents partsOf(double[] mean) {
    if (meanParts == null) {
      meanParts = MeanComponents.of(mean, this, manifold);
    }
    return meanParts;
  }

  /** Whether the source that is most like this vector is a wanted one. */
  public boolean wants(double[] wave) {
    double least = HALF_POWER;
    boolean wants = false;
    for (SourceComponent source : sources) {
      double apart = misfit(source.signature(), wave);
      wants = apart < least ? source.wanted() : wants;
      least = Math.min(least, apart);
    }
    return wants;
  }

  /** The weights that null the interferers. */
  public NullSteering nulling() {
    if (nulling == null) {
      nulling = new NullSteering(covariance, interferers);
    }
    return nulling;
  }

  /**
   * The unit steering vector that gives the most of the wanted sources, or null if there are none.
   */
  public double @Nullable [] steering() {
    List<double[]> waves = new ArrayList<>();
    for (int k = 0; k < residuals.at().size(); k++) {
      if (sources.get(k).wanted()) {
        waves.add(denoised(k));
      }
    }
    return waves.isEmpty()
        ? null
        : normalize(waves.size() == 1 ? waves.get(0) : best(waves.toArray(double[][]::new)));
  }

  /**
   * Source k's vector, shrunk toward its plane wave by as much as noise explains of the difference.
   * That gains 0.1 dB for a faint source.
   */
  private double[] denoised(int k) {
    double[] t = residuals.at().mixing()[k];
    double noisy =
        FalseAlarm.shrinkage(
            covariance.noiseDimensions() * residuals.likelihood().samplingVariance(t),
            residuals.ownEnergy(k));
    double[] aligned = scaled(residuals.aligned(k), 1 - noisy);
    addScaled(aligned, noisy, residuals.responses());
    return scale(product(residuals.phasors(k), aligned, aligned), 1 / Math.sqrt(energy(t)));
  }

  private double[] best(double[][] waves) {
    double[][] ratios = new double[waves.length][];
    Arrays.setAll(ratios, k -> coordinates(waves, nulling().solve(waves[k])));
    return combine(waves, HermitianEigen.of(ratios).vectors()[0]);
  }

  /** The power that the weights w pass of some sources. */
  public static double power(List<SourceComponent> sources, double[] w) {
    double power = 0;
    for (SourceComponent source : sources) {
      power += dotPower(w, source.signature());
    }
    return power;
  }

  /** The interference that is expected to pass w unseen, because of the errors in the fit's T. */
  public double hiddenLeak(double[] w) {
    Hypothesis at = residuals.at();
    List<double[][]> uncertainty = whole.uncertainty();
    double[][] unfitted = whole.unfitted();
    double samplingVariance = covariance.power(w) / residuals.likelihood().count();
    if (uncertainty.isEmpty()) {
      return samplingVariance * interferers().size();
    }
    double[] gains = coordinates(residuals.likelihood().factor(), w);
    double leak = samplingVariance * unfitted.length;
    for (int k = 0; k < at.size(); k++) {
      double inverseSnr = energy(at.mixing()[k]);
      if (sources.get(k).wanted()) {
        for (double[] t : unfitted) {
          leak +=
              dotPower(w, sources.get(k).signature())
                  * variance(uncertainty.get(k), t)
                  / inverseSnr;
        }
      } else {
        leak += hiddenLeak(k, gains);
      }
    }
    return leak;
  }

  /** The part of that which comes from one fitted interferer. */
  public double hiddenLeak(SourceComponent interferer, double[] w) {
    return whole.uncertainty().isEmpty()
        ? covariance.power(w) / residuals.likelihood().count()
        : hiddenLeak(sources.indexOf(interferer), coordinates(residuals.likelihood().factor(), w));
  }

  private double hiddenLeak(int k, double[] gains) {
    return covariance.noise()
        * variance(whole.uncertainty().get(k), gains)
        / energy(residuals.at().mixing()[k]);
  }

  /** That of vᴴt. */
  private static double variance(double[][] covarianceOfT, double[] v) {
    return Math.max(0, realDot(v, combine(covarianceOfT, v)));
  }
}
