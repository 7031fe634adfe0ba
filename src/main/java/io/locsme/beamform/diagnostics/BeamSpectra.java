package io.locsme.beamform.diagnostics;

/**
 * The spectra before and after a beam, from the lowest frequency to the highest. Internal.
 *
 * @param sensorsDb the mean of the sensors', relative to its peak
 * @param beamDb relative to the same peak; empty without a beam
 * @param snapshots about how many of the stream's latest they are averaged over
 */
public record BeamSpectra(double[] sensorsDb, double[] beamDb, long snapshots) {}
