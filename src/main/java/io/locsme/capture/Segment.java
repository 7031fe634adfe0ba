package io.locsme.capture;

/**
 * What holds from one stored snapshot until the next segment.
 *
 * @param data false for what is stored among the samples but is none, such as a calibration signal
 */
record Segment(long start, boolean data, Metadata metadata) {}
