package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;

import io.locsme.beamform.Warning;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Finds gains that step apart, by comparing the windows before and after each window. */
public final class GainSteps {
  /** Windows on each side of the one that holds the step. */
  private static final int SIDE = 4;

  /** The fixed-point units of a level in one dB, and of a coherence in 1. */
  private static final float PER_DB = 32;

  private static final float PER_UNIT = 1 << 14;

  /** The history is that of the whole windows, one after the other, in fixed point. */
  public record State(
      double[] sums,
      int count,
      int[] history,
      double usualVariance,
      int[] stepped,
      int steps,
      int sinceStep,
      long stepAt,
      long lastEnd,
      double stepDb) {}

  private final int sensors;
  private final int width;
  private final int window;

  /** For each sensor: its energy, and its product with the next sensor. */
  private final double[] sums;

  /** The last windows, oldest first. For each sensor: its level in dB, and that coherence. */
  private final float[][] history;

  private final int[] stepped;
  private int count;
  private int held;
  private double usualVariance;
  private int steps;
  private int sinceStep;
  private long stepAt;
  private long lastEnd;
  private double stepDb;

  GainSteps(int sensors, boolean complex, int window) {
    this.sensors = sensors;
    this.window = window;
    width = complex ? 2 : 1;
    sums = new double[3 * sensors];
    history = new float[2 * SIDE][sums.length];
    stepped = new int[sensors];
  }

  /** A snapshot, and its offsets. */
  void add(double[] x, double[] mean, long position) {
    double nextRe = x[0] - mean[0];
    double nextIm = width == 2 ? x[1] - mean[1] : 0;
    for (int m = sensors - 1; m >= 0; m--) {
      double re = x[width * m] - mean[width * m];
      double im = width == 2 ? x[2 * m + 1] - mean[2 * m + 1] : 0;
      sums[3 * m] += re * re + im * im;
      sums[3 * m + 1] += re * nextRe + im * nextIm;
      sums[3 * m + 2] += im * nextRe - re * nextIm;
      nextRe = re;
      nextIm = im;
    }
    if (++count == window) {
      endWindow(position);
    }
  }

  private void endWindow(long position) {
    float[] latest = summary();
    Arrays.fill(sums, 0);
    count = 0;
    steps = ++sinceStep > HEALTH.reportedWindows() ? 0 : steps;
    sinceStep = Math.min(sinceStep, HEALTH.reportedWindows());
    if (held == history.length) {
      float[][] before = Arrays.copyOf(history, SIDE);
      float[][] after = Arrays.copyOfRange(history, SIDE + 1, 2 * SIDE + 1);
      after[SIDE - 1] = latest;
      System.arraycopy(history, 1, history, 0, --held);
      if (compare(before, after)) {
        steps++;
        sinceStep = 0;
        stepAt = position - (long) ((SIDE + 0.5) * (position - lastEnd));
        held = SIDE - 1;
        System.arraycopy(after, 0, history, 0, held);
      }
    }
    history[held++] = latest;
    lastEnd = position;
  }

  private float[] summary() {
    float[] values = new float[history[0].length];
    for (int m = 0; m < sensors; m++) {
      double both = Math.sqrt(sums[3 * m] * sums[3 * ((m + 1) % sensors)]);
      values[3 * m] = (float) (10 * StrictMath.log10(sums[3 * m]));
      values[3 * m + 1] = (float) (both > 0 ? sums[3 * m + 1] / both : 0);
      values[3 * m + 2] = (float) (both > 0 ? sums[3 * m + 2] / both : 0);
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = unpacked(packed(values[i], i), i);
    }
    return values;
  }

  /**
   * In 16 bits, which keeps the state small. The lowest value stands for a silent sensor's level.
   */
  private static short packed(float value, int at) {
    return (short) Math.max(Short.MIN_VALUE, Math.round(value * (at % 3 == 0 ? PER_DB : PER_UNIT)));
  }

  private static float unpacked(short value, int at) {
    return value == Short.MIN_VALUE
        ? Float.NEGATIVE_INFINITY
        : value / (at % 3 == 0 ? PER_DB : PER_UNIT);
  }

  /** Whether gains have stepped between the two sides. If so, it notes which. */
  private boolean compare(float[][] before, float[][] after) {
    LevelChange change = new LevelChange(before, after, sensors);
    if (!change.isMeasured()) {
      return false;
    }
    usualVariance +=
        (change.scatter() - usualVariance) / (usualVariance == 0 ? 1 : HEALTH.scatterWindows());
    double[] found = change.gainSteps(usualVariance);
    double largest = 0;
    for (double step : found) {
      largest = Math.abs(largest) > Math.abs(step) ? largest : step;
    }
    if (largest != 0) {
      Arrays.setAll(stepped, m -> found[m] != 0 ? 1 : 0);
      stepDb = largest;
    }
    return largest != 0;
  }

  List<Warning> warnings(UserNumbering numbering) {
    List<Integer> which = ChannelLevels.select(sensors, m -> stepped[m] == 1);
    return steps == 0
        ? List.of()
        : List.of(
            Warning.Code.GAIN_STEP.warning(
                "The gain of sensors %s (from 0) stepped against the others by %s%+.1f dB near"
                    + " snapshot %d%s. Each step lets interference through until it is learnt, and"
                    + " undoes a calibration. Turn off automatic gain control%s",
                numbering.sensors(which),
                which.size() > 1 ? "up to " : "",
                stepDb,
                numbering.snapshot(stepAt),
                steps > 1 ? ", the last of " + steps + " steps" : "",
                numbering.orExclude(which)));
  }

  State state() {
    return new State(
        sums.clone(),
        count,
        IntStream.range(0, held * sums.length)
            .map(i -> packed(history[i / sums.length][i % sums.length], i))
            .toArray(),
        usualVariance,
        stepped.clone(),
        steps,
        sinceStep,
        stepAt,
        lastEnd,
        stepDb);
  }

  void restore(State state) {
    Buffers.fill(sums, state.sums);
    count = state.count;
    held = state.history.length / sums.length;
    for (int i = 0; i < state.history.length; i++) {
      history[i / sums.length][i % sums.length] = unpacked((short) state.history[i], i);
    }
    usualVariance = state.usualVariance;
    Buffers.fill(stepped, state.stepped);
    steps = state.steps;
    sinceStep = state.sinceStep;
    stepAt = state.stepAt;
    lastEnd = state.lastEnd;
    stepDb = state.stepDb;
  }
}
