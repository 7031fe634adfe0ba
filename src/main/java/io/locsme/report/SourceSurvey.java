package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** Where the sources of a recording are, so that a sector can be chosen. */
public final class SourceSurvey {
  private static final int MOST_SOURCES = 8;
  private static final int MOST_TALKERS = 3;

  /**
   * One source.
   *
   * @param levelDb relative to the strongest
   * @param fit from 0 to 1: how like a wave from that direction the data are
   */
  public record Source(Direction direction, double levelDb, double fit) {}

  private SourceSurvey() {}

  /** MUSIC. The sensors are {@code re, im} pairs. */
  public static List<Source> narrowband(double[][] sensors, Manifold manifold) {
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
    List<Source> found = new ArrayList<>();
    for (Wave coarse : manifold.grid().minima(misfit, 0.7).stream().limit(sources).toList()) {
      Wave wave = manifold.grid().refine(coarse, misfit, 3);
      double inverse =
          IntStream.range(0, sources)
              .mapToDouble(k -> dot(modes[k], wave.vector()).power() / values[k])
              .sum();
      found.add(
          new Source(wave.direction().normalized(), -10 * Math.log10(inverse), 1 - wave.misfit()));
    }
    return relative(found);
  }

  private static double[] conjugated(double[] v) {
    return IntStream.range(0, v.length).mapToDouble(i -> i % 2 == 0 ? v[i] : -v[i]).toArray();
  }

  /** Steered response power with phase weighting (SRP-PHAT), across azimuth. */
  public static List<Source> sound(double[][] sensors, List<Manifold> bins) {
    double[] range = bins.get(bins.size() - 1).grid().azimuths();
    double elevation = bins.get(0).sector().centre().elevation();
    int points = (int) (2 * (range[1] - range[0])) + 1;
    double[][][] phases = phaseCovariances(sensors, 2 * bins.size());
    double[] response =
        IntStream.range(0, points)
            .parallel()
            .mapToDouble(
                i -> {
                  double sum = 0;
                  for (int k = 1; k < bins.size(); k++) {
                    double[] d =
                        unit(
                            bins.get(k - 1).steering(new Direction(range[0] + i / 2.0, elevation)));
                    sum += realDot(d, combine(phases[k], d)) / bins.size();
                  }
                  return sum;
                })
            .toArray();
    DoubleSummaryStatistics levels = Arrays.stream(response).summaryStatistics();
    double threshold = levels.getAverage() + 0.4 * (levels.getMax() - levels.getAverage());
    List<Source> found = new ArrayList<>();
    boolean circle = range[1] - range[0] == 360;
    for (int i = circle ? 1 : 0; i < points; i++) {
      double after = i + 1 < points ? response[i + 1] : circle ? response[1] : 0;
      if (response[i] > threshold
          && response[i] >= after
          && (i == 0 || response[i] > response[i - 1])
          && levels.getMax() > 1.05 * levels.getMin()) {
        found.add(
            new Source(
                new Direction(range[0] + i / 2.0, elevation).normalized(),
                10 * Math.log10(response[i]),
                response[i]));
      }
    }
    return relative(found).stream().limit(MOST_TALKERS).toList();
  }

  /**
   * For each bin, the covariance of the phases alone, with trace 1. Louder frames count for more.
   */
  private static double[][][] phaseCovariances(double[][] sensors, int frame) {
    int count = sensors.length;
    double[][][] result = new double[frame / 2][count][2 * count];
    DoubleFFT_1D transform = new DoubleFFT_1D(frame);
    double[] totals = new double[frame / 2];
    for (int start = 0; 2 * (start + frame) <= sensors[0].length; start += frame / 2) {
      double[][] spectra = new double[count][2 * frame];
      for (int m = 0; m < count; m++) {
        for (int i = 0; i < frame; i++) {
          spectra[m][2 * i] = sensors[m][2 * (start + i)] * (1 - Math.cos(2 * Math.PI * i / frame));
        }
        transform.complexForward(spectra[m]);
      }
      for (int k = 1; k < frame / 2; k++) {
        double[] x = new double[2 * count];
        double weight = 0;
        for (int m = 0; m < count; m++) {
          double magnitude =
              Math.sqrt(ComplexVectors.entry(spectra[m], k).power()) + Double.MIN_NORMAL;
          x[2 * m] = spectra[m][2 * k] / magnitude;
          x[2 * m + 1] = spectra[m][2 * k + 1] / magnitude;
          weight += magnitude;
        }
        ComplexVectors.addOuter(result[k], weight, x);
        totals[k] += weight * count;
      }
    }
    for (int k = 1; k < frame / 2; k++) {
      for (int m = 0; m < count; m++) {
        result[k][m] = scaled(result[k][m], totals[k] > 1e-300 ? 1 / totals[k] : 0);
      }
    }
    return result;
  }

  private static List<Source> relative(List<Source> found) {
    double top = found.stream().mapToDouble(Source::levelDb).max().orElse(0);
    return found.stream()
        .map(s -> new Source(s.direction(), s.levelDb() - top, s.fit()))
        .sorted(Comparator.comparingDouble(s -> -s.levelDb()))
        .toList();
  }
}
