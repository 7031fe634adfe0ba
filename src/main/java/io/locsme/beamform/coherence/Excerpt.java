package io.locsme.beamform.coherence;

import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.Objects;

/**
 * Collects the snapshots that a check has asked for. They are consecutive, or else pairs of
 * consecutive ones at a regular stride.
 */
public final class Excerpt {
  private static final int PAIR = 2;

  public record State(long start, int count, int stride, int[] sensors, float[] samples) {}

  private final long start;
  private final int count;
  private final int stride;
  private final int[] sensors;
  private final int width;
  private float[] samples = new float[0];
  private int filled;

  private Excerpt(long start, int count, int stride, int[] sensors, int width) {
    this.start = start;
    this.count = count;
    this.stride = stride;
    this.sensors = sensors.clone();
    this.width = width;
  }

  /** So many snapshots of these sensors, whose samples have this many numbers. */
  static Excerpt consecutive(long start, int count, int[] sensors, int width) {
    return new Excerpt(start, count, PAIR, sensors, width);
  }

  /** So many pairs of complex snapshots. */
  static Excerpt ofPairs(long start, int pairs, int stride, int[] sensors) {
    return new Excerpt(start, PAIR * pairs, stride, sensors, 2);
  }

  long start() {
    return start;
  }

  /** The position after its last snapshot. */
  long end() {
    return positionOf(count - 1) + 1;
  }

  boolean isConsecutive() {
    return stride == PAIR;
  }

  int[] sensors() {
    return sensors.clone();
  }

  private long positionOf(int number) {
    return start + (long) (number / PAIR) * stride + number % PAIR;
  }

  /** Takes what it needs of a run, which has this position and so many sensors. */
  void add(Snapshots run, long position, int all) {
    for (; filled < count && positionOf(filled) < position + run.count(); filled++) {
      if (samples.length < count * sensors.length * width) {
        samples = Arrays.copyOf(samples, count * sensors.length * width);
      }
      int from = (run.first() + (int) (positionOf(filled) - position)) * all * width;
      int to = filled * sensors.length * width;
      if (sensors.length == all) {
        System.arraycopy(run.samples(), from, samples, to, all * width);
      } else {
        for (int k = 0; k < sensors.length; k++) {
          System.arraycopy(
              run.samples(), from + sensors[k] * width, samples, to + k * width, width);
        }
      }
    }
  }

  /** Each sensor's samples about their mean, as {@code re, im} pairs. */
  double[][] channels() {
    return channels(0, 1, Scratch.NONE);
  }

  /** The same of the first snapshot of each pair, for the half 0, or of the second. */
  double[][] channels(int half, Scratch scratch) {
    return channels(half, PAIR, scratch);
  }

  private double[][] channels(int first, int step, Scratch scratch) {
    double[][] channels = scratch.columns(sensors.length, 2 * (count / step));
    int stride = step * sensors.length * width;
    for (int k = 0; k < sensors.length; k++) {
      double[] x = channels[k];
      double re = 0;
      double im = 0;
      for (int i = 0, at = (first * sensors.length + k) * width;
          i < x.length;
          i += 2, at += stride) {
        x[i] = finite(samples[at]);
        x[i + 1] = width == 2 ? finite(samples[at + 1]) : 0;
        re += x[i];
        im += x[i + 1];
      }
      re = re * 2 / x.length;
      im = im * 2 / x.length;
      for (int i = 0; i < x.length; i += 2) {
        x[i] -= re;
        x[i + 1] -= im;
      }
    }
    return channels;
  }

  private static double finite(float value) {
    return Float.isFinite(value) ? value : 0;
  }

  State state() {
    return new State(
        start,
        count,
        stride,
        sensors.clone(),
        Arrays.copyOf(samples, filled * sensors.length * width));
  }

  static Excerpt restored(State state, int all, int width) {
    Arrays.stream(state.sensors).forEach(m -> Objects.checkIndex(m, all));
    Excerpt excerpt = new Excerpt(state.start, state.count, state.stride, state.sensors, width);
    excerpt.samples = state.samples.clone();
    excerpt.filled =
        Objects.checkIndex(state.samples.length / state.sensors.length / width, state.count);
    return excerpt;
  }
}
