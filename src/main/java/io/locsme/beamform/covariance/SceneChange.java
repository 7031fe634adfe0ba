package io.locsme.beamform.covariance;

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
   * The leakage that is harmless in each dimension of the noise subspace, in noise powers. It costs
   * 0.4 dB.
   */
  static final double HARMLESS_LEAKAGE = 0.1;

  /**
   * The leakage that is tolerated in all dimensions together while sources move. More would stand
   * out as an eigenvalue, and pass for a source.
   */
  private static final double TOLERATED_SMEAR = 1;

  /**
   * An eigenvalue under this share of the largest may be that source's own smear, however far above
   * the noise it is.
   */
  private static final double SMEAR_SHARE = 0.005;

  /**
   * An eigenvalue under this many noise powers may be leakage itself, so leakage into it still
   * counts.
   */
  private static final double FAINT_EIGENVALUE = 6;

  /**
   * A possible smear may as well be a source. Until movement is known, leakage into it must be this
   * many times the tolerated.
   */
  private static final double CLEAR_MOVEMENT = 3;

  /**
   * Leakage is always measured in at least this many dimensions, or a small array could never
   * detect movement.
   */
  private static final int LEAKAGE_DIMENSIONS = 2;

  /**
   * The errors of K eigenvectors add 2K/N to the power outside them. That must stay within the
   * noise's tolerance.
   */
  static boolean isTestable(Covariance known) {
    return known.sampleSize().independentNoise() * Covariance.NOISE_TOLERANCE
        >= 2 * (known.sources() + 1);
  }

  /** The leakages are those of {@link IntervalStatistics#leakage}. */
  static SceneChange between(
      Covariance known, IntervalStatistics interval, double[] leakages, boolean moving) {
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
    while (strong < Math.min(sources, known.sensors() - LEAKAGE_DIMENSIONS)
        && eigenvalues[strong] > FAINT_EIGENVALUE * known.noise()) {
      strong++;
    }
    int dominant = 0;
    while (dominant < strong && eigenvalues[dominant] > SMEAR_SHARE * eigenvalues[0]) {
      dominant++;
    }
    SceneChange ofStrong = strong == 0 ? NONE : movement(known, interval, strong, leakages, moving);
    SceneChange ofDominant =
        dominant == strong ? NONE : movement(known, interval, dominant, leakages, moving);
    return ofDominant.movement > Math.max(ofStrong.movement, moving ? 1 : CLEAR_MOVEMENT)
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
    double harmless = HARMLESS_LEAKAGE * (known.sensors() - leading) * known.noise();
    double tolerated = threshold + harmless * (moving ? smearShare(known) : 1);
    return new SceneChange(
        1,
        Math.max(1, leakages[leading] / tolerated),
        Math.max(0, leakages[leading] - expected) / harmless);
  }

  /** The share of the harmless leakage that is tolerated as smear. */
  static double smearShare(Covariance known) {
    return Math.min(1, TOLERATED_SMEAR / (HARMLESS_LEAKAGE * known.noiseDimensions()));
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
