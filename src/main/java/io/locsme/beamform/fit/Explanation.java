package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.track.Chance;
import io.locsme.beamform.track.Covariance;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A decomposition as one beam sees it: which sources are wanted, and how to null the rest. */
public final class Explanation {
  /** Any source with these log odds of the sector is wanted, beside the likeliest. */
  static final double LIKELY = 1;

  /** The misfit between a wave and another at the edge of its main beam. */
  public static final double HALF_POWER = 0.5;

  /** Beyond this misfit, which errors of 45 % and 25° leave, a source's direction means little. */
  public static final double POOR_FIT = 0.3;

  private final Decomposition whole;
  private final Residuals residuals;
  private final Covariance covariance;
  private final double[] presumed;
  private final List<Source> sources = new ArrayList<>();
  private final double bestOdds;
  private final Nulling nulling;

  /** The odds are each fitted source's, of this sector. */
  Explanation(Decomposition whole, Manifold manifold, double[] odds) {
    this.whole = whole;
    residuals = whole.residuals();
    covariance = whole.covariance();
    presumed = manifold.subspace().presumed();
    bestOdds = Arrays.stream(odds).max().orElse(Double.NEGATIVE_INFINITY);
    double least = Math.max(-SectorOdds.PRIOR, Math.min(LIKELY, bestOdds));
    double bestMatch =
        IntStream.range(0, odds.length)
            .filter(k -> odds[k] >= least)
            .mapToDouble(k -> 1 - residuals.misfitOf(k))
            .max()
            .orElse(1);
    for (Source source : whole.sources()) {
      int k = sources.size();
      Direction direction = source.direction();
      if (direction != null) {
        // Beside a clear wave, what matches its own under half as well is some receiver's artefact.
        boolean wanted = odds[k] >= least && 1 - residuals.misfitOf(k) >= bestMatch / 2;
        sources.add(source.seenAs(manifold.grid().folded(direction), wanted));
      } else {
        // Within the half-power beam of a wanted source it is that source's own track or spread.
        sources.add(
            source.seenAs(
                null,
                wanted().stream()
                    .anyMatch(near -> misfit(near.signature(), source.signature()) < HALF_POWER)));
      }
    }
    nulling = new Nulling(covariance, interferers());
  }

  /** The weights toward the wanted sources, or toward the centre of an empty sector. */
  double[] weights() {
    double[] steering = steering();
    return nulling.solve(steering == null ? presumed : steering);
  }

  /** The log prior of this explanation: the user expects a source in the sector. */
  double logPrior() {
    return SectorOdds.logSum(Math.min(bestOdds, SectorOdds.PRIOR), -SectorOdds.PRIOR);
  }

  public Covariance covariance() {
    return covariance;
  }

  public List<Source> sources() {
    return List.copyOf(sources);
  }

  public List<Source> wanted() {
    return sources.stream().filter(Source::wanted).toList();
  }

  public List<Source> interferers() {
    return sources.stream().filter(source -> !source.wanted()).toList();
  }

  /** Whether the source that is most like this vector is a wanted one. */
  public boolean wants(double[] wave) {
    return sources.stream()
        .min(Comparator.comparingDouble(source -> misfit(source.signature(), wave)))
        .filter(source -> source.wanted() && misfit(source.signature(), wave) < HALF_POWER)
        .isPresent();
  }

  /** The weights that null the interferers. */
  public Nulling nulling() {
    return nulling;
  }

  /**
   * The unit steering vector that gives the most of the wanted sources, or null if there are none.
   * As much of each one's own error is left out as noise explains.
   */
  public double @Nullable [] steering() {
    double[][] wanted =
        IntStream.range(0, residuals.at().size())
            .filter(k -> sources.get(k).wanted())
            .mapToObj(this::denoised)
            .toArray(double[][]::new);
    if (wanted.length <= 1) {
      return wanted.length == 0 ? null : unit(wanted[0]);
    }
    double[][] ratios =
        Arrays.stream(wanted)
            .map(b -> coordinates(wanted, nulling.solve(b)))
            .toArray(double[][]::new);
    return unit(combine(wanted, HermitianEigen.of(ratios).vectors()[0]));
  }

  private double[] denoised(int k) {
    double[] t = residuals.at().mixing()[k];
    double[] own = residuals.own(k);
    double noisy =
        Chance.share(covariance.freedom() * residuals.likelihood().chance(t), energy(own));
    double[] aligned = difference(residuals.aligned(k), scaled(own, noisy));
    return scaled(product(residuals.phasors(k), aligned), 1 / Math.sqrt(energy(t)));
  }

  /** The power that the weights w pass of some sources. */
  public static double power(List<Source> sources, double[] w) {
    return sources.stream().mapToDouble(source -> dot(w, source.signature()).power()).sum();
  }

  /** The interference that is expected to pass w unseen, since the fit is unsure of T. */
  public double hiddenLeak(double[] w) {
    Hypothesis at = residuals.at();
    Linearization linear = whole.uncertainty().linear();
    Spread spread = whole.uncertainty().spread();
    double[][] unfitted = whole.unfitted();
    double chance = covariance.power(w) / residuals.likelihood().count();
    if (spread == null) {
      return chance * interferers().size();
    }
    double[] gains = coordinates(residuals.likelihood().factor(), w);
    double leak = chance * unfitted.length;
    for (int k = 0; k < at.size(); k++) {
      double weakness = energy(at.mixing()[k]);
      if (sources.get(k).wanted()) {
        for (double[] t : unfitted) {
          leak +=
              dot(w, sources.get(k).signature()).power()
                  * linear.variance(spread.inverse(), k, t)
                  / weakness;
        }
      } else {
        leak += covariance.noise() * linear.variance(spread.inverse(), k, gains) / weakness;
      }
    }
    return leak;
  }
}
