package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import io.locsme.beamform.covariance.SourceCount;
import io.locsme.beamform.sources.Music;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Where the sources of a narrowband recording are, so that a sector can be chosen. */
public final class SourceSurvey {
  private static final int MOST_SOURCES = 8;
  private static final int SCRAMBLES = 15;

  /** Two directions whose unit vectors share this much are one wave. */
  private static final double ALIAS = 0.98;

  /**
   * Real receivers' noise is far from white, and a list for people should hold no doubtful source.
   * So an eigenvalue needs this many noise powers more than in the job.
   */
  private static final double MARGIN = 3;

  private SourceSurvey() {}

  /** MUSIC. The sensors are {@code re, im} pairs. */
  public static List<SurveyedSource> narrowband(double[][] given, Manifold manifold) {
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
    int sources =
        Math.min(
            MOST_SOURCES,
            SourceCount.of(
                    eigen,
                    Arrays.stream(values).sum(),
                    sensors[0].length / 2.0,
                    new SourceCount.Prior(0, MARGIN))
                .sources());
    if (sources == 0) {
      return List.of();
    }
    double[][] subspace = Arrays.copyOf(eigen.vectors(), sources);

    double chance = chance(subspace, manifold);
    List<SurveyedSource> found = new ArrayList<>();
    List<double[]> distinct = new ArrayList<>();
    for (Iterator<Wave> peaks = new Music(subspace).peaks(manifold.grid(), 0.7, 3).iterator();
        distinct.size() < sources && peaks.hasNext(); ) {
      Wave wave = peaks.next();
      // An alias is listed, since it may be the true direction, but it accounts for no further
      // source.
      if (distinct.stream().noneMatch(known -> dot(known, wave.vector()).power() > ALIAS)) {
        distinct.add(wave.vector());
      }
      double inverse =
          IntStream.range(0, sources)
              .mapToDouble(k -> dot(subspace[k], wave.vector()).power() / values[k])
              .sum();
      found.add(
          new SurveyedSource(
              wave.direction().normalized(),
              -10 * Math.log10(inverse),
              1 - wave.misfit(),
              chance,
              List.of()));
    }
    found.sort(Comparator.comparingDouble(source -> -source.levelDb()));
    return SurveyedSource.relative(found);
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
  private static double chance(double[][] subspace, Manifold manifold) {
    Random random = new Random(0);
    double[] fits = new double[SCRAMBLES];
    for (int trial = 0; trial < fits.length; trial++) {
      double[] turns = new double[subspace[0].length];
      for (int m = 0; m < turns.length / 2; m++) {
        ComplexVectors.set(turns, m, Complex.phasor(2 * Math.PI * random.nextDouble()));
      }
      double[][] scrambled =
          Arrays.stream(subspace)
              .map(u -> ComplexVectors.product(turns, u))
              .toArray(double[][]::new);
      fits[trial] =
          Arrays.stream(manifold.grid().vectors())
              .mapToDouble(d -> 1 - new Music(scrambled).misfit(d))
              .max()
              .orElseThrow();
    }
    Arrays.sort(fits);
    return fits[fits.length / 2];
  }
}
