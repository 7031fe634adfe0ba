package io.locsme.beamform.condition;

import io.locsme.beamform.filterbank.FractionalDelay;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.Objects;

/**
 * Undoes each sensor's delay d and phase φ: y(t) = x(t + d)·exp(−jφ). So output t belongs to
 * snapshot t of the sensors that are on time, and waits for the latest sensor. While there is
 * nothing to undo, the snapshots pass through without a copy.
 *
 * <p>A late sensor has no samples for the end of a stream, and an early one has none for its start.
 * Those are predicted from the other sensors.
 */
public final class Aligner {
  /** The snapshots from which that prediction is learnt. */
  public static final int TRAINING = 512;

  /** The held snapshots, and the number among them of the next output. */
  public record State(float[] held, int next) {}

  private final int sensors;
  private final int width;
  private final int length;
  private double[] delays;
  private double[] turns;

  /** How many snapshots an output needs after its own, and before. */
  private int ahead;

  private int behind;
  private boolean passes = true;

  /** While snapshots pass through, these are the caller's own samples. */
  private float[] held = new float[0];

  private int next;
  private int end;

  /** A sample has a width of 2 numbers if it is complex, and otherwise 1. */
  public Aligner(int sensors, int width) {
    this.sensors = sensors;
    this.width = width;
    length = sensors * width;
    delays = new double[sensors];
    turns = delays;
  }

  /**
   * Applies these from the next output on. The delays are in samples. The phases are in turns, and
   * for real samples 0 or ½.
   */
  public void set(double[] newDelays, double[] newTurns) {
    int oldest = oldestNeeded();
    keep(oldest, new float[(end - oldest) * length]);
    delays = newDelays.clone();
    turns = newTurns.clone();
    ahead = Arrays.stream(delays).mapToInt(Aligner::reach).max().orElseThrow();
    behind = Arrays.stream(delays).mapToInt(delay -> reach(-delay)).max().orElseThrow();
    passes = ahead + behind == 0 && Arrays.stream(turns).allMatch(turn -> turn == 0);
  }

  /** How far past its own snapshot an output reads a sensor with this delay. */
  public static int reach(double delay) {
    return (int) Math.max(0, Math.ceil(delay) + (delay % 1 == 0 ? 0 : FractionalDelay.REACH));
  }

  private int oldestNeeded() {
    return Math.max(0, next - (ahead + behind == 0 ? 0 : behind + TRAINING));
  }

  /** Moves the snapshots from this one on to the start of a buffer. */
  private void keep(int oldest, float[] buffer) {
    System.arraycopy(held, oldest * length, buffer, 0, (end - oldest) * length);
    held = buffer;
    next -= oldest;
    end -= oldest;
  }

  /** Takes more snapshots, after all that were ready have been taken. */
  public void add(Snapshots run) {
    if (passes) {
      held = run.samples();
      next = run.first();
      end = next + run.count();
      return;
    }
    if ((end + run.count()) * length > held.length) {
      // The room to spare lets many short runs pass before the next move.
      int room = ((end - oldestNeeded()) * 3 / 2 + run.count()) * length;
      keep(oldestNeeded(), room > held.length ? new float[room] : held);
    }
    System.arraycopy(run.samples(), run.first() * length, held, end * length, run.count() * length);
    end += run.count();
  }

  /** The next outputs, which stay ready until they are taken. At a stream's end, that is all. */
  public Snapshots ready(boolean ends) {
    if (passes) {
      return new Snapshots(held, next, end - next);
    }
    int complete = Math.max(0, end - ahead);
    if (next < behind && (ends || complete >= behind + TRAINING)) {
      return predicted(next, Math.min(behind, end), behind, Math.min(complete, behind + TRAINING));
    }
    if (ends && next >= complete) {
      return predicted(next, end, Math.max(behind, complete - TRAINING), complete);
    }
    int count = next < behind ? 0 : Math.max(0, complete - next);
    return new Snapshots(aligned(next, next + count), 0, count);
  }

  public void take(int count) {
    next += count;
    if (passes && next == end) {
      clear();
    }
  }

  /** Forgets the past, when a stream has ended or broken off. */
  public void clear() {
    held = new float[0];
    next = 0;
    end = 0;
  }

  /** The snapshots that have come in, and whose outputs have not been taken. */
  public int lag() {
    return end - next;
  }

  /** Some outputs, with what they lack predicted as it is in some others that lack nothing. */
  private Snapshots predicted(int from, int to, int trainingFrom, int trainingTo) {
    float[] samples = aligned(from, to);
    if (trainingFrom < trainingTo) {
      LinearPrediction.fill(
          samples,
          aligned(trainingFrom, trainingTo),
          sensors,
          width,
          (m, t) -> from + t + delays[m] > -1 && from + t + delays[m] < end);
    }
    return new Snapshots(samples, 0, to - from);
  }

  private float[] aligned(int from, int to) {
    float[] samples = Arrays.copyOfRange(held, from * length, to * length);
    for (int m = 0; m < sensors && from < to; m++) {
      int whole = (int) Math.floor(delays[m]);
      for (int i = m * width; i < (m + 1) * width && delays[m] != 0; i++) {
        float[] x =
            delays[m] == whole
                ? row(i, from + whole, to + whole)
                : FractionalDelay.advanced(
                    row(
                        i,
                        from + whole - FractionalDelay.REACH + 1,
                        to + whole + FractionalDelay.REACH),
                    delays[m] - whole);
        for (int t = 0; t < x.length; t++) {
          samples[t * length + i] = x[t];
        }
      }
      if (turns[m] != 0) {
        turn(samples, m * width, Phasors.ofTurns(-turns[m]));
      }
    }
    return samples;
  }

  /** One number of each of these snapshots, and 0 for those that are not held. */
  private float[] row(int number, int from, int to) {
    float[] x = new float[to - from];
    for (int t = Math.max(0, from); t < Math.min(to, end); t++) {
      x[t - from] = held[t * length + number];
    }
    return x;
  }

  private void turn(float[] samples, int first, Complex factor) {
    for (int at = first; at < samples.length; at += length) {
      float re = samples[at];
      float im = width == 2 ? samples[at + 1] : 0;
      samples[at] = (float) (factor.re() * re - factor.im() * im);
      if (width == 2) {
        samples[at + 1] = (float) (factor.re() * im + factor.im() * re);
      }
    }
  }

  public State state() {
    int oldest = oldestNeeded();
    return new State(Arrays.copyOfRange(held, oldest * length, end * length), next - oldest);
  }

  /** Call it after {@link #set}. */
  public void restore(State state) {
    held = state.held.clone();
    end = held.length / length;
    Buffers.checked(held.length, end * length);
    next = Objects.checkIndex(state.next, end + 1);
  }
}
