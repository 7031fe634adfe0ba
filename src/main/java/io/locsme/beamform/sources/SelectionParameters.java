package io.locsme.beamform.sources;

/** How the wanted sources are chosen, and how competing decompositions are weighed. */
record SelectionParameters(
    double sectorPrior,
    double leastMisfit,
    double betweenSamples,
    double likelyOdds,
    double remoteOdds,
    double spreadShare,
    double seriousLossDb,
    double correlationMargin,
    double clearSnr,
    double leastEcho,
    double echoOdds,
    int echoRounds,
    int echoScans,
    double elevationOdds) {
  static final SelectionParameters SELECTION =
      new SelectionParameters(
          // The log odds, 20 to 1, that the user's sector holds a source. A typical sector is also
          // about a twentieth of all directions.
          /* sectorPrior= */ 3,
          // m₀: no array is known to better than this misfit, which errors of 7 % and 4° leave.
          /* leastMisfit= */ 1e-2,
          // The most misfit that the spacing of the sector's samples can add.
          /* betweenSamples= */ 0.05,
          // Besides the likeliest source, any source is wanted whose log odds of lying in the
          // sector exceed this.
          /* likelyOdds= */ 1,
          // A decomposition with these log odds against it, 20 to 1, is not considered.
          /* remoteOdds= */ 3,
          // Scattering within a sector puts less than this share of a source into a second
          // eigenvector.
          /* spreadShare= */ 0.25,
          // An ambiguity gets a warning if it may cost this much, which is half the SINR.
          /* seriousLossDb= */ 3,
          // Two outputs are correlated if that is this many times what is significant. The fit's
          // own errors give a little more than chance.
          /* correlationMargin= */ 2,
          // From this SNR after the array's gain on, any vector may be a source. Half of it allows
          // half the misfit. Unequal and coupled noise give eigenvalues of up to a few.
          /* clearSnr= */ 8,
          // No echo is sought in less misfit than this, which hardly turns a wave. A large array
          // would search for every source that moves.
          /* leastEcho= */ 0.05,
          // The log odds against an echo from any one direction. With less, a poor calibration
          // would pass for one.
          /* echoOdds= */ 6,
          // The search for a wave and its echo moves one of them this many times.
          /* echoRounds= */ 12,
          // In this many of those it scans all directions. By then each has found its lobe.
          /* echoScans= */ 4,
          // The log odds against a source that is above a level array. With less, the errors of the
          // sensors would lift sources off the horizon.
          /* elevationOdds= */ 4);
}
