package io.locsme.beamform.covariance;

/**
 * How a hop differs from the covariance before it, beyond what chance explains.
 *
 * @param level the factor by which the power outside the known sources has changed, or 1
 * @param ofGain whether all the power has changed by that factor, as when a receiver's gain steps
 * @param movement how many times the tolerated power the sources have spilled by moving, or 1
 * @param spill the spill less its expected chance, as a multiple of what is harmless
 */
record SceneChange(double level, boolean ofGain, double movement, double spill) {
  static final SceneChange NONE = new SceneChange(1, false, 1, 0);

  /** The spill that is tolerated in each free dimension, in noise powers. It costs 0.4 dB. */
  static final double SPILL = 0.1;

  /** And in all. More would stand out as a mode, and pass for a source. */
  private static final double SMEAR = 1;

  /** A mode under this share of the strongest may be that one's smear, however loud it is. */
  private static final double OVERSHADOWED = 0.005;

  /** A mode under this many noise powers may be spill itself, so it cannot excuse any. */
  private static final double FAINT = 6;

  /** Such a mode may as well be a source, so until movement is known its spill must be clear. */
  private static final double CLEAR = 3;

  /** So many dimensions excuse no spill either, or a small array could never see movement. */
  private static final int ROOM = 2;

  /** The modes' own errors add 2K/N to the power outside them, which must stay under the ripple. */
  static boolean isTestable(Covariance known) {
    return known.count().ofNoise() * Covariance.RIPPLE >= 2 * (known.sources() + 1);
  }

  /**
   * Whether a change of gain, rather than of one wave, explains that the power outside the sources
   * has changed by this factor. Each predicts the total, and the nearer in dB wins.
   */
  static boolean isGain(Covariance known, double factor, double total) {
    double asGain = factor * known.trace();
    double added = Math.max(0, factor - 1) * known.powerBeyond(known.sources());
    double asWave = known.trace() + added * known.sensors() / known.freedom();
    // A wave that is near a known source lifts the total by far more than it shows.
    boolean distinct = factor < 1 || asGain > FalseAlarm.limit(1) * asWave;
    double off = Math.abs(StrictMath.log(total / asGain));
    return distinct && off < Math.abs(StrictMath.log(asWave / asGain)) / 2;
  }

  static SceneChange between(
      Covariance known, IntervalStatistics hop, double[] spills, boolean moving) {
    int sources = known.sources();
    double floor = known.sensors() * Covariance.FLOOR * known.trace();
    double moved =
        hop.abrupt()
            ? 0
            : spills[sources] - (moving ? 0 : chanceSpill(known, hop, sources, spills));
    double level =
        (Math.max(0, hop.powerBeyond(sources) - Math.max(0, moved)) + floor)
            / (known.powerBeyond(sources) + floor);
    double raw = (hop.powerBeyond(sources) + floor) / (known.powerBeyond(sources) + floor);
    double tolerated =
        (1 + Covariance.RIPPLE) * FalseAlarm.factor(hop.count().ofNoise() * known.freedom());
    if (level > tolerated || raw < 1 / tolerated) {
      return new SceneChange(raw, sources > 0 && isGain(known, raw, hop.powerBeyond(0)), 1, 0);
    }
    int strong = 0;
    while (strong < Math.min(sources, known.sensors() - ROOM)
        && known.powers()[strong] > FAINT * known.noise()) {
      strong++;
    }
    int loud = 0;
    while (loud < strong && known.powers()[loud] > OVERSHADOWED * known.powers()[0]) {
      loud++;
    }
    SceneChange ofStrong = strong == 0 ? NONE : moved(known, hop, strong, spills, moving);
    SceneChange ofLoud = loud == strong ? NONE : moved(known, hop, loud, spills, moving);
    return ofLoud.movement > Math.max(ofStrong.movement, moving ? 1 : CLEAR) ? ofLoud : ofStrong;
  }

  private static SceneChange moved(
      Covariance known, IntervalStatistics hop, int leading, double[] spills, boolean moving) {
    double expected = chanceSpill(known, hop, leading, spills);
    double chance = expected * FalseAlarm.factor(leading * (known.sensors() - leading));
    double harmless = SPILL * (known.sensors() - leading) * known.noise();
    double tolerated = chance + harmless * (moving ? smearShare(known) : 1);
    return new SceneChange(
        1,
        false,
        Math.max(1, spills[leading] / tolerated),
        Math.max(0, spills[leading] - expected) / harmless);
  }

  /** The share of the harmless spill that is tolerated as smear. */
  static double smearShare(Covariance known) {
    return Math.min(1, SMEAR / (SPILL * known.freedom()));
  }

  /** What the hop's own chance and the modes' errors are expected to add to the spill. */
  private static double chanceSpill(
      Covariance known, IntervalStatistics hop, int leading, double[] spills) {
    double beyond = hop.powerBeyond(known.sources());
    double usual = known.powerBeyond(known.sources());
    double noise = Math.max(Math.min(beyond, usual), beyond - spills[known.sources()]);
    double faint = Math.max(0, hop.powerBeyond(leading) - beyond);
    double chance = leading * (noise / hop.count().ofNoise() + faint / hop.count().ofSignal());
    for (int j = 0; j < leading; j++) {
      chance +=
          known.powerBeyond(leading) / known.count().ofNoise() * hop.powerOf(j) / known.powers()[j];
    }
    return chance;
  }
}
