package io.locsme.beamform.covariance;

/**
 * What counts as a change of the scene, and the timing while sources move. Lengths are in
 * snapshots.
 */
record MotionParameters(
    double noiseMargin,
    double harmlessLeakage,
    double harmlessMisfit,
    double toleratedSmear,
    double smearShare,
    double faintEigenvalue,
    double clearMovement,
    int leakageDimensions,
    int shortestWindow,
    int longestWindow,
    int predictedWindow,
    double relativeWindow,
    double relativeInterval,
    double longestInterval,
    double predictedStretch,
    double blockedStretch,
    double blurredMemory,
    double mostSmear,
    double steadyTime,
    double mostRise,
    double mostBlockedRise) {
  static final MotionParameters MOTION =
      new MotionParameters(
          // The noise may rise by this factor before it counts as a change. Less would raise false
          // alarms in noise that is not quite stationary.
          /* noiseMargin= */ 2,
          // The leakage that is harmless in each dimension of the noise subspace, in noise powers.
          // It costs 0.4 dB.
          /* harmlessLeakage= */ 0.1,
          // The share of a faint source's own power that may leak. It has then turned by about a
          // tenth of a beamwidth.
          /* harmlessMisfit= */ 0.02,
          // The leakage that is tolerated in all dimensions together while sources move. More
          // would stand out as an eigenvalue, and pass for a source.
          /* toleratedSmear= */ 1,
          // An eigenvalue under this share of the largest may be that source's own smear, however
          // far above the noise it is.
          /* smearShare= */ 0.005,
          // An eigenvalue under this many noise powers may be leakage itself, so leakage into it
          // still counts.
          /* faintEigenvalue= */ 6,
          // A possible smear may as well be a source. Until movement is known, leakage into it
          // must be this many times the tolerated.
          /* clearMovement= */ 3,
          // Leakage is always measured in at least this many dimensions, or a small array could
          // never detect movement.
          /* leakageDimensions= */ 2,
          // The shortest sampling window. Fewer snapshots say too little of a faint source.
          /* shortestWindow= */ 128,
          // The longest sampling window, which bounds the cost.
          /* longestWindow= */ 512,
          // The longest sampling window while the sources follow their predicted tracks, since
          // those need no long average to be nulled.
          /* predictedWindow= */ 192,
          // The sampling window in coherence times. It keeps the smear within the window harmless.
          /* relativeWindow= */ 0.7,
          // The update interval in coherence times. Nulls that are steered to its middle are off
          // by 1/√12 of it.
          /* relativeInterval= */ 3.5,
          // The longest update interval while sources move, since their speeds and powers change
          // too.
          /* longestInterval= */ 640,
          // The interval is this many times as long while the sources follow their predicted
          // tracks, which saves updates.
          /* predictedStretch= */ 1.6,
          // It is this many times as long if the array also has enough dimensions to null the
          // whole tracks.
          /* blockedStretch= */ 4,
          // The memory when no window is short enough. It is then cheaper to null a long track
          // than to chase the source.
          /* blurredMemory= */ 256,
          // An eigenvalue that has this many noise powers more than sampling errors give it is a
          // source, even while others move.
          /* mostSmear= */ 2,
          // A scene with a longer coherence time counts as steady, since the usual intervals
          // follow it well enough.
          /* steadyTime= */ 8192,
          // The most by which expected leakage may raise the change detector's threshold. More
          // would let new sources go unnoticed.
          /* mostRise= */ 6,
          // The same where the detector blocks the tracks. Only the errors of a source that has
          // grown are then left.
          /* mostBlockedRise= */ 2);
}
