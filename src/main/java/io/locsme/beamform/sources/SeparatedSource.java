package io.locsme.beamform.sources;

/**
 * A source's vector as the structure of the signals gives it, without any geometry.
 *
 * @param signature its steering vector times its amplitude, in a sample of snapshots
 * @param errors one standard deviation of the signature's error along each other source
 * @param snapshots those that its part outside the other sources was estimated from
 */
public record SeparatedSource(double[] signature, double[][] errors, double snapshots) {}
