package io.locsme.beamform.coherence;

import io.locsme.array.Manifold;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Scratch;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The coherence of radio receivers. At radio rates it can afford only a short excerpt now and then,
 * which shows the phases. A long one is searched for lags only if the short ones give a reason.
 */
public final class RadioCheck implements CoherenceCheck {
  /** The snapshots that are searched for lags. */
  static final int SEARCHED = 1 << 13;

  /** A short excerpt has at least so many pairs of snapshots, and so many for each sensor. */
  private static final int LEAST_PAIRS = 64;

  private static final int PAIRS_FOR_SENSOR = 4;

  /** The pairs lie this far apart, so that those of oversampled signals differ too. */
  private static final int STRIDE = 8;

  /** Chance gives two sensors this many times the coherence 1/pairs once in 10⁵ times. */
  private static final double LINKED = 11;

  /** The rest between two excerpts is the stream's age over this, up to the longest. */
  private static final int AGE_FOR_REST = 16;

  private static final int LONGEST_REST = 1 << 15;

  /** The longest rest while a sensor is left out. */
  private static final int WATCHFUL_REST = 1 << 11;

  /** Where nothing is shared, only so many sensors are searched, since most often it is noise. */
  private static final int PROBED = 3;

  /** Receivers that are tuned apart have less coherence than this. Stations that beat have more. */
  private static final double TUNED_APART = 0.1;

  /** After each search that finds nothing, the wait for its reason is 4 times as long. */
  private static final int MOST_FRUITLESS = 5;

  /**
   * What the check remembers.
   *
   * @param suspicion the number of the last excerpt's {@link Suspicion}
   * @param fruitless for each suspicion, the searches that have found nothing
   * @param due for each suspicion, the position from which it may start a search
   * @param reversed the sensor that the last excerpt showed in reverse, plus 1
   * @param reversalDue the position from which the geometry is next asked for a reversed sensor
   */
  public record State(
      PhaseCheck.State phases,
      int suspicion,
      int[] fruitless,
      double[] due,
      int reversed,
      long reversalDue) {}

  private final Manifold array;
  private final double[][] positions;
  private final double crossing;
  private final int[] all;
  private final int pairs;
  private final PhaseCheck phases;
  private final int[] fruitless = new int[Suspicion.values().length];
  private final double[] due = new double[fruitless.length];
  private Suspicion suspicion = Suspicion.NONE;
  private int reversed = -1;
  private long reversalDue;

  /** A wave crosses the array in so many samples. */
  RadioCheck(Manifold array, double[][] positions, double crossing) {
    this.array = array;
    this.positions = positions;
    this.crossing = crossing;
    all = IntStream.range(0, array.sensors()).toArray();
    pairs = Math.max(LEAST_PAIRS, PAIRS_FOR_SENSOR * all.length);
    phases = new PhaseCheck(array, positions, pairs, LINKED / pairs);
  }

  @Override
  public Excerpt first(long position) {
    return Excerpt.ofPairs(position, pairs, STRIDE, all);
  }

  @Override
  public Excerpt examine(Excerpt excerpt, SensorFault[] faults) {
    long end = excerpt.end();
    if (excerpt.isConsecutive()) {
      search(excerpt, faults);
      return first(end);
    }
    Scratch scratch = Scratch.open();
    double[][] channels = excerpt.channels(0, scratch);
    Coherences now = Coherences.of(channels);
    long drifting = drifting(faults);
    phases.examine(now, excerpt.start(), faults);
    if (drifting(faults) > drifting) { // a fast drift is aliased in the short excerpts
      suspicion = Suspicion.NONE;
      return Excerpt.consecutive(end, SEARCHED, all, 2);
    }
    checkReversal(now, end, faults);
    Suspicion before = suspicion;
    suspicion =
        Arrays.stream(faults).anyMatch(phases::hasHeld)
            ? Suspicion.RETURNED
            : Suspicion.of(
                now,
                Suspicion.Channel.all(channels, excerpt.channels(1, scratch), scratch),
                LINKED / pairs,
                faults);
    boolean searches = suspicion != Suspicion.NONE && end >= due[suspicion.number];
    if (searches && suspicion == before) {
      int count = suspicion == Suspicion.NOTHING_SHARED ? PROBED : all.length;
      return Excerpt.consecutive(end, SEARCHED, Arrays.copyOf(all, Math.min(count, all.length)), 2);
    }
    boolean watchful = Arrays.stream(faults).anyMatch(SensorFault::unusable);
    long rest = Math.min(end / AGE_FOR_REST, watchful ? WATCHFUL_REST : LONGEST_REST);
    return first(searches || phases.isInDoubt() || reversed >= 0 ? end : end + rest);
  }

  private static long waitAfter(int fruitlessSearches) {
    return (long) SEARCHED << (2 * fruitlessSearches);
  }

  private static long drifting(SensorFault[] faults) {
    return Arrays.stream(faults).filter(fault -> fault.unusable() && fault.drift() != 0).count();
  }

  /** Two excerpts in a row must name the same sensor. It is asked ever less often. */
  private void checkReversal(Coherences now, long position, SensorFault[] faults) {
    int before = reversed;
    reversed = -1;
    if (position >= reversalDue
        && !phases.isInDoubt()
        && Arrays.stream(faults).noneMatch(SensorFault::unusable)
        && now.linked(LINKED / pairs).length == all.length) {
      reversed = new WaveFit(array, now).reversed();
      if (reversed >= 0 && reversed == before) {
        faults[reversed] = faults[reversed].turnedBy(0.5, 0);
        phases.reset();
      }
      if (reversed < 0 || before >= 0) {
        reversed = -1;
        reversalDue = position + Math.min(3 * position, waitAfter(MOST_FRUITLESS));
      }
    }
  }

  private void search(Excerpt excerpt, SensorFault[] faults) {
    double[][] channels = excerpt.channels();
    Coherences plain = Coherences.of(channels);
    SensorFault[] before = faults.clone();
    checkOffsets(channels, plain, faults);
    int[] steady = Arrays.stream(excerpt.sensors()).filter(m -> faults[m].drift() == 0).toArray();
    if (steady.length > 1) {
      checkLags(channels, plain.of(steady), steady, faults);
    }
    int reason = suspicion.number;
    if (Arrays.equals(before, faults) || drifting(before) > 0) {
      fruitless[reason] = Math.min(fruitless[reason] + 1, MOST_FRUITLESS);
      due[reason] = (double) (excerpt.end() + waitAfter(fruitless[reason]));
    } else {
      phases.reset();
      reversalDue = 0;
    }
    suspicion = Suspicion.NONE;
  }

  /**
   * Leaves out receivers that are tuned apart, and takes back those that no longer are. No moving
   * source turns a phase without end.
   */
  private void checkOffsets(double[][] channels, Coherences plain, SensorFault[] faults) {
    double[] reference = channels[plain.byTotal().get(0)];
    double[] offsets =
        Arrays.stream(channels).mapToDouble(x -> FrequencyOffset.between(reference, x)).toArray();
    Groups groups = Groups.of(offsets);
    for (int m = 0; m < offsets.length && groups == null; m++) {
      if (offsets[m] == 0 && phases.hasHeld(faults[m])) {
        faults[m] = faults[m].drifting(0, false);
      }
    }
    if (groups == null
        || (groups.size() * SEARCHED < 2 * (1 + 2 * array.aperture())
            && !groups.isNoMovement(positions))) {
      return;
    }
    int[] usual = Arrays.stream(groups.known()).filter(m -> groups.offsets()[m] == 0).toArray();
    for (int m : groups.strays()) {
      if (Arrays.stream(usual).allMatch(n -> plain.between(m, n) < TUNED_APART)) {
        faults[m] = faults[m].drifting(groups.offsets()[m], true);
      }
    }
  }

  /** Of these sensors alone, whose covariance is given. */
  private void checkLags(
      double[][] channels, Coherences plain, int[] sensors, SensorFault[] faults) {
    double[] lags =
        LagSearch.of(
            Arrays.stream(sensors).mapToObj(m -> channels[m]).toArray(double[][]::new), crossing);
    int[] sharing = IntStream.range(0, lags.length).filter(k -> !Double.isNaN(lags[k])).toArray();
    for (int k = 0; k < lags.length; k++) {
      int m = sensors[k];
      if (!Double.isNaN(lags[k])) {
        faults[m] = withLag(faults[m], lags[k]);
      } else if (isLost(k, plain, sharing)) {
        faults[m] = faults[m].lagging(0, true);
      }
    }
  }

  /** Slips that add up to more than the search reaches are no longer undone. */
  private static SensorFault withLag(SensorFault fault, double lag) {
    return Math.abs(fault.delay() + lag) <= Spectra.reach(SEARCHED) + 1
        ? fault.delayedBy(lag)
        : fault.lagging(lag, true);
  }

  /**
   * Whether a sensor is loud, and shares that with no other. Equal sources can cancel the coherence
   * between two groups of sensors, so a group is never given up.
   */
  private static boolean isLost(int sensor, Coherences plain, int[] sharing) {
    return sharing.length >= PROBED
        && plain.total(sensor) < 1 + LagSearch.SHARED * plain.sensors()
        && plain.power(sensor) > Suspicion.LOUD * Suspicion.median(plain.unshared(), sharing);
  }

  State state() {
    return new State(
        phases.state(),
        suspicion.number,
        fruitless.clone(),
        due.clone(),
        reversed + 1,
        reversalDue);
  }

  void restore(State state) {
    phases.restore(state.phases);
    suspicion = Suspicion.numbered(state.suspicion);
    Buffers.fill(fruitless, state.fruitless);
    Buffers.fill(due, state.due);
    reversed = state.reversed - 1;
    reversalDue = state.reversalDue;
  }
}
