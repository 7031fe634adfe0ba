package io.locsme.beamform.sources;

/** How the wanted sources are chosen, and how competing decompositions are weighed. */
record SelectionParameters(
    double sectorPrior,
    double leastMisfit,
    double betweenSamples,
    double likelyOdds,
    double remoteOdds,
    double spreadShare,
    double seriousLossDb) {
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
          /* seriousLossDb= */ 3);
}
