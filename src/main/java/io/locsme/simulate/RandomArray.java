package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * An array as people build them, with a sector, one to four interferers and one kind of flaw. The
 * manifold is the array as its user describes it, without the flaw.
 */
public record RandomArray(String name, Manifold manifold, Scene scene) {
  private static final int TRIES = 500;

  private enum Flaw {
    NONE,
    GAINS,
    PATTERNS,
    COUPLING,
    SCATTERING
  }

  /** The source is at −5 to 25 dB over a sensor's noise, and each interferer at 10 to 45 dB. */
  public static RandomArray draw(long seed) {
    return draw(seed, true);
  }

  /** The same scene without its wanted source. */
  public static RandomArray drawEmpty(long seed) {
    return draw(seed, false);
  }

  private static RandomArray draw(long seed, boolean transmits) {
    SplittableRandom random = new SplittableRandom(seed).split();
    RandomLayout layout = RandomLayout.draw(random);
    Manifold manifold = withSector(random, layout);
    Flaw flaw = pick(random, Flaw.values());
    List<double[]> waves = new ArrayList<>();
    waves.add(inSector(random, manifold, 0.8));
    for (int path = 0; flaw == Flaw.SCATTERING && path < 4; path++) {
      double[] scattered = inSector(random, manifold, 1);
      addScaled(waves.get(0), gaussian(random).times(0.3), scattered);
    }
    waves.addAll(interferers(random, manifold, layout));
    double size = random.nextDouble(0.05, 0.25);
    double[] gains =
        errors(random, manifold.sensors(), flaw == Flaw.GAINS || flaw == Flaw.PATTERNS ? size : 0);
    List<double[]> sources = new ArrayList<>();
    for (double[] wave : waves) {
      double[] received =
          product(flaw == Flaw.COUPLING ? coupled(wave, layout.positions(), size) : wave, gains);
      double[] pattern = errors(random, manifold.sensors(), flaw == Flaw.PATTERNS ? 0.3 * size : 0);
      double decibels = sources.isEmpty() ? random.nextDouble(-5, 25) : random.nextDouble(10, 45);
      sources.add(scaled(product(received, pattern), Math.pow(10, decibels / 20)));
    }
    return new RandomArray(
        layout.kind()
            + " of "
            + manifold.sensors()
            + ", flaw: "
            + flaw.name().toLowerCase(Locale.ROOT),
        manifold,
        new Scene(
            manifold.sensors(),
            sources.subList(0, transmits ? 1 : 0),
            sources.subList(1, sources.size()),
            random.nextLong()));
  }

  /** The sector is 6° to 24° wide. */
  static Manifold withSector(SplittableRandom random, RandomLayout layout) {
    double look = random.nextDouble(-1, 1) * (layout.isLine() ? 60 : 180);
    double halfWidth = random.nextDouble(3, 12);
    return new Manifold(
        Geometry.of(layout.positions()), Sector.azimuth(look - halfWidth, look + halfWidth));
  }

  /** A wave from within this share of the sector, about its centre. */
  static double[] inSector(SplittableRandom random, Manifold manifold, double share) {
    double look = manifold.sector().centre().azimuth();
    double halfWidth = manifold.sector().end().azimuth() - look;
    return manifold.steering(new Direction(look + random.nextDouble(-share, share) * halfWidth, 0));
  }

  /** Each lies outside the half-power beam of every direction in the sector. */
  static List<double[]> interferers(
      SplittableRandom random, Manifold manifold, RandomLayout layout) {
    double reach = layout.isLine() ? 90 : 180;
    int count = random.nextInt(1, Math.min(4, manifold.sensors() - 2) + 1);
    return Stream.generate(
            () -> manifold.steering(new Direction(random.nextDouble(-reach, reach), 0)))
        .limit(TRIES)
        .filter(wave -> manifold.subspace().nearest(wave).misfit() > 0.5)
        .limit(count)
        .toList();
  }

  /** Each sensor also hears its neighbours, by less as they are farther. */
  static double[] coupled(double[] wave, double[][] positions, double size) {
    double[] result = wave.clone();
    for (int m = 0; m < positions.length; m++) {
      for (int n = 0; n < positions.length; n++) {
        double distance =
            Math.hypot(positions[m][0] - positions[n][0], positions[m][1] - positions[n][1]);
        Complex path =
            Complex.phasor(1 - 2 * Math.PI * distance)
                .times(m == n ? 0 : 0.3 * size / Math.max(distance, 0.3));
        set(result, m, entry(result, m).plus(path.times(entry(wave, n))));
      }
    }
    return result;
  }

  /** 1 + e for each sensor, where e has this root mean square. */
  static double[] errors(SplittableRandom random, int sensors, double size) {
    double[] gains = new double[2 * sensors];
    for (int m = 0; m < sensors; m++) {
      set(gains, m, new Complex(1, 0).plus(gaussian(random).times(size)));
    }
    return gains;
  }

  static Complex gaussian(SplittableRandom random) {
    return new Complex(random.nextGaussian(), random.nextGaussian()).times(Math.sqrt(0.5));
  }

  static <T> T pick(SplittableRandom random, T[] choices) {
    return choices[random.nextInt(choices.length)];
  }
}
