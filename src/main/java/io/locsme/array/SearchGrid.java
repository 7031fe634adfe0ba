package io.locsme.array;

import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The directions of sound that an array can tell apart, as grids to search. Shared. Internal. */
public final class SearchGrid {
  /** A direction measured in a room is off by up to so many degrees. */
  private static final double MARGIN = 5;

  /** A sector that states no elevation takes sources this far above and below. */
  private static final double ANY_ELEVATION = 45;

  /** Radians between the points of the coarsest grid. */
  private static final double COARSEST = 0.14;

  private static final double POINTS_IN_A_BEAM = 3;

  /** Points × sensors of the finest grid. */
  private static final int MOST_DELAYS = 1 << 16;

  private static final int MOST_POINTS = 8192;

  /** What a point takes besides its delays. */
  private static final int POINT_BYTES = 100;

  private static final double ROUNDING = 1e-9;

  private final Delays delays;
  private final List<SearchGrid> beams;
  private final Axes axes;
  private final double aliasing;
  private final int finestLevel;
  private final Map<Integer, CachedTable<Grid>> grids = new HashMap<>();

  /** For one sector. */
  public SearchGrid(Delays delays) {
    this(delays, null);
  }

  /** For the sectors of these grids, or with null for its own. */
  public SearchGrid(Delays delays, @Nullable List<SearchGrid> beams) {
    this.delays = delays;
    this.beams = beams == null ? List.of(this) : beams;
    axes = Axes.of(delays.positions(), delays.sector().centre());
    aliasing = delays.aliasing();
    double points = Math.min(MOST_POINTS, (double) MOST_DELAYS / delays.sensors());
    double finest =
        axes.rank() == 1 ? 8 / points : Math.sqrt(2 * Math.PI * (axes.rank() - 1) / points);
    int level = 0;
    while (step(level + 1) >= finest) {
      level++;
    }
    finestLevel = level;
  }

  private static double step(int level) {
    return COARSEST * StrictMath.pow(2, -level / 2.0);
  }

  public Delays delays() {
    return delays;
  }

  /** Above this frequency a beam may fall between the points of the finest grid. */
  public double highestFrequency() {
    return resolved(finestLevel);
  }

  private double resolved(int level) {
    return 1 / (POINTS_IN_A_BEAM * step(level) * delays.crossing());
  }

  /**
   * In how many directions any vector at all fits a wave of this frequency to three quarters. From
   * 1 on, only other frequencies can tell a source from chance. It is 0 where nothing aliases.
   */
  public double ambiguity(double frequency) {
    return frequency < aliasing
        ? 0
        : 5 * beams(frequency) * StrictMath.pow(0.25, delays.sensors() - 1);
  }

  /** About how many directions the array tells apart at this frequency. */
  public double beams(double frequency) {
    double across = frequency * delays.crossing();
    return 1 + (axes.rank() == 1 ? 2 * across : 2.5 * (axes.rank() - 1) * across * across);
  }

  /** The coarsest grid that does justice to this frequency, or else the finest. */
  public synchronized Grid grid(double frequency) {
    int level = 0;
    while (level < finestLevel && resolved(level) < frequency) {
      level++;
    }
    double step = step(level);
    return grids
        .computeIfAbsent(level, none -> new CachedTable<>())
        .get(() -> new Grid(step), grid -> grid.size() * (8L * delays.sensors() + POINT_BYTES));
  }

  /**
   * For the beam with this number, the direction in which to steer toward a source that is found
   * there. Null if it is not the beam's: it lies too far outside its sector, or nearer to
   * another's.
   */
  public @Nullable Direction claimed(int beam, Direction found) {
    double[] misses = beams.stream().mapToDouble(one -> one.miss(seenBy(one, found))).toArray();
    double least = Arrays.stream(misses).min().orElseThrow();
    return misses[beam] < Double.POSITIVE_INFINITY && misses[beam] <= least + ROUNDING
        ? seenBy(beams.get(beam), found)
        : null;
  }

  /** The mirror image on that beam's side of the array. */
  @SuppressWarnings("ReferenceEquality")
  private Direction seenBy(SearchGrid beam, Direction found) {
    return beam == this ? found : Direction.of(beam.axes.mirrored(found.toward()));
  }

  /** The radians by which a direction misses the sector; infinite if that is too many. */
  private double miss(Direction direction) {
    Sector sector = delays.sector();
    boolean level = sector.start().elevation() == 0 && sector.end().elevation() == 0;
    Direction plain = direction.normalized();
    Direction nearest =
        (level ? sector.withElevation(-ANY_ELEVATION, ANY_ELEVATION) : sector).clamp(plain);
    // An array measures less well toward its own line or plane, but by no more than thrice.
    double miss = distance(plain, nearest);
    return miss <= Math.toRadians(MARGIN)
            && Geometry.distance(plain.toward(), nearest.toward()) <= Math.toRadians(3 * MARGIN)
        ? miss
        : Double.POSITIVE_INFINITY;
  }

  /** Whether the array measures one angle alone. */
  public boolean isLine() {
    return axes.rank() == 1;
  }

  /** How far apart two directions are to this array, in radians where it resolves best. */
  public double distance(Direction a, Direction b) {
    return axes.distance(a.toward(), b.toward());
  }

  /** Directions that stand for equal shares of the sphere. */
  public final class Grid {
    private final double step;
    private final List<Direction> own = new ArrayList<>();
    private final double[][] vectors;
    private final double[][] advances;
    private final boolean[] wanted;
    private final Map<Double, CachedTable<float[][]>> waves = new ConcurrentHashMap<>();

    private Grid(double step) {
      this.step = step;
      if (axes.rank() == 1) {
        int points = (int) Math.ceil(2 / step);
        for (int i = 0; i < points; i++) {
          own.add(new Direction(Math.toDegrees(StrictMath.asin((2 * i + 1.0) / points - 1)), 0));
        }
      } else { // a Fibonacci spiral, on a plane's one side only
        int points = (int) (2 * Math.PI * (axes.rank() - 1) / (step * step));
        for (int i = 0; i < points; i++) {
          double height = 1 - (axes.rank() - 1) * (i + 0.5) / points;
          own.add(
              new Direction(i * 180 * (3 - Math.sqrt(5)), Math.toDegrees(StrictMath.asin(height))));
        }
      }
      vectors = own.stream().map(axes::toward).toArray(double[][]::new);
      advances = Arrays.stream(vectors).map(delays::advances).toArray(double[][]::new);
      wanted = new boolean[vectors.length];
      for (int i = 0; i < wanted.length; i++) {
        Direction point = Direction.of(vectors[i]);
        wanted[i] = IntStream.range(0, beams.size()).anyMatch(b -> claimed(b, point) != null);
      }
    }

    public int size() {
      return advances.length;
    }

    /** As {@link Delays#advances}. Callers must not change them. */
    public double[] advances(int point) {
      return advances[point];
    }

    /** The radians between neighbours. */
    public double step() {
      return step;
    }

    /**
     * The steering vectors of all points at one frequency: a row of real parts and a row of
     * imaginary parts for each sensor. Callers must not change them.
     */
    public float[][] waves(double frequency) {
      return waves
          .computeIfAbsent(frequency, none -> new CachedTable<>())
          .get(() -> tabulate(frequency), rows -> (long) Float.BYTES * rows.length * size());
    }

    private float[][] tabulate(double frequency) {
      float[][] rows = new float[2 * delays.sensors()][size()];
      double[] wave = new double[rows.length];
      for (int point = 0; point < size(); point++) {
        Phasors.roughly(advances[point], frequency, wave);
        for (int i = 0; i < rows.length; i++) {
          rows[i][point] = (float) wave[i];
        }
      }
      return rows;
    }

    public boolean inSector(int point) {
      return wanted[point];
    }

    /** Whether no neighbour of this point scores more. */
    public boolean isPeak(double[] scores, int point) {
      for (int i = 0; i < scores.length; i++) {
        if (scores[i] > scores[point] && axes.distance(vectors[i], vectors[point]) < 1.6 * step) {
          return false;
        }
      }
      return true;
    }

    /** The nearest maximum of a score of the leads, to a hundredth of the grid's step. */
    public Direction climb(int point, ToDoubleFunction<double[]> score) {
      return climbFrom(own.get(point), score);
    }

    /** The same from any direction. */
    public Direction climb(Direction start, ToDoubleFunction<double[]> score) {
      return climbFrom(axes.own(axes.mirrored(start.toward())), score);
    }

    private Direction climbFrom(Direction start, ToDoubleFunction<double[]> score) {
      Direction best = start;
      double highest = score.applyAsDouble(delays.advances(axes.toward(start)));
      double reach = Math.toDegrees(step) / 2;
      for (int round = 0; round < 24 && reach > Math.toDegrees(step) / 100; round++) {
        Direction from = best;
        double around = reach / Math.max(0.1, StrictMath.cos(Math.toRadians(from.elevation())));
        for (int move = 0; move < (axes.rank() == 1 ? 2 : 4); move++) {
          int sign = move % 2 == 0 ? 1 : -1;
          Direction next =
              move < 2
                  ? new Direction(best.azimuth() + sign * around, best.elevation())
                  : new Direction(best.azimuth(), best.elevation() + sign * reach);
          double value = score.applyAsDouble(delays.advances(axes.toward(next)));
          if (value > highest) {
            highest = value;
            best = next;
          }
        }
        reach /= best.equals(from) ? 3 : 1;
      }
      return Direction.of(axes.toward(best));
    }
  }
}
