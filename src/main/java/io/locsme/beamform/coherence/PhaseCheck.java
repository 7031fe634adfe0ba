package io.locsme.beamform.coherence;

import io.locsme.array.Manifold;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds receivers whose phase steps or drifts. It compares each excerpt's covariance with an
 * earlier one, the reference, which it keeps for as long as the scene stays.
 */
public final class PhaseCheck {
  /** Two excerpts of one scene cost at most this many times what is expected. */
  private static final double SAME_SCENE = 1.4;

  /** The share of a large rise of the cost that the sources' own changes of power may leave. */
  private static final double FADING = 0.02;

  /** The share of it that differences within the groups may leave. That is about 3° in 180°. */
  private static final double WITHIN_GROUPS = 0.002;

  /** A change counts from this many turns on, which is 20°. */
  private static final double LEAST_TURNS = 1 / 18.0;

  /** Phases that have spread this far without forming groups are those of a moving source. */
  private static final double MOVED_TURNS = 1 / 12.0;

  /** Two excerpts show the same step if they agree to this share of it. */
  private static final double SAME_STEP = 0.1;

  /** They may also differ by so many standard deviations. */
  private static final double SCATTERS = 4;

  /** After so many excerpts that settle nothing, the last one becomes the reference. */
  private static final int MOST_DOUBTS = 4;

  /** A second step that is larger than this, 120°, is no part of a drift. */
  private static final double LARGEST_REPEATED = 1 / 3.0;

  /** A drift that takes longer than this for those 20° is undone, as a step is. */
  private static final double SLOW_SNAPSHOTS = 1 << 16;

  /** A drift has stopped when the phases have held for this many times the time that 20° took. */
  private static final double HELD = 4;

  private static final double LEAST_HELD_SNAPSHOTS = 1 << 13;

  /**
   * What the check remembers.
   *
   * @param reference the columns of its covariance; empty at first
   * @param since the position at which the phases last were as in the reference
   * @param steadySince the position since which no sensor has been seen to drift
   * @param last the groups' turns in the last excerpt that had any, which lay at {@code lastAt}
   * @param doubts the excerpts in a row that were neither as the reference nor understood
   */
  public record State(
      double[][] reference, long since, long steadySince, double[] last, long lastAt, int doubts) {}

  private final Manifold array;
  private final double[][] positions;

  /** The cost that two excerpts of one scene have on average. */
  private final double expected;

  private final int pairs;
  private final double linking;
  private Coherences reference = new Coherences(new double[0][]);

  /** The reference's sensors that share a signal, and the inverse of their covariance. */
  private int[] linked = new int[0];

  private double[][] inverse = new double[0][];
  private long since;
  private long steadySince;
  private double[] last = new double[0];
  private long lastAt;
  private int doubts;

  /** An excerpt has so many snapshots, and its sensors share a signal from that coherence on. */
  PhaseCheck(Manifold array, double[][] positions, int pairs, double linking) {
    this.array = array;
    this.positions = positions;
    this.pairs = pairs;
    this.linking = linking;
    expected = pairs / (pairs - 1.0 - array.sensors());
  }

  /** Whether the next excerpt is needed at once, to tell what the last one showed. */
  boolean isInDoubt() {
    return doubts > 0;
  }

  /** Compares an excerpt that starts at this position, and revises the faults. */
  void examine(Coherences now, long position, SensorFault[] faults) {
    if (linked.length < 2) {
      adopt(now, position);
      return;
    }
    PhaseLinking fit = new PhaseLinking(inverse, now.of(linked));
    double unturned = fit.cost(new double[linked.length]);
    if (unturned < SAME_SCENE * expected) {
      agree(now, position, faults);
      return;
    }
    double[] turns = fit.turns();
    double least = fit.cost(turns);
    boolean sameScene = least < SAME_SCENE * expected + FADING * unturned;
    Groups groups = sameScene ? groupsOf(turns, fit, least, unturned) : null;
    if (groups != null && groups.size() >= LEAST_TURNS) {
      turned(groups, now, position, faults);
    } else if (sameScene && Arrays.stream(turns).max().orElseThrow() < MOVED_TURNS) {
      doubts = 0;
      last = groups == null ? last : groups.offsets();
      lastAt = groups == null ? lastAt : position;
    } else if (++doubts > 1) { // a step within an excerpt spoils only that one
      adopt(now, position);
    }
  }

  private void adopt(Coherences now, long position) {
    setReference(now);
    settle(position);
    steadySince = position;
  }

  private void setReference(Coherences covariance) {
    reference = covariance;
    linked = covariance.linked(linking);
    inverse = linked.length < 2 ? new double[0][] : covariance.of(linked).inverse();
  }

  /** The phases are those of the reference, as far as the sensors share a signal to show it. */
  private void agree(Coherences now, long position, SensorFault[] faults) {
    settle(position);
    int[] heard = now.linked(linking);
    if (heard.length > linked.length) {
      adopt(now, position);
    }
    for (int m = 0; m < faults.length; m++) {
      if (faults[m].drift() != 0 && Arrays.binarySearch(heard, m) < 0) {
        steadySince = position;
      }
    }
  }

  /**
   * Whether a sensor drifted, and its phase has now held for long. A drift that is fast enough to
   * smear each excerpt can look like that too.
   */
  boolean hasHeld(SensorFault fault) {
    double needed = Math.max(LEAST_HELD_SNAPSHOTS, HELD * LEAST_TURNS / Math.abs(fault.drift()));
    return since - steadySince > needed;
  }

  /** Null unless a few groups of sensors explain the turns about as well as they can be. */
  private @Nullable Groups groupsOf(
      double[] turns, PhaseLinking fit, double least, double unturned) {
    double[] all = new double[array.sensors()];
    Arrays.fill(all, Double.NaN);
    for (int k = 0; k < linked.length; k++) {
      all[linked[k]] = turns[k];
    }
    Groups groups = Groups.of(all);
    if (groups == null) {
      return null;
    }
    double[] offsets = Arrays.stream(linked).mapToDouble(m -> groups.offsets()[m]).toArray();
    // Each phase that is fitted saves about 1/pairs by chance.
    double slack = SCATTERS * least / pairs + WITHIN_GROUPS * unturned;
    return fit.cost(offsets) < least + slack && groups.isNoMovement(positions) ? groups : null;
  }

  /** Some groups have turned. Further excerpts tell whether they have stepped or go on turning. */
  private void turned(Groups groups, Coherences now, long position, SensorFault[] faults) {
    double[] offsets = Arrays.stream(groups.offsets()).map(v -> Double.isNaN(v) ? 0 : v).toArray();
    int[] strays = groups.strays();
    double[] more = new double[offsets.length];
    boolean again = last.length > 0 && sameStrays(last, groups.offsets());
    boolean holds = again && doubts > 0;
    boolean gradual = again && doubts == 0;
    for (int m : again ? strays : new int[0]) {
      more[m] = Math.IEEEremainder(offsets[m] - last[m], 1);
      holds &= Math.abs(more[m]) < SAME_STEP * Math.abs(offsets[m]) + SCATTERS * groups.deviation();
      gradual &= Math.abs(more[m]) < 2 * Math.abs(last[m]);
    }
    boolean known = Arrays.stream(strays).allMatch(m -> faults[m].drift() != 0);
    if (!known && !holds && !gradual && !(again && doubts > 1)) {
      last = groups.offsets();
      lastAt = position;
      if (++doubts > MOST_DOUBTS) {
        adopt(now, position);
      }
    } else if (!known && new WaveFit(array, reference).allows(offsets)) {
      adopt(now, position);
    } else {
      for (int m : strays) {
        double turn = Math.IEEEremainder(offsets[m], 1);
        // Under noise, a drift shows only as one step after another.
        boolean repeated = known || (faults[m].since() > 0 && Math.abs(turn) < LARGEST_REPEATED);
        double rate = repeated ? turn / (position - steadySince) : 0;
        rate = known || holds ? rate : more[m] / (position - lastAt);
        if (!faults[m].unusable() && Math.abs(rate) > Math.abs(faults[m].drift())) {
          faults[m] = faults[m].drifting(rate, Math.abs(rate) * SLOW_SNAPSHOTS > LEAST_TURNS);
        }
        faults[m] = faults[m].turnedBy(turn, Math.max(1, since));
      }
      settle(position);
      steadySince = position;
    }
  }

  private void settle(long position) {
    since = position;
    last = new double[0];
    doubts = 0;
  }

  private static boolean sameStrays(double[] a, double[] b) {
    for (int m = 0; m < a.length; m++) {
      if ((a[m] == 0) != (b[m] == 0)) {
        return false;
      }
    }
    return true;
  }

  /** Starts anew, after the samples have been changed in another way. */
  void reset() {
    adopt(new Coherences(new double[0][]), 0);
  }

  State state() {
    return new State(
        Buffers.copy(reference.columns()), since, steadySince, last.clone(), lastAt, doubts);
  }

  void restore(State state) {
    int sensors = array.sensors();
    Buffers.checked(state.reference.length, state.reference.length == 0 ? 0 : sensors);
    Buffers.checked(state.last.length, state.last.length == 0 ? 0 : sensors);
    setReference(new Coherences(Buffers.checked(state.reference, 2 * sensors)));
    since = state.since;
    steadySince = state.steadySince;
    last = state.last.clone();
    lastAt = state.lastAt;
    doubts = state.doubts;
  }
}
