package io.locsme.beamform.coherence;

import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds sound cards whose clocks run apart. Between two excerpts of one scene, the arrival times
 * then stay within each card, and change between the cards in proportion to the time.
 */
final class ClockDrift {
  /** The excerpts that are remembered. */
  static final int REMEMBERED = 24;

  /** A change counts from this many samples on. */
  private static final double LEAST_CHANGE = 0.3;

  /** Clocks differ by less than this. A talker who walks changes the times faster. */
  private static final double FASTEST = 1e-3;

  /** So many earlier excerpts must give the same rate, to within that share. */
  private static final int VOTES = 3;

  private static final double SAME_RATE = 0.15;

  /** The oldest of them must be this many times as old as the newest, or it may be one slip. */
  private static final double SPREAD = 2;

  /** A drift has stopped if it has gained less than this share of so many samples that were due. */
  private static final double STOPPED = 0.2;

  private static final double DUE = 2;

  private record Vote(Groups groups, double age, boolean isNoMovement) {
    double rate(int sensor) {
      return groups.offsets()[sensor] / age;
    }

    boolean agreesWith(Vote other) {
      return Arrays.equals(groups.strays(), other.groups.strays())
          && Arrays.stream(groups.strays())
              .allMatch(m -> Math.abs(rate(m) / other.rate(m) - 1) < SAME_RATE);
    }
  }

  private final double[][] positions;
  private final double allowed;

  /** For each excerpt, the oldest first: the arrival times as recorded, and then its position. */
  private final List<double[]> history = new ArrayList<>();

  ClockDrift(double[][] positions, double allowed) {
    this.positions = positions;
    this.allowed = allowed;
  }

  /** Takes the arrival times in an excerpt about this position, and revises the faults. */
  void examine(double[] times, double position, SensorFault[] faults) {
    int sensors = faults.length;
    double[] now = new double[sensors + 1];
    Arrays.setAll(now, m -> m < sensors ? times[m] + faults[m].delay() : position);
    List<Vote> votes = new ArrayList<>();
    int still = 0;
    for (double[] earlier : history) {
      double[] changes = new double[sensors];
      Arrays.setAll(changes, m -> now[m] - earlier[m]);
      double age = position - earlier[sensors];
      Groups groups = Groups.of(changes);
      groups = groups != null ? groups : Groups.besideWave(changes, positions);
      if (groups != null && isDrift(groups, age)) {
        votes.add(new Vote(groups, age, groups.isNoMovement(positions)));
      }
      still += hasStopped(changes, age, faults) ? 1 : 0;
    }
    history.add(now);
    if (history.size() > REMEMBERED) {
      history.remove(0);
    }
    for (int m = 0; m < sensors && still >= VOTES; m++) {
      if (faults[m].drift() != 0) { // what it has gained meanwhile is still to be measured
        faults[m] = faults[m].lagging(now[m] - faults[m].delay() - usual(now, faults), true);
      }
    }
    if (still < VOTES) {
      count(votes, faults);
    }
  }

  private static boolean isDrift(Groups groups, double age) {
    return groups.size() > LEAST_CHANGE && groups.size() < FASTEST * age;
  }

  /** The rate is that of the vote in which the source's own changes are smallest. */
  private void count(List<Vote> votes, SensorFault[] faults) {
    votes.stream()
        .filter(vote -> isBorneOut(vote, votes))
        .min(Comparator.comparingDouble(vote -> vote.groups.deviation() / vote.groups.size()))
        .ifPresent(
            best -> {
              for (int m : best.groups.strays()) {
                faults[m] = faults[m].drifting(best.rate(m), true);
              }
            });
  }

  /** No movement changes a time difference by more than twice the crossing. */
  private boolean isBorneOut(Vote vote, List<Vote> votes) {
    boolean endless = vote.groups.size() > 2 * allowed;
    List<Vote> same =
        votes.stream()
            .filter(other -> vote.agreesWith(other) && (endless || other.isNoMovement))
            .toList();
    return same.size() >= VOTES && same.get(0).age > SPREAD * same.get(same.size() - 1).age;
  }

  private static boolean hasStopped(double[] changes, double age, SensorFault[] faults) {
    double due = Double.POSITIVE_INFINITY;
    for (int m = 0; m < faults.length; m++) {
      if (faults[m].drift() != 0) {
        due = Double.isNaN(changes[m]) ? 0 : Math.min(due, Math.abs(faults[m].drift()) * age);
      }
    }
    double[] known = Arrays.stream(changes).filter(c -> !Double.isNaN(c)).sorted().toArray();
    return due > DUE
        && Double.isFinite(due)
        && known.length > Arrays.stream(faults).filter(fault -> fault.drift() != 0).count()
        && known[known.length - 1] - known[0] < STOPPED * due;
  }

  private static double usual(double[] times, SensorFault[] faults) {
    for (int m = 0; m < faults.length; m++) {
      if (faults[m].drift() == 0 && faults[m].lag() == 0 && !Double.isNaN(times[m])) {
        return times[m] - faults[m].delay();
      }
    }
    return 0;
  }

  double[][] state() {
    return history.toArray(double[][]::new);
  }

  void restore(double[][] state) {
    history.clear();
    history.addAll(List.of(Buffers.checked(state, positions.length + 1)));
  }
}
