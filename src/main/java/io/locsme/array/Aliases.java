package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.difference;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Finds directions far from the sector that look like one in it: grating lobes. Internal. */
public final class Aliases {
  /**
   * In an alias the sensors' phases have slipped by whole turns, and so spread by this much or
   * more. Within one beam, and in the mirror image that every line or plane has, they do not.
   */
  private static final double SLIPPED_TURNS = 0.4;

  /** So much misfit may come from the grid's coarseness. */
  private static final double OFF_GRID = 0.2;

  private static final int MOST_TRIED = 16;

  /** The misfit is 0 where the two cannot be told apart at all. */
  public record Alias(Direction inside, Direction outside, double misfit) {}

  private Aliases() {}

  /** The closest alias, if one has less than this misfit. */
  public static @Nullable Alias find(Manifold manifold, double ceiling) {
    SectorSubspace subspace = manifold.subspace();
    ScanGrid grid = manifold.grid();
    double reach = ceiling + OFF_GRID;
    double[] misfits = new double[grid.vectors().length];
    Arrays.setAll(misfits, point -> farMisfit(manifold, point, reach));
    ToDoubleFunction<double[]> misfit = v -> subspace.nearest(v).misfit();
    Alias best = null;
    for (Wave coarse : grid.minima(misfits, reach).stream().limit(MOST_TRIED).toList()) {
      Wave far = grid.refine(coarse, misfit, 2);
      Wave near = subspace.nearest(far.vector());
      if (near.misfit() < (best == null ? ceiling : best.misfit())
          && hasSlipped(manifold, near.direction(), far.direction())) {
        best =
            new Alias(near.direction().normalized(), grid.folded(far.direction()), near.misfit());
      }
    }
    return best;
  }

  private static double farMisfit(Manifold manifold, int point, double reach) {
    double[] vector = manifold.grid().vectors()[point];
    Direction direction = manifold.grid().direction(point);
    if (manifold.sector().contains(direction) || manifold.subspace().misfitBound(vector) > reach) {
      return 1;
    }
    Wave near = manifold.subspace().nearest(vector);
    return hasSlipped(manifold, near.direction(), direction) ? near.misfit() : 1;
  }

  private static boolean hasSlipped(Manifold manifold, Direction a, Direction b) {
    double[] turns = difference(manifold.leads(a), manifold.leads(b));
    double mean = Arrays.stream(turns).average().orElseThrow();
    return Arrays.stream(turns).map(turn -> (turn - mean) * (turn - mean)).sum() / turns.length
        > SLIPPED_TURNS * SLIPPED_TURNS;
  }
}
