package io.locsme.beamform.separation;

/** The sample, the schedule and the steps of {@link SourceSeparation}. */
record SeparationParameters(
    int mostSegments,
    int firstSegments,
    int widestStride,
    int rest,
    int fewestSnapshots,
    double powerFloor,
    double loading,
    double noiseLoading,
    double significance,
    double leastSignal,
    double longestStep,
    double settledStep,
    int mostSteps,
    double costPerSnapshot,
    double savedCost) {
  static final SeparationParameters SEPARATION =
      new SeparationParameters(
          // The sample holds at most this many segments, which is 16 kB for each source.
          /* mostSegments= */ 32,
          // The first separation waits for this many. Fewer show no structure.
          /* firstSegments= */ 4,
          // The sample has settled once it holds one segment in this many, and spans 32,768
          // snapshots. By then most sources that pause have been heard.
          /* widestStride= */ 16,
          // It then rests for this many snapshots, so that a steady scene pays under 2 % for it.
          /* rest= */ 1 << 20,
          // Sampling starts when the covariance holds this many. Until then the number of sources
          // keeps changing.
          /* fewestSnapshots= */ 128,
          // No level under this share of an output's mean power is believed.
          /* powerFloor= */ 0.03,
          // The diagonal loading of the functions' covariance. It stands for noise 40 dB down.
          /* loading= */ 1e-4,
          // The lagged functions are loaded with this many times the outputs' noise. Otherwise the
          // noise beside two like signals would be separated in their place.
          /* noiseLoading= */ 2,
          // Two outputs are told apart if their rotation has this much information. Chance gives a
          // Gaussian pair about 40, and this much to one pair in a thousand.
          /* significance= */ 200,
          // An output with less than this share of signal is noise. Its source was silent in the
          // sample.
          /* leastSignal= */ 0.5,
          // No step mixes more than this of one output into another.
          /* longestStep= */ 0.5,
          // The steps end when each one's square is this share of its variance. Near a saddle point
          // they are small, but grow.
          /* settledStep= */ 0.1,
          // The most steps of one separation. The next one goes on from there.
          /* mostSteps= */ 16,
          // In the long run the steps may take this many outputs for each snapshot of the stream.
          /* costPerSnapshot= */ 1.0 / 16,
          // What can be saved up, in outputs: 256 steps on a full sample of 4 sources.
          /* savedCost= */ 1 << 21);
}
