package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.normalize;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.array.Wave;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Hypotheses to start from: rotations of F that line its columns up with MUSIC's peaks. */
final class InitialGuesses {

  private final Likelihood likelihood;
  private final ScanGrid grid;
  private final List<Wave> peaks = new ArrayList<>();

  /** The columns of F, as coordinates in the span of the sources. */
  private final double[][] factor;

  /** The grid's waves likewise, and the peaks. */
  private final double[][] gridInSpan;

  private final double[][] peaksInSpan;

  /** MUSIC's misfit at each point of the grid. */
  private final double[] spectrum;

  private record Start(double[][] rotation, List<Wave> waves, double cost) {
    boolean isLike(Start other) {
      return waves.stream()
          .allMatch(
              wave -> other.waves.stream().anyMatch(same -> InitialGuesses.isLike(wave, same)));
    }
  }

  InitialGuesses(Likelihood likelihood, Sectors sectors) {
    this.likelihood = likelihood;
    Music music = Music.of(likelihood.covariance());
    grid = sectors.array().grid();
    factor = Products.adjointTimes(music.span(), likelihood.factor(), Scratch.NONE);
    gridInSpan = Products.adjointTimes(music.span(), grid.vectors(), Scratch.NONE);
    spectrum = new double[gridInSpan.length];
    for (int point = 0; point < spectrum.length; point++) {
      spectrum[point] = 1 - energy(gridInSpan[point]);
    }
    List<Wave> minima = grid.minima(spectrum, 1);
    Stream<Wave> chosen =
        likelihood.fitsAll()
            ? minima.stream().limit(likelihood.rank() + 1)
            : mostImportant(minima, sectors.beams());
    chosen.forEach(peak -> peaks.add(grid.refine(peak, music::misfit, FIT.refiningRounds())));
    if (likelihood.fitsAll()) {
      // Of several sectors, those that hold a peak need no second, and the subsets must stay few.
      boolean several = sectors.beams().size() > 1;
      sectors.beams().stream()
          .map(beam -> beam.subspace().best(music::misfit))
          .filter(wave -> !several || peaks.stream().noneMatch(peak -> isLike(peak, wave)))
          .sorted(Comparator.comparingDouble(Wave::misfit))
          .limit(1)
          .forEach(
              inSector -> {
                peaks.removeIf(
                    peak -> misfit(peak.vector(), inSector.vector()) < FIT.startMisfit());
                peaks.add(inSector);
              });
    }
    peaksInSpan = new double[peaks.size()][];
    Arrays.setAll(peaksInSpan, k -> coordinates(music.span(), peaks.get(k).vector()));
  }

  /**
   * Where not all sources can be fitted: those in the sector, and then the faintest, since a strong
   * one is told from the wanted by its power alone.
   */
  private Stream<Wave> mostImportant(List<Wave> minima, List<Manifold> beams) {
    ToDoubleFunction<Wave> inverseSnr = peak -> energy(likelihood.mixingOf(peak.vector()));
    List<Wave> waves =
        minima.stream()
            .limit(likelihood.rank())
            .filter(peak -> peak.misfit() < BeamSources.HALF_POWER)
            .sorted(Comparator.comparingDouble(inverseSnr))
            .toList();
    Set<Wave> chosen = new LinkedHashSet<>();
    for (Manifold beam : beams.size() > 1 ? beams : List.<Manifold>of()) {
      waves.stream() // first one for each beam, so that none is crowded out
          .filter(peak -> offSector(peak, beam) < BeamSources.HALF_POWER)
          .min(Comparator.comparingDouble(peak -> offSector(peak, beam)))
          .ifPresent(chosen::add);
    }
    waves.stream()
        .filter(
            peak -> beams.stream().anyMatch(beam -> offSector(peak, beam) < BeamSources.HALF_POWER))
        .forEach(chosen::add);
    for (int k = waves.size() - 1; k >= 0; k--) {
      chosen.add(waves.get(k));
    }
    return chosen.stream().limit(likelihood.fitted());
  }

  private static double offSector(Wave wave, Manifold beam) {
    return beam.subspace().nearest(wave.vector()).misfit();
  }

  private static boolean isLike(Wave a, Wave b) {
    return 1 - dotPower(a.vector(), b.vector()) < FIT.sameStart();
  }

  /** The most promising first. There is one alone where not all sources are fitted. */
  List<Residuals> best(int most) {
    int size = likelihood.fitted();
    double[][] mixing = new double[peaks.size()][];
    Arrays.setAll(mixing, k -> likelihood.mixingOf(peaks.get(k).vector()));
    List<Start> all = new ArrayList<>();
    for (int subset = 0; subset < 1 << peaks.size(); subset++) {
      int count = Integer.bitCount(subset);
      boolean serves =
          likelihood.fitsAll()
              ? count == size || count == size - 1 || count == 0
              : count == peaks.size();
      if (serves) {
        all.add(start(mixing, subset));
      }
    }
    all.sort(Comparator.comparingDouble(Start::cost));
    List<Start> distinct = new ArrayList<>();
    for (Start start : all) {
      if (distinct.size() < most
          && distinct.stream().noneMatch(known -> known.isLike(start) && start.isLike(known))) {
        distinct.add(start);
      }
    }
    return distinct.stream()
        .map(
            start ->
                aligned(
                    likelihood,
                    start.rotation(),
                    start.waves().stream().map(Wave::direction).toArray(Direction[]::new)))
        .toList();
  }

  /** From some of the peaks, which have these columns of T. */
  private Start start(double[][] mixing, int subset) {
    double[][] chosen = new double[Integer.bitCount(subset)][];
    for (int left = subset, k = 0; left != 0; left &= left - 1) {
      chosen[k++] = mixing[Integer.numberOfTrailingZeros(left)];
    }
    double[][] rotation =
        Orthogonalization.orthogonal(chosen, likelihood.fitted(), likelihood.rank());
    List<Wave> waves = new ArrayList<>();
    double cost = 1;
    for (double[] t : rotation) {
      double[] column = combine(factor, t);
      double power = energy(column);
      Wave wave = nearest(normalize(column));
      waves.add(wave);
      cost *= (wave.misfit() + FIT.startMisfit()) * power;
    }
    return new Start(rotation, waves, cost);
  }

  /**
   * The wave that is most like a unit vector in the span. No wave fits it better than it fits the
   * span, so after the peaks few points are left to try.
   */
  private Wave nearest(double[] target) {
    int peak = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k != peaksInSpan.length; k++) {
      double left = 1 - dotPower(peaksInSpan[k], target);
      if (left < least) {
        least = left;
        peak = k;
      }
    }
    int best = peak < 0 ? 0 : -1;
    for (int point = 0; point < spectrum.length; point++) {
      double left = spectrum[point] < least ? 1 - dotPower(gridInSpan[point], target) : least;
      if (left < least) {
        least = left;
        best = point;
      }
    }
    return best < 0
        ? new Wave(peaks.get(peak).direction(), peaks.get(peak).vector(), Math.max(0, least))
        : new Wave(grid.direction(best), grid.vectors()[best], Math.max(0, least));
  }

  /** The hypothesis that each column comes from the direction that is most like it. */
  static Residuals located(Likelihood likelihood, double[][] columns, Sectors sectors) {
    Direction[] directions = new Direction[columns.length];
    for (int k = 0; k < directions.length; k++) {
      directions[k] =
          sectors.array().grid().locate(combine(likelihood.factor(), columns[k])).direction();
    }
    return aligned(likelihood, columns, directions);
  }

  /** Scales each column so that Ft is nearest to its plane wave. */
  static Residuals aligned(Likelihood likelihood, double[][] rotation, Direction[] directions) {
    SteeringModel model = likelihood.model();
    SteeringModel.Phases[] phases = model.at(directions);
    double[][] mixing = new double[rotation.length][];
    for (int k = 0; k < mixing.length; k++) {
      double[] column = combine(likelihood.factor(), rotation[k]);
      Complex match = dot(column, product(phases[k].phasors(), model.gains()));
      // A column that is unlike its wave must not vanish, since the cost holds log ‖t‖.
      Complex usable =
          match.power() > FIT.startMisfit() * energy(column)
              ? match
              : new Complex(Math.sqrt(energy(column)), 0);
      mixing[k] = scaled(rotation[k], usable.times(1 / energy(column)));
    }
    return ErrorVariances.guessed(likelihood, mixing, directions, phases);
  }
}
