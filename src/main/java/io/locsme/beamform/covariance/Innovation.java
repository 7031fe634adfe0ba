package io.locsme.beamform.covariance;

/**
 * The part of a whitened snapshot that no known source explains, in units of the noise amplitude.
 *
 * @param coordinates along the directions that such snapshots have shown since the last quiet chunk
 * @param whole all of it, whether along those directions or not
 * @param first whether no direction was known before this snapshot
 */
public record Innovation(double[] coordinates, double[] whole, boolean first) {
  /** This many sources can switch on at once, and each be nulled from its first sample. */
  public static final int MOST_DIRECTIONS = 4;
}
