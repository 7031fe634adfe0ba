package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;

import io.locsme.beamform.Warning;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that is known of the faults of one stream's receivers. None of it acts on a beam. */
public final class ReceiverHealth {

  public record State(
      long invalid, ChannelLevels.State levels, ReceiverChecks.@Nullable State checks) {}

  private final int sensors;
  private final ChannelLevels levels;
  private final ReceiverChecks checks;
  private long invalid;

  private ReceiverHealth(int sensors, ReceiverChecks checks) {
    this.sensors = sensors;
    this.checks = checks;
    levels = new ChannelLevels(sensors, HEALTH.levelWindow());
  }

  public static ReceiverHealth ofRadio(int sensors) {
    return new ReceiverHealth(sensors, ReceiverChecks.ofRadio(sensors));
  }

  public static ReceiverHealth ofSound(int sensors, int frame) {
    return new ReceiverHealth(sensors, ReceiverChecks.ofSound(sensors, frame));
  }

  /** Takes a finite snapshot of complex samples. The oversampling is that of the noise. */
  public void observe(double[] x, double[] mean, double oversampling, long position) {
    levels.observe(x, mean);
    checks.observe(x, mean, oversampling, position);
  }

  /**
   * Takes {@code count} snapshots of real samples from number {@code first}, which has this
   * position in the stream.
   */
  public void observe(float[] samples, int first, int count, double[] offsets, long position) {
    for (int t = 0, at = first * sensors; t < count; t++, at += sensors) {
      boolean finite = true;
      for (int m = 0; m < sensors; m++) {
        finite &= Float.isFinite(samples[at + m]);
      }
      if (finite) {
        levels.observe(samples, at, offsets);
        checks.observe(samples, at, position + t);
      } else {
        invalid++;
      }
    }
  }

  public void addInvalid(int snapshots) {
    invalid += snapshots;
  }

  /** How many snapshots held a NaN or an infinity. */
  public long invalidSnapshots() {
    return invalid;
  }

  public List<Warning> warnings(UserNumbering numbering) {
    List<Warning> warnings = new ArrayList<>(levels.warnings(numbering));
    warnings.addAll(checks.warnings(numbering));
    return warnings;
  }

  public State state() {
    return new State(invalid, levels.state(), checks.state());
  }

  public void restore(State state) {
    invalid = state.invalid;
    levels.restore(state.levels);
    if (state.checks != null) {
      checks.restore(state.checks);
    }
  }
}
