package io.locsme.beamform.covariance;

/** How the eigenvectors, the noise and the thresholds of significance are estimated. */
record SubspaceParameters(
    int spareEigenvectors,
    int mostTrackedSources,
    int mostFullyTracked,
    int reorthogonalizeEvery,
    int noiseLevelsEvery,
    int warmStartSnapshots,
    double widestNoiseRatio,
    double silentEigenvalue,
    int averagedChunks) {
  static final SubspaceParameters SUBSPACE =
      new SubspaceParameters(
          // This many eigenvectors are tracked beyond the sources, so that new sources can show at
          // once.
          /* spareEigenvectors= */ 3,
          // At most this many sources are tracked, which bounds the cost of an update.
          /* mostTrackedSources= */ 32,
          // Up to this many sensors, all eigenvectors are tracked, which is as cheap as tracking
          // some.
          /* mostFullyTracked= */ 16,
          // Rounding moves the eigenvectors from orthogonal by 10⁻¹⁶ in each update, so they are
          // made orthogonal again after this many.
          /* reorthogonalizeEvery= */ 64,
          // The noise levels are estimated in one update of this many. They change slowly, and the
          // estimate costs as much as an update.
          /* noiseLevelsEvery= */ 4,
          // With this many snapshots for each eigenvector, the eigenvectors are a good start for
          // the next ones, which saves two decompositions of three.
          /* warmStartSnapshots= */ 4,
          // A sensor with more than this many times the others' noise is nulled like a source
          // instead.
          /* widestNoiseRatio= */ 16,
          // An eigenvalue with this share of the median one holds no noise, because a channel is
          // dead or is a copy.
          /* silentEigenvalue= */ 1e-3,
          // The autocorrelation is averaged over this many chunks, which keeps each lag's error
          // under 4 %.
          /* averagedChunks= */ 64);
}
