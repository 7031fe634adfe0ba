package io.locsme.beamform.stages;

import io.locsme.beamform.Warning;
import java.util.List;

/**
 * What can be worked out for one band of a stream from the array file alone. It is costly to make,
 * never changes, and is shared.
 */
public sealed interface StreamModel permits NarrowbandModel, SubbandModel, WidebandModel {
  /** As array files spell it. */
  String algorithm();

  /**
   * The most snapshots to filter in one go, so that other arrays can have their turn. It is about a
   * tenth of a second's work.
   */
  int slice();

  /**
   * The size of its longest step that cannot be cut short, such as a fit or a survey. At 1 that
   * takes about a fifth of a second.
   */
  double longestStep();

  /** At how many frequencies it may hold steering vectors. */
  int frequencies();

  /** A generous estimate of what one stream stores for this band. */
  long stateBytes();

  /** The snapshots between two statuses, unless the array file says otherwise. */
  int statusEvery();

  /** The most snapshots by which the filter bank makes a beam lag. */
  int longestLag();

  /**
   * What cannot be right in the array file, given the stream's own rate and frequency, which are 0
   * if unknown.
   */
  List<Warning> plausibility(double rateHz, double frequencyHz);

  /** For a band with this rate, which is 0 if unknown. */
  AutoBeamRules autoBeamRules(double rateHz);

  /** Whether what was learnt under another model of the same array has the same shape. */
  boolean hasLayoutOf(StreamModel other);
}
