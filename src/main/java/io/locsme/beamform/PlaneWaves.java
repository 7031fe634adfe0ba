package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.ComplexVectors;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Finds the waves from outside the sector that the covariance holds, by a softened MUSIC. */
final class PlaneWaves {
  /** A wave this like the sector (as 1 − match) may be a wanted source a little off its mark. */
  private static final double SECTOR_MARGIN = 0.1;

  /**
   * An interferer as the array's model has it.
   *
   * @param signature its steering vector times its amplitude
   * @param error the power that a null on the signature lets through, judged by how well it fits
   */
  record Fit(double[] signature, double error) {}

  private PlaneWaves() {}

  /** The waves well above the power {@code scale}. Weaker modes count as noise. */
  static List<Wave> outside(Covariance covariance, Manifold manifold, double scale, int rounds) {
    double[] strengths = strengths(covariance, scale);
    ToDoubleFunction<double[]> misfit = misfit(covariance, strengths);
    // Any vector at all fits K of M dimensions by K/M.
    double byChance = 1 - Arrays.stream(strengths).sum() / covariance.sensors();
    List<Wave> found = new ArrayList<>();
    for (Wave coarse : manifold.grid().minima(misfit, 0.1 + 0.2 * byChance)) {
      if (found.size() == strengths.length || offSector(coarse, manifold) < SECTOR_MARGIN / 2) {
        continue;
      }
      Wave wave = manifold.grid().refine(coarse, misfit, rounds);

      if (!wave.isAmong(found)
          && wave.misfit() < 0.2 * byChance
          && offSector(wave, manifold) > SECTOR_MARGIN + 4 * wave.misfit()) {
        found.add(wave);
      }
    }
    return found;
  }

  /**
   * Every direction, in the sector or not, of which the strong modes explain at least half. Best
   * first.
   */
  static List<Wave> rough(Covariance covariance, Manifold manifold, double scale) {
    ToDoubleFunction<double[]> misfit = misfit(covariance, strengths(covariance, scale));
    return manifold.grid().minima(misfit, 0.5).stream()
        .limit(covariance.sources())
        .map(wave -> manifold.grid().refine(wave, misfit, 1))
        .toList();
  }

  private static double[] strengths(Covariance covariance, double scale) {
    return IntStream.range(0, covariance.sources())
        .mapToDouble(k -> covariance.excess(k) / (covariance.excess(k) + scale))
        .toArray();
  }

  private static ToDoubleFunction<double[]> misfit(Covariance covariance, double[] strengths) {
    return d -> {
      double explained = 0;
      for (int k = 0; k < strengths.length; k++) {
        explained += strengths[k] * dot(covariance.modes()[k], d).power();
      }
      return Math.max(0, 1 - explained);
    };
  }

  private static double offSector(Wave wave, Manifold manifold) {
    return manifold.subspace().nearest(wave.vector()).misfit();
  }

  /**
   * The interferers that are plane waves. Unlike the separated components, they carry no chance
   * correlation with the wanted signal.
   */
  static List<Fit> interferers(Separation scene, Manifold manifold) {
    return scene.interferers().isEmpty()
        ? List.of()
        : fit(scene, outside(scene.covariance(), manifold, 0, 3));
  }

  /** The same for given waves. One that would take in part of a wanted source is left out. */
  static List<Fit> fit(Separation scene, List<Wave> waves) {
    Covariance covariance = scene.covariance();
    List<Fit> found = new ArrayList<>();
    double[][] modes = covariance.sourceModes();
    for (Wave wave : waves) {
      double wanted = share(scene.wanted(), wave);
      double whole = wanted + share(scene.interferers(), wave);
      if (wanted < 0.1 * whole) {
        // 1/whole is the Capon power; projecting removes most calibration error.
        double[] seen = ComplexVectors.project(modes, wave.vector());
        double error =
            Math.max(0, 1 - energy(seen)) / (whole * (covariance.sensors() - modes.length));
        found.add(new Fit(scaled(seen, 1 / Math.sqrt(whole)), error));
      }
    }
    return found;
  }

  private static double share(List<Separation.Component> components, Wave wave) {
    return components.stream().mapToDouble(c -> dot(c.filter(), wave.vector()).power()).sum();
  }
}
