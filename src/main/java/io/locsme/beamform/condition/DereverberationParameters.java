package io.locsme.beamform.condition;

/** The predictor's size, its memory and its guards, for {@link Dereverberation}. */
record DereverberationParameters(
    double earlySeconds,
    int inputs,
    int fewestTaps,
    int mostTaps,
    int interval,
    double memory,
    double loading,
    double powerFloor,
    double levelFrames,
    double toneCoherence,
    double leastRemoved,
    double steadiness,
    int gateBins,
    double gateIntervals) {
  static final DereverberationParameters DEREVERBERATION =
      new DereverberationParameters(
          // The direct sound and the echoes of these first seconds are kept. With half as many
          // more,
          // the SDR in rooms is 1.5 dB lower.
          /* earlySeconds= */ 0.032,
          // About this many earlier values predict a frame: taps × sensors. The cost grows with the
          // square of it, and half as many more gain 0.3 dB.
          /* inputs= */ 32,
          // Many sensors still get this many taps.
          /* fewestTaps= */ 2,
          // Few sensors get at most this many, which reach back about a quarter of a second.
          /* mostTaps= */ 8,
          // The predictor is solved after this many frames. Twice as often gains nothing.
          /* interval= */ 32,
          // The sums span this many frames, which is half a minute of speech.
          /* memory= */ 2000,
          // The diagonal loading. It lies well above the rounding of sums in single precision.
          /* loading= */ 1e-4,
          // A frame counts as having at least this share of the recent power, which bounds its
          // weight.
          /* powerFloor= */ 1e-3,
          // That recent power is a mean over this many frames.
          /* levelFrames= */ 16,
          // A bin holds a tone if it is this coherent with its own past. Speech has under half.
          /* toneCoherence= */ 0.6,
          // The prediction is subtracted from where it removes this share of the amplitude, and in
          // full
          // from twice as much. The overlap of the frames alone lets it remove a little.
          /* leastRemoved= */ 0.025,
          // A sound is steady with this much of (mean |x|)²/mean |x|² over time. Noise has at least
          // π/4.
          /* steadiness= */ 0.7,
          // That share is a mean over this many bins on each side.
          /* gateBins= */ 8,
          // The share and the coherence are means over this many intervals.
          /* gateIntervals= */ 8);
}
