package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Where the sources of a narrowband recording are, so that a sector can be chosen. */
public final class SourceSurvey {
  private static final int MOST_SOURCES = 8;
  private static final int SCRAMBLES = 15;

  /** Two directions whose unit vectors share this much are one wave. */
  private static final double ALIAS = 0.98;

  /**
   * One source.
   *
   * @param levelDb relative to the strongest
   * @param fit from 0 to 1: how like a wave from that direction the data are
   * @param chance the fit that the best direction gets with such data by chance
   */
  public record Source(Direction direction, double levelDb, double fit, double chance) {}

  private SourceSurvey() {}

  /** MUSIC. The sensors are {@code re, im} pairs. */
  public static List<Source> narrowband(double[][] given, Manifold manifold) {
    double[][] sensors = withoutOffsets(given, manifold);
    int count = sensors.length;
    double[][] covariance = new double[count][];
    Arrays.parallelSetAll(
        covariance,
        m ->
            scaled(
                conjugated(ComplexVectors.coordinates(sensors, sensors[m])),
                2.0 / sensors[m].length));
    HermitianEigen eigen = HermitianEigen.of(covariance);
    double[] values = eigen.values();
    double spread = 1 + Math.sqrt(2.0 * count / sensors[0].length);
    double floor = Math.max(values[count <= 4 ? count - 1 : 2 * count / 3], 1e-9 * values[0]);
    int sources =
        (int)
            Math.min(
                MOST_SOURCES,
                Arrays.stream(values).filter(value -> value > 4 * spread * spread * floor).count());
    if (sources == 0) {
      return List.of();
    }
    double[][] modes = Arrays.copyOf(eigen.vectors(), sources);
    ToDoubleFunction<double[]> misfit = d -> 1 - energy(ComplexVectors.coordinates(modes, d));
    double chance = chance(modes, manifold);
    List<Source> found = new ArrayList<>();
    List<double[]> distinct = new ArrayList<>();
    for (Wave coarse : manifold.grid().minima(misfit, 0.7)) {
      if (distinct.size() == sources) {
        break;
      }
      Wave wave = manifold.grid().refine(coarse, misfit, 3);
      // An alias is listed, since it may be the true direction, but it accounts for no more modes.
      if (distinct.stream().noneMatch(known -> dot(known, wave.vector()).power() > ALIAS)) {
        distinct.add(wave.vector());
      }
      double inverse =
          IntStream.range(0, sources)
              .mapToDouble(k -> dot(modes[k], wave.vector()).power() / values[k])
              .sum();
      found.add(
          new Source(
              wave.direction().normalized(), -10 * Math.log10(inverse), 1 - wave.misfit(), chance));
    }
    return relative(found);
  }

  /** The mean stays if it is a wave, and no offset that all channels share: a carrier at 0 Hz. */
  private static double[][] withoutOffsets(double[][] sensors, Manifold manifold) {
    double[][] centred =
        Arrays.stream(sensors).map(ChannelSurvey::centred).toArray(double[][]::new);
    double[] mean = new double[2 * sensors.length];
    Arrays.setAll(mean, i -> sensors[i / 2][i % 2] - centred[i / 2][i % 2]);
    boolean carrier =
        ComplexVectors.misfit(mean, ComplexVectors.ones(sensors.length)) > 1 - ALIAS
            && manifold.grid().locate(mean).misfit() < 1 - ALIAS;
    return carrier ? sensors : centred;
  }

  private static double[] conjugated(double[] v) {
    return IntStream.range(0, v.length).mapToDouble(i -> i % 2 == 0 ? v[i] : -v[i]).toArray();
  }

  /** The fit that the best direction typically gets once each sensor's phase is made random. */
  private static double chance(double[][] modes, Manifold manifold) {
    Random random = new Random(0);
    double[] fits = new double[SCRAMBLES];
    for (int trial = 0; trial < fits.length; trial++) {
      double[] turns = new double[modes[0].length];
      for (int m = 0; m < turns.length / 2; m++) {
        ComplexVectors.set(turns, m, Complex.phasor(2 * Math.PI * random.nextDouble()));
      }
      double[][] scrambled =
          Arrays.stream(modes).map(u -> ComplexVectors.product(turns, u)).toArray(double[][]::new);
      fits[trial] =
          Arrays.stream(manifold.grid().vectors())
              .mapToDouble(d -> energy(ComplexVectors.coordinates(scrambled, d)))
              .max()
              .orElseThrow();
    }
    Arrays.sort(fits);
    return fits[fits.length / 2];
  }

  private static List<Source> relative(List<Source> found) {
    double top = found.stream().mapToDouble(Source::levelDb).max().orElse(0);
    return found.stream()
        .map(s -> new Source(s.direction(), s.levelDb() - top, s.fit(), s.chance()))
        .sorted(Comparator.comparingDouble(s -> -s.levelDb()))
        .toList();
  }
}
