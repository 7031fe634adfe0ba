package io.locsme.beamform.search;

/**
 * A bin of a frame that is much louder than before, so that it holds the direct wave ahead of its
 * echoes.
 *
 * @param phases the snapshot with each sensor scaled to size 1
 */
public record Onset(long step, int bin, double power, double[] phases) {}
