package io.locsme.beamform.coherence;

import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The coherence of sensors of sound, from the times at which it arrives. A fault counts once two
 * excerpts in a row have shown it. Those that say nothing of a sensor are passed over.
 */
public final class SoundCheck implements CoherenceCheck {
  /** An excerpt has this many frames at first, and twice as many later, within these limits. */
  private static final int FRAMES = 4;

  private static final int SHORTEST = 1 << 10;
  private static final int LONGEST = 1 << 15;

  /** The rest between two excerpts is the stream's age over this, up to so many excerpts. */
  private static final int AGE_FOR_REST = 8;

  private static final int LONGEST_REST = 4;

  /** Two measurements of a lag must agree to this many samples for it to be undone. */
  private static final double AGREED = 0.5;

  /** A lag this near to a whole number of samples is taken to be that. */
  static final double WHOLE = 0.3;

  /**
   * What the check remembers.
   *
   * @param lags what the last excerpt gave for each sensor that it found out of line
   * @param exact 1 for each of those that a plane wave pinned down
   * @param reversed 1 for each sensor that it found in reverse
   * @param upright the position of the last excerpt that showed every sensor with the right sign
   */
  public record State(
      double[] lags, int[] exact, int[] reversed, long upright, double[][] arrivals) {}

  private final double[][] positions;
  private final double @Nullable [] gains;
  private final double allowed;
  private final int frame;
  private final int[] all;
  private final ClockDrift clocks;
  private final double[] lags;
  private final int[] exact;
  private final int[] reversed;
  private long upright;

  SoundCheck(CoherenceModel model) {
    positions = model.spec().positions();
    gains = model.spec().delays().gains();
    frame = model.frame();
    allowed = allowed(model.crossing());
    all = IntStream.range(0, positions.length).toArray();
    clocks = new ClockDrift(positions, allowed);
    lags = new double[all.length];
    exact = new int[all.length];
    reversed = new int[all.length];
  }

  /** The most that two good sensors' times differ by, with room for a rough geometry. */
  public static double allowed(double crossing) {
    return 2 + 1.1 * crossing;
  }

  /** The length of its longest excerpt. */
  static int longest(int frame) {
    return Math.max(2 * SHORTEST, Math.min(LONGEST, 2 * FRAMES * frame));
  }

  @Override
  public Excerpt first(long position) {
    int longest = longest(frame);
    return Excerpt.consecutive(position, position < 2L * longest ? longest / 2 : longest, all, 1);
  }

  @Override
  public Excerpt examine(Excerpt excerpt, SensorFault[] faults) {
    ArrivalTimes arrivals = ArrivalTimes.of(excerpt.channels(), gains, allowed);
    long end = excerpt.end();
    boolean doubt = checkSigns(arrivals.signs(), end, faults);
    if (Arrays.stream(arrivals.times()).anyMatch(time -> !Double.isNaN(time))) {
      clocks.examine(arrivals.times(), (excerpt.start() + end) / 2.0, faults);
      doubt |= checkLags(arrivals, faults);
    }
    long rest = Math.min(end / AGE_FOR_REST, (long) LONGEST_REST * longest(frame));
    return first(doubt || end < 4L * longest(frame) ? end : end + rest);
  }

  /** Returns whether a sensor has been found in reverse for the first time. */
  private boolean checkSigns(double[] signs, long position, SensorFault[] faults) {
    boolean doubt = false;
    for (int m = 0; m < signs.length; m++) {
      if (signs[m] < 0 && reversed[m] == 1) {
        faults[m] = faults[m].turnedBy(0.5, upright);
        reversed[m] = 0;
      } else if (!Double.isNaN(signs[m])) {
        reversed[m] = signs[m] < 0 ? 1 : 0;
        doubt |= signs[m] < 0;
      }
    }
    upright = Arrays.stream(signs).allMatch(sign -> sign > 0) ? position : upright;
    return doubt;
  }

  /**
   * A sensor's lag is its time less that of the plane wave which the good sensors hear. Returns
   * whether a sensor has been found out of line for the first time.
   */
  private boolean checkLags(ArrivalTimes arrivals, SensorFault[] faults) {
    double[] times = arrivals.times();
    double[] ofUsed = new double[times.length];
    Arrays.setAll(ofUsed, m -> faults[m].unusable() ? Double.NaN : times[m]);
    int[] good = Groups.largest(ofUsed, allowed);
    if (good.length == 0) {
      return false;
    }
    PlaneWave wave = new PlaneWave(positions, good);
    double[] left = wave.residuals(times);
    boolean doubt = false;
    for (int m = 0; m < times.length; m++) {
      if (Double.isNaN(times[m]) || faults[m].drift() != 0) {
        continue;
      }
      boolean predicted = good.length > 1 && wave.predicts(m);
      // Without a wave to compare it with, a wrong speed or size must not pass for a lag.
      boolean strays = Math.abs(left[m]) > (predicted ? 1 : 2) * allowed;
      boolean pinned = predicted && arrivals.consistent();
      if (!strays && (faults[m].lag() == 0 || !predicted)) {
        faults[m] = faults[m].lagging(0, false);
        lags[m] = 0;
        continue;
      }
      double change = lags[m] == 0 ? Double.POSITIVE_INFINITY : Math.abs(left[m] - lags[m]);
      double lag = LagSearch.rounded((left[m] + lags[m]) / 2, WHOLE);
      boolean reachable = Math.abs(faults[m].delay() + lag) <= Spectra.reach(longest(frame));
      if (pinned && exact[m] == 1 && change < AGREED && reachable) {
        faults[m] = faults[m].delayedBy(lag);
        lags[m] = 0;
        continue;
      }
      if (change < allowed && faults[m].lag() == 0) {
        faults[m] = faults[m].lagging(Math.rint(lag), good.length > 1);
      }
      doubt |= faults[m].lag() == 0 && lags[m] == 0;
      if (pinned || exact[m] == 0 || change >= allowed) {
        lags[m] = left[m];
        exact[m] = pinned ? 1 : 0;
      }
    }
    return doubt;
  }

  State state() {
    return new State(lags.clone(), exact.clone(), reversed.clone(), upright, clocks.state());
  }

  void restore(State state) {
    Buffers.fill(lags, state.lags);
    Buffers.fill(exact, state.exact);
    Buffers.fill(reversed, state.reversed);
    upright = state.upright;
    clocks.restore(state.arrivals);
  }
}
