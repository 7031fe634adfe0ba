package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

/**
 * How a hop differs from the covariance before it, beyond what chance explains.
 *
 * @param level the factor by which the power outside the known sources has changed, or 1
 * @param ofGain whether all the power has changed by that factor, as when a receiver's gain steps
 * @param movement how many times the tolerated power the sources have spilled by moving, or 1
 */
record Change(double level, boolean ofGain, double movement) {
  static final Change NONE = new Change(1, false, 1);

  /** The spill that is tolerated in each free dimension, in noise powers. It costs 0.4 dB. */
  private static final double SPILL = 0.1;

  /** A mode under this many noise powers may be spill itself, so it cannot excuse any. */
  private static final double FAINT = 6;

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
    boolean distinct = factor < 1 || asGain > Chance.limit(1) * asWave;
    double off = Math.abs(StrictMath.log(total / asGain));
    return distinct && off < Math.abs(StrictMath.log(asWave / asGain)) / 2;
  }

  static Change between(Covariance known, Hop hop) {
    int sources = known.sources();
    double floor = known.sensors() * Covariance.FLOOR * known.trace();
    double moved = hop.abrupt() ? 0 : spill(hop, sources) - chanceSpill(known, hop, sources);
    double level =
        (Math.max(0, hop.powerBeyond(sources) - Math.max(0, moved)) + floor)
            / (known.powerBeyond(sources) + floor);
    double raw = (hop.powerBeyond(sources) + floor) / (known.powerBeyond(sources) + floor);
    double tolerated =
        (1 + Covariance.RIPPLE) * Chance.factor(hop.count().ofNoise() * known.freedom());
    if (level > tolerated || raw < 1 / tolerated) {
      return new Change(raw, sources > 0 && isGain(known, raw, hop.powerBeyond(0)), 1);
    }
    int strong = 0;
    while (strong < Math.min(sources, known.sensors() - ROOM)
        && known.powers()[strong] > FAINT * known.noise()) {
      strong++;
    }
    if (strong == 0) {
      return NONE;
    }
    double chance =
        chanceSpill(known, hop, strong) * Chance.factor(strong * (known.sensors() - strong));
    return new Change(
        1,
        false,
        Math.max(
            1, spill(hop, strong) / (chance + SPILL * (known.sensors() - strong) * known.noise())));
  }

  /**
   * The power outside the leading modes that is in step with their outputs. A source that moves
   * leaves such power; one that only fades does not.
   */
  private static double spill(Hop hop, int leading) {
    double count = hop.count().snapshots();
    double spill = 0;
    for (int j = 0; j < leading; j++) {
      double rest = energy(hop.products()[j]);
      for (int k = 0; k < leading; k++) {
        rest -= dot(hop.probes()[k], hop.products()[j]).power();
      }
      spill += Math.max(0, rest) / (count * count * hop.powerOf(j));
    }
    return spill;
  }

  /** What the hop's own chance and the modes' errors are expected to add to the spill. */
  private static double chanceSpill(Covariance known, Hop hop, int leading) {
    double noise = hop.powerBeyond(known.sources());
    double faint = Math.max(0, hop.powerBeyond(leading) - noise);
    double chance = leading * (noise / hop.count().ofNoise() + faint / hop.count().ofSignal());
    for (int j = 0; j < leading; j++) {
      chance +=
          known.powerBeyond(leading) / known.count().ofNoise() * hop.powerOf(j) / known.powers()[j];
    }
    return chance;
  }
}
