package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.scale;

import io.locsme.beamform.Warning;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The faults of one stream's receivers, other than those of coherence. None acts on a beam. */
public final class ReceiverHealth {
  /**
   * {@link #sample} takes one snapshot in each stretch of 2⁶, which costs less than any filter
   * does.
   */
  private static final int STRETCH_BITS = 6;

  /** The mean of those is taken over at most this many. */
  private static final int AVERAGED = 4096;

  /** The mean is empty unless snapshots have been sampled. */
  public record State(
      long invalid,
      ChannelLevels.State levels,
      ReceiverChecks.@Nullable State checks,
      double[] mean) {}

  private final int sensors;
  private final ChannelLevels levels;
  private final ReceiverChecks checks;
  private final double[] snapshot;
  private long invalid;
  private double[] mean = new double[0];

  private ReceiverHealth(int sensors, ReceiverChecks checks) {
    this.sensors = sensors;
    this.checks = checks;
    snapshot = new double[2 * sensors];
    levels = new ChannelLevels(sensors, HEALTH.levelWindow());
  }

  public static ReceiverHealth ofRadio(int sensors) {
    return new ReceiverHealth(sensors, ReceiverChecks.ofRadio(sensors));
  }

  public static ReceiverHealth ofSound(int sensors, int frame) {
    return new ReceiverHealth(sensors, ReceiverChecks.ofSound(sensors, frame));
  }

  /** Takes a finite snapshot of complex samples. The oversampling is that of the noise. */
  public void observe(double[] x, double[] offsets, double oversampling, long position) {
    levels.observe(x, offsets);
    checks.observe(x, offsets, oversampling, position);
  }

  /** The same for a snapshot for each bit, counted from number {@code first} and its position. */
  public void observe(
      float[] samples,
      int first,
      int picked,
      double[] offsets,
      double oversampling,
      long position) {
    for (int left = picked; left != 0; left &= left - 1) {
      int t = Integer.numberOfTrailingZeros(left);
      for (int i = 0, at = (first + t) * snapshot.length; i < snapshot.length; i++) {
        snapshot[i] = samples[at + i];
      }
      observe(snapshot, offsets, oversampling, position + t);
    }
  }

  /**
   * Takes a few of these finite snapshots of complex samples, the first of which has this position.
   * A hash picks them, so that no tone aliases to a constant.
   */
  public void sample(Snapshots run, long position) {
    double[] x = snapshot;
    mean = mean.length == 0 ? new double[x.length] : mean;
    for (long stretch = position >> STRETCH_BITS;
        stretch << STRETCH_BITS < position + run.count();
        stretch++) {
      long picked =
          (stretch << STRETCH_BITS)
              + ((stretch * stretch * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - STRETCH_BITS));
      long number = picked - position;
      if (number >= 0
          && number < run.count()
          && ComplexVectors.load(run.samples(), run.first() + (int) number, x)) {
        double gain = 1.0 / Math.min(stretch + 1, AVERAGED);
        addScaled(scale(mean, 1 - gain), gain, x);
        observe(x, mean, 1, picked);
      }
    }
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

  public void addInvalid(long snapshots) {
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
    return new State(invalid, levels.state(), checks.state(), mean.clone());
  }

  public void restore(State state) {
    invalid = state.invalid;
    mean = state.mean.clone();
    levels.restore(state.levels);
    if (state.checks != null) {
      checks.restore(state.checks);
    }
  }
}
