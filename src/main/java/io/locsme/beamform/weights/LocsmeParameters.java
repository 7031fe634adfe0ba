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
          // What it costs to learn a scene anew, as snapshots without any beam. With 2,048, nulls
          // that are no longer needed cost one kind of scene 6 dB.
          /* relearningCost= */ 1024,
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
