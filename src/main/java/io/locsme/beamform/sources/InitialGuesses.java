package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.array.Wave;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Hypotheses to start from: rotations of F that line its columns up with MUSIC's peaks. */
final class InitialGuesses {

  private final Likelihood likelihood;
  private final Music music;
  private final List<Candidate> candidates = new ArrayList<>();
  private final List<Wave> peaks = new ArrayList<>();

  /** A direction, with its wave's coordinates in the span of the sources. */
  private record Candidate(Wave wave, double[] coordinates) {}

  private record Start(double[][] rotation, List<Wave> waves, double cost) {
    boolean isLike(Start other) {
      return waves.stream()
          .allMatch(
              wave -> other.waves.stream().anyMatch(same -> InitialGuesses.isLike(wave, same)));
    }
  }

  InitialGuesses(Likelihood likelihood, Sectors sectors) {
    this.likelihood = likelihood;
    music = Music.of(likelihood.covariance());
    ScanGrid grid = sectors.array().grid();
    double[] spectrum = new double[grid.vectors().length];
    for (int point = 0; point < spectrum.length; point++) {
      double[] inSpan = coordinates(music.span(), grid.vectors()[point]);
      spectrum[point] = 1 - energy(inSpan);
      candidates.add(
          new Candidate(
              new Wave(grid.direction(point), grid.vectors()[point], spectrum[point]), inSpan));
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
    peaks.forEach(
        peak -> candidates.add(new Candidate(peak, coordinates(music.span(), peak.vector()))));
    candidates.sort(Comparator.comparingDouble(candidate -> candidate.wave().misfit()));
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
    return misfit(a.vector(), b.vector()) < FIT.sameStart();
  }

  /** The most promising first. There is one alone where not all sources are fitted. */
  List<Residuals> best(int most) {
    int size = likelihood.fitted();
    List<Start> all = new ArrayList<>();
    for (int subset = 0; subset < 1 << peaks.size(); subset++) {
      int count = Integer.bitCount(subset);
      boolean serves =
          likelihood.fitsAll()
              ? count == size || count == size - 1 || count == 0
              : count == peaks.size();
      if (serves) {
        all.add(start(subset));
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

  private Start start(int subset) {
    double[][] chosen =
        IntStream.range(0, peaks.size())
            .filter(peak -> (subset >> peak & 1) == 1)
            .mapToObj(peak -> likelihood.mixingOf(peaks.get(peak).vector()))
            .toArray(double[][]::new);
    double[][] rotation =
        Orthogonalization.orthogonal(chosen, likelihood.fitted(), likelihood.rank());
    List<Wave> waves = new ArrayList<>();
    double cost = 1;
    for (double[] t : rotation) {
      double[] column = combine(likelihood.factor(), t);
      Wave wave = nearest(column);
      waves.add(wave);
      cost *= (wave.misfit() + FIT.startMisfit()) * energy(column);
    }
    return new Start(rotation, waves, cost);
  }

  /** The wave that is most like a vector in the span. No wave fits it better than it fits that. */
  Wave nearest(double[] column) {
    double[] target = unit(coordinates(music.span(), column));
    Wave best = candidates.get(0).wave();
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < candidates.size() && candidates.get(i).wave().misfit() < least; i++) {
      double left = 1 - dotPower(candidates.get(i).coordinates(), target);
      if (left < least) {
        least = left;
        best = candidates.get(i).wave();
      }
    }
    return new Wave(best.direction(), best.vector(), Math.max(0, least));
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
    double[][] mixing = new double[rotation.length][];
    for (int k = 0; k < mixing.length; k++) {
      double[] column = combine(likelihood.factor(), rotation[k]);
      Complex match = dot(column, product(model.phasors(directions[k]), model.gains()));
      // A column that is unlike its wave must not vanish, since the cost holds log ‖t‖.
      Complex usable =
          match.power() > FIT.startMisfit() * energy(column)
              ? match
              : new Complex(Math.sqrt(energy(column)), 0);
      mixing[k] = scaled(rotation[k], usable.times(1 / energy(column)));
    }
    return ErrorVariances.guessed(likelihood, mixing, directions);
  }
}
