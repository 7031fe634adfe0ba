package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Tells a step of gain from a change of scene. Either can move the sensors' levels apart, but a
 * scene also moves the coherence between neighbours, and seldom leaves most levels as they were.
 *
 * <p>A window has three numbers for each sensor: its level in dB, and its coherence with the next.
 */
final class LevelChange {

  private final float[][] before;
  private final float[][] after;
  private final int sensors;
  private final int[] live;
  private final double[] changes;
  private final double[] earlier;

  LevelChange(float[][] before, float[][] after, int sensors) {
    this.before = before;
    this.after = after;
    this.sensors = sensors;
    changes = new double[sensors];
    int[] finite = new int[sensors];
    int count = 0;
    for (int m = 0; m < sensors; m++) {
      for (int w = 0; w < before.length; w++) {
        changes[m] += (after[w][3 * m] - (double) before[w][3 * m]) / before.length;
      }
      finite[count] = m;
      count += Double.isFinite(changes[m]) ? 1 : 0;
    }
    live = Arrays.copyOf(finite, count);
    earlier = levels(before);
  }

  boolean isMeasured() {
    return live.length > 1;
  }

  /** The variance of a level about that of all, before any step. */
  double scatter() {
    double sum = 0;
    for (int m : live) {
      sum += scatter(before, earlier, m);
    }
    return sum / live.length;
  }

  /** In dB against the median sensor; 0 where there is none. */
  double[] gainSteps(double usualVariance) {
    double[] steps = new double[sensors];
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    for (int m : live) {
      lowest = Math.min(lowest, changes[m]);
      highest = Math.max(highest, changes[m]);
    }
    if (highest - lowest < HEALTH.leastStepDb()) {
      return steps;
    }
    double common = middle(m -> changes[m]);
    double jump = middle(this::jump);
    double least = Math.max(usualVariance, scatter());
    double[] later = levels(after);
    double largest = 0;
    double rest = 0;
    for (int m : live) {
      double step = changes[m] - common;
      double variance =
          Math.max(least, Math.max(scatter(before, earlier, m), scatter(after, later, m)));
      if (Math.abs(step)
              > Math.max(
                  HEALTH.leastStepDb(),
                  HEALTH.stepDeviations() * Math.sqrt(2 * variance / before.length))
          && (jump(m) - jump) / step > HEALTH.abruptShare()
          && hearsAsBefore(m, 1 + common / step)) {
        steps[m] = step;
        largest = Math.max(largest, Math.abs(step));
      } else {
        rest = Math.max(rest, Math.abs(step));
      }
    }
    long unmoved = Arrays.stream(live).filter(m -> steps[m] == 0).count();
    boolean alone = unmoved > 2 && rest < HEALTH.agreement() * largest;
    return isSameScene(steps, alone) ? steps : new double[sensors];
  }

  private double jump(int m) {
    return after[0][3 * m] - before[before.length - 1][3 * m];
  }

  /**
   * A noisy or dead sensor also strays when the scene's level changes, but by hearing less of it.
   */
  private boolean hearsAsBefore(int m, double ownShare) {
    IntToDoubleFunction change = n -> change(w -> size(w, n));
    double odd = change.applyAsDouble(m) - middle(change);
    IntToDoubleFunction shared = n -> mean(before, w -> size(w, n)) + mean(after, w -> size(w, n));
    return Math.abs(odd) < HEALTH.movingCoherence()
        && (Math.abs(ownShare) > 0.5
            || shared.applyAsDouble(m)
                > Math.max(middle(shared) / 2, 2 * HEALTH.movingCoherence()));
  }

  private static double size(float[] window, int m) {
    return Math.sqrt(window[3 * m + 1] * window[3 * m + 1] + window[3 * m + 2] * window[3 * m + 2]);
  }

  /** A gain may turn its sensor's phase too, so such pairs do not count where others are left. */
  private boolean isSameScene(double[] steps, boolean alone) {
    int[] untouched =
        IntStream.range(0, sensors)
            .filter(m -> steps[m] == 0 && steps[(m + 1) % sensors] == 0)
            .toArray();
    int[] pairs =
        2 * untouched.length >= sensors ? untouched : IntStream.range(0, sensors).toArray();
    double[] none = new double[before.length];
    double moved = 0;
    double variance = 0;
    for (int m : pairs) {
      for (int at : new int[] {3 * m + 1, 3 * m + 2}) {
        double change = change(w -> w[at]);
        moved += change * change / pairs.length;
        variance += (variance(before, at, none) + variance(after, at, none)) / (2 * pairs.length);
      }
    }
    double chance = HEALTH.coherenceDeviations() * Math.sqrt(2 * variance / before.length);
    return alone
        ? Math.sqrt(moved) < Math.max(chance, HEALTH.movingCoherence())
        : Math.sqrt(moved)
                < Math.min(
                    Math.max(chance, HEALTH.movingCoherence() / HEALTH.coherenceDeviations()),
                    HEALTH.movingCoherence())
            && Math.sqrt(variance) < HEALTH.movingCoherence();
  }

  /** The median over the sensors; of two, the one nearer to 0. */
  private double middle(IntToDoubleFunction value) {
    double[] sorted = Arrays.stream(live).mapToDouble(value).sorted().toArray();
    double low = sorted[(sorted.length - 1) / 2];
    double high = sorted[sorted.length / 2];
    return Math.abs(low) < Math.abs(high) ? low : high;
  }

  /** Each window's mean level. */
  private double[] levels(float[][] side) {
    double[] all = new double[side.length];
    for (int m : live) {
      for (int w = 0; w < all.length; w++) {
        all[w] += side[w][3 * m] / (double) live.length;
      }
    }
    return all;
  }

  private double scatter(float[][] side, double[] all, int m) {
    return variance(side, 3 * m, all) * live.length / (live.length - 1);
  }

  private double change(ToDoubleFunction<float[]> value) {
    return mean(after, value) - mean(before, value);
  }

  private static double mean(float[][] side, ToDoubleFunction<float[]> value) {
    double sum = 0;
    for (float[] window : side) {
      sum += value.applyAsDouble(window);
    }
    return sum / side.length;
  }

  /** Of one number of the windows, less each window's base. */
  private static double variance(float[][] side, int at, double[] bases) {
    int count = side.length;
    double sum = 0;
    double squares = 0;
    for (int w = 1; w < count; w++) {
      double difference = (side[w][at] - bases[w]) - (side[0][at] - bases[0]);
      sum += difference;
      squares += difference * difference;
    }
    return (squares - sum * sum / count) / (count - 1);
  }
}
