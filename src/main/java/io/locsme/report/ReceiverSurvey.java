package io.locsme.report;

import io.locsme.array.Wiring;
import io.locsme.beamform.Warning;
import io.locsme.beamform.health.ReceiverChecks;
import io.locsme.beamform.health.UserNumbering;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs the job's checks of the receivers through a recording. */
public final class ReceiverSurvey {
  /** More often than any finding can come and go. */
  private static final int ASK_EVERY = 128;

  /** As long as the usual frame of sound. */
  private static final double SOUND_SECONDS = 0.064;

  private static final double MOST_OVERSAMPLING = 32;
  private static final double OVERSAMPLING_STEP = 512;

  private final ReceiverChecks checks;
  private final UserNumbering numbering;
  private final boolean complex;
  private final double[] snapshot;
  private final double[] mean;
  private final Map<String, Warning> found = new LinkedHashMap<>();
  private boolean imbalanced;

  private long position;
  private long finite;

  /** The first snapshot has the index {@code origin}. The rate is 0 if unknown. */
  public ReceiverSurvey(Wiring wiring, boolean complex, double rate, long origin) {
    int sensors = wiring.used().length;
    this.complex = complex;
    checks =
        complex
            ? ReceiverChecks.ofRadio(sensors)
            : ReceiverChecks.ofSound(sensors, (int) Math.min(4096, SOUND_SECONDS * rate));
    numbering = new UserNumbering(wiring, origin);
    snapshot = new double[complex ? 2 * sensors : sensors];
    mean = new double[snapshot.length];
  }

  /** Takes the next snapshots of the sensors that are used. */
  public void add(float[] samples) {

    for (int at = 0; at < samples.length; at += snapshot.length, position++) {
      double sum = 0;
      for (int i = 0; i < snapshot.length; i++) {
        snapshot[i] = samples[at + i];
        sum += Math.abs(snapshot[i]);
      }
      if (sum > 0 && Double.isFinite(sum)) {
        observe(samples, at);
      }
    }
  }

  private void observe(float[] samples, int first) {
    finite++;
    if (complex) {
      for (int i = 0; i < mean.length; i++) {
        mean[i] += (snapshot[i] - mean[i]) / finite;
      }
      // It is not known how oversampled they are, so later rounds assume more.
      checks.observe(
          snapshot, mean, Math.min(MOST_OVERSAMPLING, finite / OVERSAMPLING_STEP), position);
    } else {
      checks.observe(samples, first, position);
    }
    if (finite % ASK_EVERY == 0) {
      warnings();
    }
  }

  /** The latest of each kind, whether or not it has lasted. */
  public List<Warning> warnings() {
    checks.warnings(numbering).forEach(warning -> found.put(warning.code(), warning));
    imbalanced |= checks.hasCorrectableImbalance();
    return List.copyOf(found.values());
  }

  /**
   * If an IQ imbalance was found: Q's gain against I's in these snapshots, as {@code re, im, ...}.
   */
  public double @Nullable [] skews(float[] samples) {
    return imbalanced ? checks.skews(samples) : null;
  }
}
