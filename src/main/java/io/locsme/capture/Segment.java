package io.locsme.capture;

/**
 * What holds from one stored snapshot until the next segment.
 *
 * @param data false for what is stored among the samples but is none, such as a calibration signal
 * @param lost the snapshots before it that are declared as a gap
 */
record Segment(long start, boolean data, Metadata metadata, long lost) {
  Segment(long start, boolean data, Metadata metadata) {
    this(start, data, metadata, 0);
  }
}
