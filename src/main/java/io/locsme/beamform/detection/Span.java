package io.locsme.beamform.detection;

/**
 * When a transmitter was on since the sources were last listed.
 *
 * @param snr its mean in that time
 * @param snapshots how many independent ones showed it
 */
public record Span(long from, long to, double snr, double snapshots) {}
