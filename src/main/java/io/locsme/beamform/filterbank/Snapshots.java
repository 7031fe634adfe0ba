package io.locsme.beamform.filterbank;

import java.util.List;

/**
 * A run of snapshots of one band.
 *
 * @param samples sensor after sensor, snapshot after snapshot. A complex sample is a {@code re, im}
 *     pair.
 * @param first the number of the run's first snapshot among them
 * @param whole false if they come from a filter that reached past the start or the end of the
 *     stream. The cut lets other channels in, so nothing should be learnt from them.
 */
public record Snapshots(float[] samples, int first, int count, boolean whole) {
  public Snapshots(float[] samples, int first, int count) {
    this(samples, first, count, true);
  }

  /** The snapshots in all these runs. */
  public static long countOf(List<Snapshots> runs) {
    return runs.stream().mapToLong(Snapshots::count).sum();
  }

  /** The same without the first so many. */
  public Snapshots after(int taken) {
    return new Snapshots(samples, first + taken, count - taken, whole);
  }
}
