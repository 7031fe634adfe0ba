package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;

import io.locsme.beamform.Warning;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The checks that compare channels with one another: for copies, for IQ imbalance, and for steps of
 * gain. The first two take turns, and rest between rounds.
 */
public final class ReceiverChecks {

  public record State(
      int turn,
      int resting,
      double[] latest,
      CopiedChannels.State copies,
      IqImbalance.@Nullable State imbalance,
      List<GainSteps.State> gains) {}

  private final CopiedChannels copies;
  private final IqImbalance imbalance;
  private final List<PeriodicCheck> checks;
  private final List<GainSteps> gains;

  private final double[] previous;
  private final double[] latest;
  private int turn;
  private int resting;

  private ReceiverChecks(int sensors, boolean complex, List<Integer> windows) {

    copies = new CopiedChannels(sensors, complex);
    imbalance = new IqImbalance(complex ? sensors : 1);
    checks = complex ? List.of(copies, copies, imbalance) : List.of(copies, copies);
    gains = windows.stream().map(window -> new GainSteps(sensors, complex, window)).toList();

    previous = new double[complex ? 0 : sensors];
    latest = previous.clone();
  }

  public static ReceiverChecks ofRadio(int sensors) {
    return new ReceiverChecks(sensors, true, List.of(HEALTH.gainWindow()));
  }

  /** Levels are compared over a frame's length, and over several. */
  public static ReceiverChecks ofSound(int sensors, int frame) {
    int window = Math.max(HEALTH.gainWindow(), frame);
    return new ReceiverChecks(sensors, false, List.of(HEALTH.longSoundWindow() * window, window));
  }

  /**
   * A finite snapshot of complex samples.
   *
   * @param oversampling how many snapshots of the noise are worth one that is independent
   */
  public void observe(double[] x, double[] mean, double oversampling, long position) {
    for (int k = 0; k != gains.size(); k++) {
      gains.get(k).add(x, mean, position);
    }
    if (resting > 0) {
      resting--;
    } else if (checks.get(turn).add(x)) {
      turn = (turn + 1) % checks.size();
      resting =
          turn == 0 ? (int) Math.max(HEALTH.leastRest(), Math.min(HEALTH.mostRest(), position)) : 0;
    } else {
      resting = (int) (oversampling / HEALTH.oversampled());
    }
  }

  /**
   * A finite snapshot of sound. It is differenced in time, which removes offsets and weakens
   * rumble.
   */
  public void observe(float[] samples, int first, long position) {
    for (int m = 0; m < latest.length; m++) {
      previous[m] = position == 0 ? samples[first + m] : latest[m];
      latest[m] = samples[first + m];
    }
    observe(latest, previous, 1, position);
  }

  public List<Warning> warnings(UserNumbering numbering) {
    List<Warning> warnings = new ArrayList<>(copies.warnings(numbering));
    warnings.addAll(imbalance.warnings());
    List<Warning> finest = List.of();
    for (GainSteps steps : gains) {
      List<Warning> found = steps.warnings(numbering);
      finest = found.isEmpty() ? finest : found;
    }
    warnings.addAll(finest);
    return warnings;
  }

  public boolean hasCorrectableImbalance() {
    return imbalance.isCorrectable();
  }

  /**
   * The gain and phase of each sensor's Q against its I in these snapshots, as {@code re, im, ...}.
   */
  public double[] skews(float[] samples) {
    return imbalance.measure(samples);
  }

  State state() {
    return new State(
        turn,
        resting,
        latest.clone(),
        copies.state(),
        imbalance.state(),
        gains.stream().map(GainSteps::state).toList());
  }

  void restore(State state) {
    turn = Objects.checkIndex(state.turn, checks.size());
    resting = state.resting;
    Buffers.fill(latest, state.latest);
    copies.restore(state.copies);
    if (state.imbalance != null) {
      imbalance.restore(state.imbalance);
    }
    for (int k = Buffers.checked(state.gains.size(), gains.size()) - 1; k >= 0; k--) {
      gains.get(k).restore(state.gains.get(k));
    }
  }
}
