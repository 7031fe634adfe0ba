package io.locsme.beamform.sources;

/** The priors, the limits and the schedule of the fit. */
record FitParameters(
    int mostSources,
    int mostEntries,
    int mostForBeams,
    int mostEntriesForBeams,
    double firstShared,
    double firstOwn,
    double negligibleVariance,
    double mostOwn,
    double mostShared,
    double mostPooling,
    double settledEvidence,
    double damping,
    double startMisfit,
    double sameStart,
    int refiningRounds,
    int starts,
    int searchSteps,
    double thoroughFrom,
    double costPerSample,
    double shareWhileMoving,
    double fitBudget,
    double staleShare,
    double longestWait,
    double worsening) {
  static final FitParameters FIT =
      new FitParameters(
          // At most this many sources are fitted, since a step costs the cube of the unknowns.
          // With 3, the random arrays lose 0.3 dB.
          /* mostSources= */ 6,
          // For the same reason, T has at most this many fitted entries.
          /* mostEntries= */ 48,
          // A beam whose source is not fitted would null it. So up to this many sources are fitted
          // for several beams.
          /* mostForBeams= */ 8,
          // For the same reason, T may then have this many fitted entries.
          /* mostEntriesForBeams= */ 128,
          // The first guess at the variance of the sensors' errors: 10 %, as in an array that was
          // never calibrated.
          /* firstShared= */ 1e-2,
          // The least first guess at that of a source's own errors: 3 %. Less would trust a start
          // before it is refined.
          /* firstOwn= */ 1e-3,
          // A variance with less than this share in the residuals has no effect, and must not
          // vanish.
          /* negligibleVariance= */ 1e-3,
          // The largest variance of a source's own errors. They are then twice as large as the
          // wave, and it is no wave at all.
          /* mostOwn= */ 4,
          // The largest variance of the sensors' errors: 35 % and 20°. With more, any vectors
          // would pass for waves.
          /* mostShared= */ 0.25,
          // The sources' mean variance adds at most this many times a source's own residual to it.
          // Otherwise one distorted source would blur the clean ones, and a decomposition that
          // splits a clean one would win.
          /* mostPooling= */ 3,
          // A minimisation ends when the log evidence changes by less than this, which alters no
          // choice.
          /* settledEvidence= */ 0.1,
          // The damping of the Gauss-Newton step. It holds a step to about ten steering vectors,
          // or ten degrees.
          /* damping= */ 1e-2,
          // A start is not yet refined, so a smaller misfit than this tells nothing of it.
          /* startMisfit= */ 1e-3,
          // Starts whose waves all differ by less than this misfit end in the same minimum.
          /* sameStart= */ 0.02,
          // The rounds in which a peak is refined. One parabola brings it within that misfit.
          /* refiningRounds= */ 1,
          // The fresh starts of a search. Each costs a whole minimisation, and the best is nearly
          // always among these.
          /* starts= */ 4,
          // The most steps from a fresh start. It has settled by then, or is a poor one.
          /* searchSteps= */ 12,
          // A search takes all starts from this many snapshots on. Fewer cannot tell the starts
          // apart.
          /* thoroughFrom= */ 128,
          // In the long run steps may take this many multiplications a sample, beside the beam's
          // 8.
          /* costPerSample= */ 16,
          // Searches may take as many, but only this share while the sources are being tracked.
          /* shareWhileMoving= */ 0.1,
          // What each budget can save up, in the costliest steps that the array can have. It is
          // enough for a new scene.
          /* fitBudget= */ 256,
          // A step is due once this share of the covariance is new. With a quarter, some arrays
          // lose over 10 dB.
          /* staleShare= */ 0.125,
          // In a steady scene the wait for a search doubles as the data do. It ends at this many
          // snapshots, so that a poor minimum does not last for ever.
          /* longestWait= */ 1 << 17,
          // The fit has worsened when the log of its errors' variance has grown by this. Sampling
          // errors change it by less.
          /* worsening= */ 1);
}
