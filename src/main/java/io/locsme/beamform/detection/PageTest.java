package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.linalg.Buffers;
import java.util.Arrays;

/**
 * Page's cumulative sum test (1954) for each direction of the grid, in odds and not their
 * logarithms. A direction's odds start anew whenever they fall to 1.
 */
public final class PageTest {
  /** Above any threshold, and far from overflow. */
  private static final double CEILING = 1e100;

  /** Each direction's age is the number of frames since its odds were 1. */
  public record State(double[] odds, int[] ages) {}

  private final double[] odds;
  private final int[] ages;
  private final double threshold;

  PageTest(SoundLayout layout) {
    odds = new double[layout.grid().size()];
    ages = new int[odds.length];
    double beams = Math.min(odds.length, layout.searchGrid().beams(layout.highest()));
    threshold = DETECTION.threshold() + DETECTION.correlation() * StrictMath.log(beams);
    clear();
  }

  int size() {
    return odds.length;
  }

  /**
   * Takes a frame's odds, each of which is multiplied by the factor. Returns the age of the best
   * direction if that is over the threshold, and otherwise 0. The threshold is higher while the
   * background has learnt from few frames, since its own errors then look like waves.
   */
  int add(double[] frame, double factor, double learnt) {
    int best = 0;
    for (int p = 0; p < odds.length; p++) {
      double next = odds[p] * frame[p] * factor;
      odds[p] = next > 1 ? Math.min(next, CEILING) : 1;
      ages[p] = next > 1 ? ages[p] + 1 : 0;
      best = odds[p] > odds[best] ? p : best;
    }
    double youth = DETECTION.period() / (DETECTION.period() + learnt);
    return StrictMath.log(odds[best]) > (1 + youth) * threshold ? ages[best] : 0;
  }

  void clear() {
    Arrays.fill(odds, 1);
    Arrays.fill(ages, 0);
  }

  State state() {
    return new State(odds.clone(), ages.clone());
  }

  /** The odds of another grid are left out, which delays an arrival that was about to show. */
  void restore(State state) {
    if (state.odds.length == odds.length) {
      Buffers.fill(odds, state.odds);
      Buffers.fill(ages, state.ages);
    }
  }
}
