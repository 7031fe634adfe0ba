package io.locsme.beamform.weights;

/** The step sizes, the memories and the limits of {@link LocsmeSg}. */
record LocsmeParameters(
    double steeringLoss,
    double mostAveragedIntervals,
    double epsilonLimit,
    double qForgetting,
    double stepSize,
    double largestGap,
    double phaseStepNoise,
    double phaseSettling,
    double relearningCost,
    double switchedPower,
    double leastDistinct,
    double sameSource,
    double burstMemory,
    int mostIntermittent,
    int longestBurst,
    int firstPause,
    int longestPause,
    double mainBeam,
    double onsetMisfit,
    int mostOnsetTests) {
  static final LocsmeParameters LOCSME =
      new LocsmeParameters(
          // The correlation vector is averaged just long enough that its errors cost this share of
          // the SINR, 0.04 dB.
          /* steeringLoss= */ 0.01,
          // It is averaged over at most this many intervals, so that even a faint source is
          // followed in the end.
          /* mostAveragedIntervals= */ 64,
          // The limit of ε. The odds stay within 55 to 1, so they can turn within a few
          // intervals. With 2, the random arrays lose 0.2 dB.
          /* epsilonLimit= */ 4,
          // λ of (28). The gap changes with each interval, so q remembers only about two.
          /* qForgetting= */ 0.5,
          // The step size μ. Its misadjustment is μ/2 of one interval's sampling error, for each
          // interferer.
          /* stepSize= */ 0.25,
          // No step changes the weights by more than this share. A null that has to move further
          // is left to the fit.
          /* largestGap= */ 0.2,
          // A step of the phase may add this share of the beam's noise, until a demodulator has
          // followed.
          /* phaseStepNoise= */ 0.25,
          // Until a source has been heard for this many snapshots, its phase is uncertain and may
          // jump.
          /* phaseSettling= */ 256,
          // What it costs to learn an interferer anew, in snapshots of the beam's whole power.
          // After n snapshots 1/n of that power still leaks, and the sum of 1/n grows slowly.
          /* relearningCost= */ 8,
          // A null is switched if its interferer has this many times the noise's power, over all
          // sensors. A fainter one would often go unseen in a single snapshot.
          /* switchedPower= */ 100,
          // An interferer with less than this share outside the steady sources is one of them.
          /* leastDistinct= */ 1e-3,
          // A fitted source with less than this misfit to a remembered vector may be that
          // interferer.
          /* sameSource= */ 0.05,
          // An interferer's vector is averaged over about this many snapshots of its bursts.
          /* burstMemory= */ 1 << 14,
          // So many interferers are remembered, which bounds the work for a snapshot.
          /* mostIntermittent= */ 12,
          // An interferer that has been on for this many snapshots counts as steady again.
          /* longestBurst= */ 1 << 16,
          // One that is gone for this many, and was never found silent, has moved on.
          /* firstPause= */ 1024,
          // Any other is forgotten when it has not been heard for this many.
          /* longestPause= */ 1 << 24,
          // What comes through with less than this share of a main beam's gain is not the wanted
          // source.
          /* mainBeam= */ 0.5,
          // A new wave with less misfit than this may be the wanted source. A rough array leaves
          // 0.1, and a wave at the edge of the main beam 0.5.
          /* onsetMisfit= */ 0.25,
          // Each test of a new wave scans the sector. After this many in one interval, the last
          // answer stands.
          /* mostOnsetTests= */ 16);
}
