package io.locsme.beamform.covariance;

/**
 * Which snapshots are sampled, and how often the covariance is updated. These trade cost against
 * how soon a change is learnt.
 */
record SamplingParameters(
    int sparsestSampling,
    double longestDelay,
    int longestExtension,
    int updateCost,
    int savedUpdates,
    int leastRenewal,
    int correlatedChunks,
    int healthDecimation,
    int sparsestHealth) {
  static final SamplingParameters SAMPLING =
      new SamplingParameters(
          // Sampling one chunk in this many costs less than filtering them all, so sparser
          // sampling would gain little.
          /* sparsestSampling= */ 64,
          // An oversampled beam converges later, but sampling turns sparse no more than this many
          // times later, which bounds the cost.
          /* longestDelay= */ 8,
          // The longest that a settled scene goes without an update. It bounds the age of the SINR
          // estimate.
          /* longestExtension= */ 16384,
          // The cost of an update. In the long run there is at most one in this many snapshots,
          // which bounds the cost of any scene.
          /* updateCost= */ 128,
          // The updates that the budget can save up: enough to learn four new scenes at the usual
          // speed.
          /* savedUpdates= */ 128,
          // An interval can replace the covariance if this many of its snapshots were sampled. With
          // fewer, the next change could not be tested for.
          /* leastRenewal= */ 128,
          // The oversampling is measured on this many chunks of each interval, which keeps its
          // cost small.
          /* correlatedChunks= */ 4,
          // While nothing is new, the health checks see one sampled chunk in this many. They cost
          // as much as the sampling itself.
          /* healthDecimation= */ 4,
          // But they see at least one chunk in this many of all, so that a fault is reported soon.
          /* sparsestHealth= */ 32);
}
