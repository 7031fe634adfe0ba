package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.MotionParameters.MOTION;

/**
 * How an update interval differs from the covariance before it, beyond sampling error.
 *
 * @param level the factor by which the power outside the known sources has changed, or 1
 * @param movement the subspace leakage as a multiple of what is tolerated, or 1 if it is less
 * @param leakage the leakage less its expected value, as a multiple of what is harmless
 */
record SceneChange(double level, double movement, double leakage) {
  static final SceneChange NONE = new SceneChange(1, 1, 0);

  /**
   * The errors of K eigenvectors add 2K/N to the power outside them. That must stay within the
   * noise's tolerance.
   */
  static boolean isTestable(Covariance known) {
    return known.sampleSize().independentNoise() * Covariance.NOISE_TOLERANCE
        >= 2 * (known.sources() + 1);
  }

  /**
   * @param leakages those of {@link IntervalStatistics#leakage}
   * @param keptApart whether it is known that no source has moved within the signal subspace
   */
  static SceneChange between(
      Covariance known,
      IntervalStatistics interval,
      double[] leakages,
      boolean moving,
      boolean keptApart) {
    int sources = known.sources();
    double floor = known.sensors() * Covariance.ROUNDING_FLOOR * known.trace();
    double moved =
        interval.abrupt()
            ? 0
            : leakages[sources]
                - (moving ? 0 : expectedLeakage(known, interval, sources, leakages));
    double usual = known.powerBeyond(sources) + floor;
    double level =
        (Math.max(0, interval.powerBeyond(sources) - Math.max(0, moved)) + floor) / usual;
    double raw = (interval.powerBeyond(sources) + floor) / usual;
    double tolerated =
        (1 + Covariance.NOISE_TOLERANCE)
            * FalseAlarm.relativeThreshold(
                interval.sampleSize().independentNoise() * known.noiseDimensions());
    if (level > tolerated || raw < 1 / tolerated) {
      return new SceneChange(raw, 1, 0);
    }

    double[] eigenvalues = known.eigenvalues();
    int strong = 0;
    while (strong < Math.min(sources, known.sensors() - MOTION.leakageDimensions())
        && eigenvalues[strong] > MOTION.faintEigenvalue() * known.noise()) {
      strong++;
    }
    // A change of the sources' powers turns the eigenvectors within the signal subspace too.
    SceneChange ofOthers =
        strong == 0
            ? NONE
            : keptApart
                ? movement(known, interval, sources, leakages, moving)
                : ofStrong(known, interval, strong, leakages, moving);
    SceneChange ofFaint = strong == sources ? NONE : ofFaintest(known, interval);
    return ofFaint.movement > ofOthers.movement ? ofFaint : ofOthers;
  }

  /**
   * A faint source leaks too little to harm a beam before it has turned far. So its leakage is
   * judged against its own power.
   */
  private static SceneChange ofFaintest(Covariance known, IntervalStatistics interval) {
    int sources = known.sources();
    int faintest = sources - 1;
    double leakage = interval.leakageOfFaintest(sources);
    double expected =
        known.powerBeyond(sources)
            * (1 / interval.sampleSize().independentNoise()
                + interval.powerAlong(faintest)
                    / known.eigenvalues()[faintest]
                    / known.sampleSize().independentNoise());
    double harmless = MOTION.harmlessMisfit() * (known.eigenvalues()[faintest] - known.noise());
    double tolerated = expected * FalseAlarm.relativeThreshold(known.noiseDimensions()) + harmless;
    return new SceneChange(
        1, Math.max(1, leakage / tolerated), Math.max(0, leakage - expected) / harmless);
  }

  /** Judges the leakage of so many strong sources, into the fainter ones too. */
  private static SceneChange ofStrong(
      Covariance known,
      IntervalStatistics interval,
      int strong,
      double[] leakages,
      boolean moving) {
    double[] eigenvalues = known.eigenvalues();
    int dominant = 0;
    while (dominant < strong && eigenvalues[dominant] > MOTION.smearShare() * eigenvalues[0]) {
      dominant++;
    }
    SceneChange ofStrong = movement(known, interval, strong, leakages, moving);
    SceneChange ofDominant =
        dominant == strong ? NONE : movement(known, interval, dominant, leakages, moving);
    return ofDominant.movement > Math.max(ofStrong.movement, moving ? 1 : MOTION.clearMovement())
        ? ofDominant
        : ofStrong;
  }

  /** Judges the leakage out of the leading eigenvectors. */
  private static SceneChange movement(
      Covariance known,
      IntervalStatistics interval,
      int leading,
      double[] leakages,
      boolean moving) {
    double expected = expectedLeakage(known, interval, leading, leakages);
    double threshold =
        expected * FalseAlarm.relativeThreshold(leading * (known.sensors() - leading));
    double harmless = MOTION.harmlessLeakage() * (known.sensors() - leading) * known.noise();
    double tolerated = threshold + harmless * (moving ? smearShare(known) : 1);
    return new SceneChange(
        1,
        Math.max(1, leakages[leading] / tolerated),
        Math.max(0, leakages[leading] - expected) / harmless);
  }

  /** The share of the harmless leakage that is tolerated as smear. */
  static double smearShare(Covariance known) {
    return Math.min(
        1, MOTION.toleratedSmear() / (MOTION.harmlessLeakage() * known.noiseDimensions()));
  }

  /**
   * The leakage that sampling errors alone give: those of the interval, and those of the
   * eigenvectors.
   */
  private static double expectedLeakage(
      Covariance known, IntervalStatistics interval, int leading, double[] leakages) {
    SampleSize size = interval.sampleSize();
    double beyond = interval.powerBeyond(known.sources());
    double usual = known.powerBeyond(known.sources());
    double noise = Math.max(Math.min(beyond, usual), beyond - leakages[known.sources()]);
    double faint = Math.max(0, interval.powerBeyond(leading) - beyond);
    double expected =
        leading * (noise / size.independentNoise() + faint / size.independentSignal());
    for (int j = 0; j < leading; j++) {
      expected +=
          known.powerBeyond(leading)
              / known.sampleSize().independentNoise()
              * interval.powerAlong(j)
              / known.eigenvalues()[j];
    }
    return expected;
  }
}
