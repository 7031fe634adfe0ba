package io.locsme.beamform.diagnostics;

import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;
import static java.util.Objects.requireNonNull;

import io.locsme.beamform.Warning;
import io.locsme.beamform.condition.FiniteSnapshots;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.SlidingCovariances;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.FloatWorkspace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether one set of weights can serve a band. The fit takes the smallest eigenvalues for
 * noise. If the band holds more transmitters than there are sensors, or their vectors change across
 * it, those eigenvalues are interference too. The sub-bands then show less noise than the whole
 * band does.
 *
 * <p>It splits a short stretch into sub-bands now and then, and only while what passes for noise is
 * not white. It never acts on a beam.
 */
public final class CrowdingCheck {
  /** More sensors are seldom outnumbered, and the check would cost more than their beam. */
  private static final int MOST_SENSORS = 32;

  private static final int SUBBANDS = 32;

  /**
   * A stretch gives a first verdict after this many blocks, with 128 snapshots in each sub-band.
   */
  private static final int FIRST_VERDICT = 16;

  private static final int STRETCH = 64;

  /** The snapshots before the first stretch, by which the noise's spectrum is known. */
  private static final int FIRST_START = 256;

  /** The wait for the next stretch grows with the stream's age, up to this many snapshots. */
  private static final int LONGEST_WAIT = 1 << 19;

  private static final FloatWorkspace CENTRED = new FloatWorkspace();

  /**
   * The last verdict, and the stretch in progress.
   *
   * @param due the position from which the next stretch may start
   * @param excess the whole band's noise over that of its sub-bands, or 0 if it is not in doubt
   * @param bank null between stretches, as the covariances are
   * @param mean empty between stretches
   */
  public record State(
      long due,
      double excess,
      int blocks,
      SubbandBank.@Nullable State bank,
      SlidingCovariances.@Nullable State covariances,
      double[] mean) {}

  private record Stretch(SubbandBank bank, SlidingCovariances covariances, double[] mean) {}

  private final int sensors;
  private @Nullable Stretch stretch;
  private int blocks;
  private long due = FIRST_START;
  private double excess;

  public CrowdingCheck(int sensors) {
    this.sensors = sensors;
  }

  /**
   * Starts a stretch at this position, if one is due and the covariance, which is taken about this
   * mean, leaves a doubt.
   */
  public void consider(Covariance covariance, double[] mean, long position) {
    if (stretch != null || position < due || sensors > MOST_SENSORS) {
      return;
    }
    if (2 * (covariance.sources() + 1) >= sensors
        && covariance.sampleSize().noiseOversampling() > WARNINGS.colouredNoise()) {
      stretch = newStretch(mean.clone());
      blocks = 0;
      due = position + Math.min(3 * position, LONGEST_WAIT);
    } else {
      excess = 0;
    }
  }

  private Stretch newStretch(double[] mean) {
    return new Stretch(
        new SubbandBank(SUBBANDS, sensors, 0), new SlidingCovariances(sensors, SUBBANDS, 0), mean);
  }

  /** Takes the next snapshots. It passes over those that lie outside a stretch. */
  public void add(float[] samples, int first, int count) {
    Stretch present = stretch;
    if (present == null) {
      return;
    }
    Snapshots run = new Snapshots(samples, first, count);
    for (Snapshots rest = FiniteSnapshots.of(centred(run, present.mean), sensors).snapshots();
        rest.count() > 0 && blocks < STRETCH; ) {
      rest = rest.after(present.bank.add(rest));
      if (present.bank.hasFrame()) {
        present.covariances.add(present.bank.analyse());
        blocks++;
        if (blocks == STRETCH || (blocks == FIRST_VERDICT && excess == 0)) {
          excess = excess(present.covariances);
        }
      }
    }
    stretch = blocks < STRETCH ? present : null;
  }

  /** The beam is rid of DC offsets without a null, so they must not count as a transmitter. */
  private static Snapshots centred(Snapshots run, double[] mean) {
    float[] samples = CENTRED.take(run.count() * mean.length);
    for (int t = 0; t < run.count(); t++) {
      for (int i = 0, from = (run.first() + t) * mean.length; i != mean.length; i++) {
        samples[t * mean.length + i] = run.samples()[from + i] - (float) mean[i];
      }
    }
    return new Snapshots(samples, 0, run.count());
  }

  private static double excess(SlidingCovariances covariances) {
    Covariance whole = covariances.ofWholeBand();
    double noise =
        covariances.all().stream().mapToDouble(one -> one == null ? 0 : one.noise()).sum()
            / SUBBANDS;
    return whole == null ? 0 : whole.noise() / noise;
  }

  public boolean isCrowded() {
    return excess > WARNINGS.crowdedNoise();
  }

  /** The same findings, or for a crowded band the same without powers and with a warning. */
  public Findings applyTo(Findings findings) {
    if (!isCrowded()) {
      return findings;
    }
    Warning warning =
        Warning.Code.CROWDED_BAND.warning(
            "The band is too crowded or too wide for one set of weights: interference raises its"
                + " apparent noise by %.0f dB. So the SINR is unknown, and directions may be wrong."
                + " Cut out your source's channel with band_hz; 'locsme inspect' lists the"
                + " channels. If the source fills the band, set subbands instead.",
            10 * Math.log10(excess));
    return new Findings(null, findings.direction(), List.of(warning)).with(findings.warnings());
  }

  public State state() {
    return new State(
        due,
        excess,
        blocks,
        stretch == null ? null : stretch.bank.state(),
        stretch == null ? null : stretch.covariances.state(),
        stretch == null ? new double[0] : stretch.mean);
  }

  public void restore(State state) {
    due = state.due;
    excess = state.excess;
    blocks = state.blocks;
    if (state.bank != null) {
      stretch = newStretch(new double[2 * sensors]);
      Buffers.fill(stretch.mean, state.mean);
      stretch.bank.restore(state.bank);
      stretch.covariances.restore(requireNonNull(state.covariances));
    }
  }
}
