package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One way to separate a covariance into sources and the sensors' errors. All beams share it. */
public final class Decomposition {
  private final Residuals residuals;
  private final Manifold array;
  private final List<SourceComponent> sources = new ArrayList<>();
  private final double[][] unfitted;
  private final List<BeamSources> beams = new ArrayList<>();
  private SourceMotion motion = SourceMotion.NONE;
  private @Nullable List<double[][]> uncertainty;

  Decomposition(Residuals residuals, Sectors sectors) {
    this.residuals = residuals;
    array = sectors.array();
    Hypothesis at = residuals.at();
    int rank = residuals.likelihood().rank();
    unfitted =
        at.size() == rank
            ? new double[0][]
            : Arrays.copyOfRange(
                Orthogonalization.orthogonal(at.mixing(), rank, rank), at.size(), rank);
    for (int k = 0; k < at.size(); k++) {
      sources.add(source(at.mixing()[k], at.directions()[k]));
    }
    for (double[] t : unfitted) {
      sources.add(source(t, null));
    }
    List<double[]> odds = new ArrayList<>();
    for (Manifold beam : sectors.beams()) {
      odds.add(odds(beam));
    }
    for (int beam = 0; beam < odds.size(); beam++) {
      beams.add(new BeamSources(this, sectors.beams().get(beam), SectorOdds.unclaimed(odds, beam)));
    }
  }

  private SourceComponent source(double[] t, @Nullable Direction direction) {
    Likelihood likelihood = residuals.likelihood();
    double amplitude = Math.sqrt(covariance().noise() / energy(t));
    return new SourceComponent(
        scale(combine(likelihood.factor(), t), amplitude),
        likelihood.filterOf(t),
        direction,
        false);
  }

  /** Each fitted source's log odds of this beam's sector. */
  private double[] odds(Manifold beam) {
    double[] odds = new double[residuals.at().size()];
    for (int k = 0; k < odds.length; k++) {
      Direction direction = beam.grid().folded(residuals.at().directions()[k]);
      odds[k] =
          mayBeNoise(k, beam)
              ? SectorOdds.NONE
              : SectorOdds.of(beam, sources.get(k).signature(), direction, residuals.misfitOf(k));
    }
    return odds;
  }

  /**
   * Noise that is unequal or coupled has eigenvectors too. So the fainter a source is, the more
   * like a wave it must be, apart from its sampling errors. Scattering within the sector is no
   * fault.
   */
  private boolean mayBeNoise(int k, Manifold beam) {
    double[] signature = sources.get(k).signature();
    double snr = energy(signature) / covariance().noise();
    double sampling =
        Math.min(
            BeamSources.HALF_POWER / 2,
            residuals.likelihood().samplingVariance(residuals.at().mixing()[k]));
    return residuals.misfitOf(k) > 2 * sampling + snr / SELECTION.clearSnr()
        && beam.subspace().misfitBound(signature) > sampling;
  }

  Residuals residuals() {
    return residuals;
  }

  SourceMotion motion() {
    return motion;
  }

  void setMotion(SourceMotion known) {
    motion = known;
  }

  /** The fitted ones first. None is marked as wanted. */
  public List<SourceComponent> sources() {
    return sources;
  }

  /** Whether plane waves explain all but the noise, so that nothing can improve on them. */
  public boolean isExact() {
    return residuals.isExact();
  }

  /** The columns of T that are not fitted. */
  double[][] unfitted() {
    return unfitted;
  }

  /**
   * The covariance of each fitted t, or none if that cannot be told. Worked out once, since every
   * beam's status needs it.
   */
  List<double[][]> uncertainty() {
    if (uncertainty == null) {
      uncertainty = new ArrayList<>();
      Linearization linear = new Linearization(residuals);
      int unknowns = linear.gradient().length;
      ParameterCovariance parameters =
          unknowns == 0 ? null : ParameterCovariance.of(linear.hessian(), unknowns);
      for (int k = 0; parameters != null && k < residuals.at().size(); k++) {
        uncertainty.add(linear.covariance(parameters, k));
      }
    }
    return uncertainty;
  }

  /** The user expects a source in each sector. */
  double logPrior() {
    return beams.stream().mapToDouble(BeamSources::logPrior).sum();
  }

  public Covariance covariance() {
    return residuals.likelihood().covariance();
  }

  /** As each beam sees it. */
  public List<BeamSources> beams() {
    return Collections.unmodifiableList(beams);
  }

  /**
   * Whether the sources' outputs were uncorrelated in an interval. Then their powers may have
   * changed, but they have not moved into one another's vectors.
   */
  public boolean keptApart(IntervalStatistics interval) {
    double chance =
        1 / interval.sampleSize().independentSignal()
            + 1 / covariance().sampleSize().independentSignal();
    double[] powers = new double[sources.size()];
    for (int k = 0; k < powers.length; k++) {
      double[] filter = sources.get(k).filter();
      powers[k] = Math.max(1, interval.cachedPower(filter));
      for (int j = 0; j < k; j++) {
        double[] other = sources.get(j).filter();
        Complex shared =
            dot(other, interval.cachedCorrelation(filter))
                .minus(covariance().noiseProduct(other, filter));
        double louder = Math.max(powers[k], powers[j]);
        if (shared.power()
            > SELECTION.correlationMargin() * FalseAlarm.threshold(1) * chance * louder * louder) {
          return false;
        }
      }
    }
    return true;
  }

  /** Every source that has a direction. Where there are too many to fit, they are MUSIC's. */
  public List<SourceComponent> located() {
    return unfitted.length == 0
        ? List.copyOf(sources)
        : Music.of(covariance()).components(covariance(), array);
  }

  /**
   * Whether there are more sources than the fit takes. {@link #located} then has to scan all
   * directions.
   */
  public boolean isCrowded() {
    return unfitted.length > 0;
  }

  /**
   * Each sensor's whole response, h + g with the array file's phases, given the waves that are
   * heard. A lone one's own errors cannot be told from the sensors', so they count too. Null
   * without any.
   */
  public double @Nullable [] responses(List<double[]> heard) {
    if (heard.isEmpty() || residuals.at().size() == 0) {
      return null;
    }
    SteeringModel model = residuals.likelihood().model();
    double[] sizes = residuals.responses();
    if (heard.size() == 1) {
      int lone =
          IntStream.range(0, residuals.at().size())
              .boxed()
              .min(
                  Comparator.comparingDouble(k -> misfit(sources.get(k).signature(), heard.get(0))))
              .orElseThrow();
      sizes = residuals.aligned(lone);
    }
    return product(model.phases(), sizes);
  }

  /** The same, given all that it has fitted. */
  public double @Nullable [] responses() {
    return responses(sources.stream().map(SourceComponent::signature).toList());
  }
}
