package io.locsme.beamform.health;

import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Wiring;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.Warning;
import io.locsme.linalg.ComplexVectors;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each fault of a receiver gives its own warning and no other. */
class ReceiverHealthTest {
  private static final UserNumbering NUMBERING = new UserNumbering(Wiring.direct(12), 1000);

  /** The fault gives each number of a snapshot, from the snapshot's number and its true values. */
  private static List<Warning> warnings(BiConsumer<Integer, double[]> fault) {
    float[] samples = Scenes.of(10, 10, 1, 50).next(8000);
    ReceiverHealth health = ReceiverHealth.ofRadio(12);
    double[] x = new double[24];
    for (int t = 0; t < 8000; t++) {
      ComplexVectors.load(samples, t, x);
      fault.accept(t, x);
      health.observe(x, new double[24], 1, t);
      if (t % 1777 == 0) {
        ReceiverHealth.State state = health.state();
        health = ReceiverHealth.ofRadio(12);
        health.restore(state);
      }
    }
    return health.warnings(NUMBERING);
  }

  private static void change(double[] x, int sensor, DoubleUnaryOperator part) {
    x[2 * sensor] = part.applyAsDouble(x[2 * sensor]);
    x[2 * sensor + 1] = part.applyAsDouble(x[2 * sensor + 1]);
  }

  private static void assertOnly(List<Warning> warnings, Warning.Code code, String words) {
    assertThat(warnings)
        .singleElement()
        .matches(code::matches)
        .extracting(Warning::message)
        .asString()
        .contains(words);
  }

  @Test
  void soundReceiversGiveNoWarning() {
    assertThat(warnings((t, x) -> {})).isEmpty();
  }

  @Test
  void aDeadChannel() {
    assertOnly(
        warnings((t, x) -> change(x, 3, value -> value / 30)), Warning.Code.DEAD_CHANNEL, "[3]");
  }

  @Test
  void aClippedChannel() {
    assertOnly(
        warnings((t, x) -> change(x, 4, value -> Math.max(-25, Math.min(25, value)))),
        Warning.Code.CLIPPED_CHANNEL,
        "[4]");
  }

  @Test
  void aCopiedChannel() {
    assertOnly(
        warnings((t, x) -> set(x, 7, entry(x, 2).times(0.5))),
        Warning.Code.COPIED_CHANNEL,
        "[7] (from 0) are copies of sensors [2]");
  }

  @Test
  void aStepOfGainIsPlacedInTheUsersNumbering() {
    assertOnly(
        warnings((t, x) -> change(x, 5, value -> t > 3968 ? 2 * value : value)),
        Warning.Code.GAIN_STEP,
        "+6.0 dB near snapshot 4");
  }

  @Test
  void anIqImbalance() {
    assertOnly(
        warnings((t, x) -> IntStream.range(0, 12).forEach(m -> x[2 * m + 1] *= 1.1)),
        Warning.Code.IQ_IMBALANCE,
        "mirror image");
  }

  @Test
  void realSnapshotsThatAreNotFiniteAreCountedAndSkipped() {
    ReceiverHealth health = ReceiverHealth.ofSound(2, 64);
    health.observe(
        new float[] {1, 2, Float.NaN, 4, 5, Float.NEGATIVE_INFINITY, 7, 8}, 0, 4, new double[2], 0);
    assertThat(health.invalidSnapshots()).isEqualTo(2);
    assertThat(health.state().levels().energies()).containsExactly(50, 68);
  }
}
