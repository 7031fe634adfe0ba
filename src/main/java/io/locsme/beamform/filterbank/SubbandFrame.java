package io.locsme.beamform.filterbank;

/**
 * One frame of a short-time Fourier transform.
 *
 * @param snapshots for each bin of the band, a {@code re, im} pair of each channel
 * @param whole false if the frame reaches past the start or the end of the stream. The cut smears
 *     it over all bins, so nothing should be learnt from it.
 */
public record SubbandFrame(double[][] snapshots, boolean whole) {}
