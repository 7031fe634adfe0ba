package io.locsme.beamform.condition;

import static io.locsme.beamform.condition.DereverberationParameters.DEREVERBERATION;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexRow;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;

/**
 * Tells which bins hold a tone, by how coherent each is with an earlier frame of its own. A tone is
 * as predictable as an echo, so {@link Dereverberation} would take it out.
 */
public final class ToneTest {
  /**
   * @param products for each bin, the sum of pastᴴ·now over the running interval, as a pair
   * @param coherent the sizes of those sums over the earlier intervals
   * @param energies the sum of the two frames' mean energy over all of them
   */
  public record State(double[] products, double[] coherent, double[] energies) {}

  private final double[] products;
  private final double[] coherent;
  private final double[] energies;

  ToneTest(int bins) {
    products = new double[2 * bins];
    coherent = new double[bins];
    energies = new double[bins];
  }

  /** Takes two frames, each with a row for each sensor. */
  void add(ComplexRow[] now, ComplexRow[] past) {
    for (int m = 0; m < now.length; m++) {
      for (int k = 0; k < energies.length; k++) {
        double re = now[m].re()[k];
        double im = now[m].im()[k];
        double pastRe = past[m].re()[k];
        double pastIm = past[m].im()[k];
        products[2 * k] += pastRe * re + pastIm * im;
        products[2 * k + 1] += pastRe * im - pastIm * re;
        energies[k] += (re * re + im * im + pastRe * pastRe + pastIm * pastIm) / 2;
      }
    }
  }

  /**
   * Ends an interval, and gives 0 for each bin with a tone and 1 for the others. Each interval's
   * sum counts by its size alone, so a tone may drift.
   */
  float[] endInterval() {
    double keep = 1 - 1 / DEREVERBERATION.toneIntervals();
    float[] gains = new float[energies.length];
    for (int k = 0; k < gains.length; k++) {
      coherent[k] += Math.sqrt(ComplexVectors.entry(products, k).power());
      gains[k] = coherent[k] > DEREVERBERATION.toneCoherence() * energies[k] ? 0 : 1;
      coherent[k] *= keep;
      energies[k] *= keep;
    }
    Arrays.fill(products, 0);
    return gains;
  }

  State state() {
    return new State(products.clone(), coherent.clone(), energies.clone());
  }

  void restore(State state) {
    Buffers.fill(
        new double[][] {products, coherent, energies},
        new double[][] {state.products, state.coherent, state.energies});
  }
}
