package io.locsme.beamform.filterbank;

/**
 * A run of complex snapshots of one band.
 *
 * @param samples {@code re, im} pairs, sensor after sensor, snapshot after snapshot
 * @param first the number of the run's first snapshot among them
 */
public record Snapshots(float[] samples, int first, int count) {}
