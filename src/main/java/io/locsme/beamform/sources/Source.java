package io.locsme.beamform.sources;

import io.locsme.array.Direction;

/**
 * A source as it is heard at one time.
 *
 * @param snr its power over the noise's, at one sensor
 * @param fit from 0 to 1: how like a wave from that direction it is
 */
public record Source(Direction direction, double snr, double fit) {}
