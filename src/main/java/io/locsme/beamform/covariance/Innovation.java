package io.locsme.beamform.covariance;

/**
 * What no known source explains of a snapshot, in units of the noise amplitude.
 *
 * @param coordinates along the directions that such snapshots have shown since the last quiet chunk
 * @param whole all of it, along those directions or not, with the noise evened out
 * @param first whether no direction was known before it
 */
public record Innovation(double[] coordinates, double[] whole, boolean first) {
  /** So many sources can switch on at once, and each be nulled from its first sample. */
  public static final int MOST_DIRECTIONS = 4;
}
