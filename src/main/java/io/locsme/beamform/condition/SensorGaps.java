package io.locsme.beamform.condition;

import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Finds the sensors of sound that lack samples, so that the stream can go on without them. A gap is
 * a run of NaN, or of the zeros with which a logger has filled it. To tell how long a run is, a few
 * snapshots are held back when one begins. A run that is too short for a gap passes as NaN.
 */
public final class SensorGaps {
  /** A run of so many zeros is a gap. By chance, a sensor with any noise has no such run. */
  public static final int SHORTEST = 32;

  /** A run of so many NaN is a gap. Fewer cost less than a change of sensors does. */
  private static final int SHORTEST_OF_NAN = 3;

  /** A jump to 0 of this many mean steps is no part of the signal. */
  private static final double JUMP = 16;

  /** The mean step is taken over about this many samples. */
  private static final double AVERAGED = 64;

  /** Takes the stream as it comes out. */
  public interface Sink {
    /** The next snapshots, of all sensors. */
    void add(Snapshots run);

    /** Other sensors are absent from here on. */
    void changed();
  }

  /**
   * What one sensor has lacked. Positions count snapshots.
   *
   * @param total the samples of all its gaps
   * @param from the start of its latest gap, and {@code to} its end so far
   * @param absent whether it is left out. It stays so until it has been back for a while.
   * @param zeros whether that gap was filled with zeros
   */
  public record Lack(long total, long from, long to, boolean absent, boolean zeros) {
    static final Lack NONE = new Lack(0, 0, 0, false, false);
  }

  /** For each sensor, its last real sample, and the mean size of the steps between those. */
  public record State(float[] held, double[] previous, double[] steps, List<Lack> lacks) {}

  private final double[][] places;
  private final int sensors;
  private final int probation;
  private final double[] previous;
  private final double[] steps;
  private final Lack[] lacks;
  private float[] held = new float[0];

  /** A sensor is taken back once it has had samples for {@code probation} snapshots. */
  public SensorGaps(double[][] places, int probation) {
    this.places = places;
    this.probation = probation;
    sensors = places.length;
    previous = new double[sensors];
    steps = new double[sensors];
    lacks = new Lack[sensors];
    Arrays.fill(lacks, Lack.NONE);
  }

  /** Takes snapshots, the first of which has this position, and hands on those that it can. */
  public void add(Snapshots run, long position, Sink sink) {
    int before = held.length;
    held = Arrays.copyOf(held, before + run.count() * sensors);
    System.arraycopy(run.samples(), run.first() * sensors, held, before, run.count() * sensors);
    handOn(position - before / sensors, false, sink);
  }

  /** Hands on the rest, when the stream ends or breaks off at this position. */
  public void flush(long position, Sink sink) {
    handOn(position - lag(), true, sink);
    Arrays.fill(previous, 0);
  }

  private void handOn(long position, boolean ends, Sink sink) {
    int count = lag();
    int done = 0;
    int t = 0;
    for (; t < count; t++) {
      if (!isPlain(t)) {
        if (!ends && t + SHORTEST > count) {
          break;
        }
        Lack[] next = examined(t, position + t);
        if (IntStream.range(0, sensors).anyMatch(m -> next[m].absent != lacks[m].absent)) {
          sink.add(new Snapshots(held, done, t - done));
          done = t;
          System.arraycopy(next, 0, lacks, 0, sensors);
          sink.changed();
        }
        System.arraycopy(next, 0, lacks, 0, sensors);
      }
      follow(t);
    }
    sink.add(new Snapshots(held, done, t - done));
    held = Arrays.copyOfRange(held, t * sensors, held.length);
  }

  private boolean isPlain(int t) {
    for (int m = 0; m < sensors; m++) {
      if (lacks[m].absent || isVoid(held[t * sensors + m])) {
        return false;
      }
    }
    return true;
  }

  private static boolean isVoid(float value) {
    return value == 0 || !Float.isFinite(value);
  }

  private void follow(int t) {
    for (int m = 0; m < sensors; m++) {
      float value = held[t * sensors + m];
      if (Float.isFinite(value)) {
        double step = previous[m] == 0 ? steps[m] : Math.abs(value - previous[m]);
        steps[m] += (step - steps[m]) / (steps[m] == 0 ? 1 : AVERAGED);
        previous[m] = value;
      }
    }
  }

  /** Each sensor's lack after this snapshot. Zeros that are no signal become NaN. */
  private Lack[] examined(int t, long position) {
    Lack[] next = lacks.clone();
    boolean silent = count(m -> !isVoid(held[t * sensors + m])) == 0;
    boolean allJump = silent && 2 * count(this::isFarFromZero) > sensors;
    for (int m = 0; m < sensors; m++) {
      Lack lack = lacks[m];
      float value = held[t * sensors + m];
      int run = voidRun(m, t);
      if (value == 0 && !lack.absent && (allJump || (!silent && isDropout(m, t, run)))) {
        for (int i = t; i < t + (allJump ? 1 : run); i++) {
          held[i * sensors + m] = Float.NaN;
        }
        value = Float.NaN;
      }
      boolean starts =
          !silent && (value != 0 ? run >= SHORTEST_OF_NAN : run == SHORTEST && othersSound(t));
      if (run > 0 && (lack.absent || starts)) {
        next[m] =
            new Lack(
                lack.total + 1,
                lack.absent ? lack.from : position,
                position + 1,
                true,
                lack.absent ? lack.zeros : value == 0);
        // One zero of a sensor that is back is only a sample.
        next[m] =
            value == 0 && lack.absent && lack.to < position && run < SHORTEST ? lack : next[m];
      } else if (lack.absent && position - lack.to >= probation) {
        next[m] = new Lack(lack.total, lack.from, lack.to, false, lack.zeros);
      }
    }
    return isArray(places, m -> next[m].absent) ? next : withoutNewGaps(next);
  }

  private long count(IntPredicate test) {
    return IntStream.range(0, sensors).filter(test).count();
  }

  private int voidRun(int sensor, int t) {
    int run = 0;
    while (run < SHORTEST && t + run < lag() && isVoid(held[(t + run) * sensors + sensor])) {
      run++;
    }
    return run;
  }

  /** Whether most of the sensors hardly have a zero here. Those of few bits have many. */
  private boolean othersSound(int t) {
    long sounding =
        count(
            m ->
                IntStream.range(t, t + SHORTEST).filter(i -> isVoid(held[i * sensors + m])).count()
                    < SHORTEST / 4);
    return sounding >= 2 && 2 * sounding >= sensors;
  }

  private boolean isFarFromZero(int sensor) {
    return steps[sensor] > 0 && Math.abs(previous[sensor]) > JUMP * steps[sensor];
  }

  /** Whether a sensor jumps to a short run of zeros, and back to where it was. */
  private boolean isDropout(int sensor, int t, int run) {
    return run < SHORTEST
        && t + run < lag()
        && isFarFromZero(sensor)
        && Math.abs(held[(t + run) * sensors + sensor] - previous[sensor])
            < Math.abs(previous[sensor]) / 2;
  }

  /** Whether the sensors that are not left out stand in at least two places. */
  public static boolean isArray(double[][] places, IntPredicate leftOut) {
    int[] rest = IntStream.range(0, places.length).filter(leftOut.negate()).toArray();
    return Arrays.stream(rest).anyMatch(m -> !Arrays.equals(places[m], places[rest[0]]));
  }

  /** Too few sensors would be left, so the NaN pass, and the snapshots are taken as silence. */
  private Lack[] withoutNewGaps(Lack[] next) {
    Arrays.setAll(next, m -> lacks[m].absent ? next[m] : lacks[m]);
    return next;
  }

  /** The snapshots that have come in, and not yet out. */
  public int lag() {
    return held.length / sensors;
  }

  public List<Lack> lacks() {
    return List.of(lacks);
  }

  /** The sensors to do without. */
  public List<Integer> absent() {
    return IntStream.range(0, sensors).filter(m -> lacks[m].absent).boxed().toList();
  }

  public State state() {
    return new State(held.clone(), previous.clone(), steps.clone(), lacks());
  }

  public void restore(State state) {
    held = state.held.clone();
    Buffers.checked(held.length, lag() * sensors);
    Buffers.fill(previous, state.previous);
    Buffers.fill(steps, state.steps);
    Buffers.checked(state.lacks.size(), sensors);
    state.lacks.toArray(lacks);
  }
}
