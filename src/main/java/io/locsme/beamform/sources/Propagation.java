package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.array.Wave;
import io.locsme.linalg.Bases;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The likeliest way in which a source's vector has come about: by one wave, by a wave and its echo,
 * or by a wave from above a level array. With errors of unknown size, p waves that leave the misfit
 * m have the likelihood (m + m₀)^(p−M).
 *
 * @param paths the strongest first. Each has the misfit that all leave together.
 * @param cost the negative log of its likelihood and its prior
 */
record Propagation(List<Wave> paths, double cost) {

  /** From the one wave that is most like the vector, with its echo if there is a clear one. */
  static Propagation of(Manifold array, double[] vector, Wave wave) {
    Propagation plain = new Propagation(List.of(wave), cost(array, 1, wave.misfit()));
    if (array.sensors() <= 3
        || wave.misfit() < SELECTION.leastEcho()
        || cost(array, 2, 0) + SELECTION.echoOdds() >= plain.cost) {
      return plain;
    }
    // The one wave may lie between the two, so the search also starts on each side of it.
    Direction at = array.grid().locate(vector).direction();
    Propagation best = plain;
    for (int side = -1; side <= 1; side++) {
      Direction start =
          new Direction(at.azimuth() + side * array.grid().beamwidth() / 3, at.elevation());
      best = best.orElse(withEcho(array, unit(vector), start));
    }
    return best;
  }

  /** The same, or a wave from a higher elevation, if the array is level and can tell that. */
  Propagation orFromAbove(Manifold array, double[] vector) {
    if (!array.hidesElevation() || cost(array, 1, 0) + SELECTION.elevationOdds() >= cost) {
      return this;
    }
    Wave wave = array.skyGrid().locate(vector);
    Wave above = new Wave(array.skyGrid().folded(wave.direction()), wave.vector(), wave.misfit());
    return orElse(
        new Propagation(List.of(above), cost(array, 1, wave.misfit()) + SELECTION.elevationOdds()));
  }

  Wave strongest() {
    return paths.get(0);
  }

  private Propagation orElse(Propagation other) {
    return other.cost < cost ? other : this;
  }

  private static double cost(Manifold array, int waves, double misfit) {
    return (array.sensors() - waves)
        * StrictMath.log(Math.max(0, misfit) + SELECTION.leastMisfit());
  }

  /**
   * Alternating projection (Ziskind and Wax, 1988): each wave in turn is moved to where the two
   * leave the least of the unit vector.
   */
  private static Propagation withEcho(Manifold array, double[] vector, Direction from) {
    ScanGrid grid = array.grid();
    Wave first = new Wave(from, unit(array.steering(from)), 1);
    Wave second = first;
    for (int round = 0; round < SELECTION.echoRounds(); round++) {
      ToDoubleFunction<double[]> misfit = besides(second.vector(), vector);
      Wave start =
          round < SELECTION.echoScans()
              ? grid.minima(misfit, Double.POSITIVE_INFINITY).get(0)
              : new Wave(first.direction(), first.vector(), second.misfit());
      first = second;
      second = grid.refine(start, misfit, 2);
    }
    double left = second.misfit();
    double[][] filters = Bases.dual(new double[][] {first.vector(), second.vector()});
    boolean firstIsStronger = dotPower(filters[0], vector) > dotPower(filters[1], vector);
    List<Wave> paths =
        (firstIsStronger ? List.of(first, second) : List.of(second, first))
            .stream().map(one -> new Wave(one.direction(), one.vector(), left)).toList();
    return new Propagation(paths, cost(array, 2, left) + SELECTION.echoOdds());
  }

  /** The share of a unit vector that a known unit wave and another one leave. */
  private static ToDoubleFunction<double[]> besides(double[] known, double[] vector) {
    double[] rest = Bases.beyond(List.of(known), vector);
    double left = energy(rest);
    return wave -> {
      double apart = 1 - dotPower(known, wave);
      return apart < SELECTION.leastMisfit() ? left : left - dotPower(wave, rest) / apart;
    };
  }
}
