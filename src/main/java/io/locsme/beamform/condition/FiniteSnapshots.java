package io.locsme.beamform.condition;

import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.Kernels;
import java.util.Arrays;

/**
 * Complex snapshots in which those that were not finite have become silence. A filter would spread
 * one NaN over its whole length.
 *
 * @param invalid how many those were
 */
public record FiniteSnapshots(Snapshots snapshots, int invalid) {
  /** A number of this size counts as infinite, since the sums of a filter could overflow. */
  private static final float TOO_LARGE = 1e33f;

  /** The samples are copied only if some must change. */
  public static FiniteSnapshots of(Snapshots run, int sensors) {
    int length = 2 * sensors;
    int from = run.first() * length;
    if (Kernels.CHOSEN.areWithin(run.samples(), from, run.count() * length, TOO_LARGE)) {
      return new FiniteSnapshots(run, 0);
    }
    float[] samples = Arrays.copyOfRange(run.samples(), from, from + run.count() * length);
    int invalid = 0;
    for (int at = 0; at < samples.length; at += length) {
      if (!Kernels.CHOSEN.areWithin(samples, at, length, TOO_LARGE)) {
        Arrays.fill(samples, at, at + length, 0);
        invalid++;
      }
    }
    return new FiniteSnapshots(new Snapshots(samples, 0, run.count()), invalid);
  }
}
