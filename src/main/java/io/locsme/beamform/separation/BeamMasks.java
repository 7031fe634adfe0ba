package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.ExtractionParameters.EXTRACTION;

import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;

/**
 * Time-frequency masks from the beams of one array: how likely each beam's source is to own each
 * bin of a frame. Talkers seldom share a bin, so it goes to the beam that is loudest there, and
 * more so to one that is loudest in most other bins of the frame too.
 */
public final class BeamMasks {
  private BeamMasks() {}

  /**
   * For each beam, each bin's weight as interference: 1 less its mask. A beam that is alone gets 1
   * throughout.
   */
  public static double[][] ofOthers(double[][] beams, int bins) {
    double[][] masks = new double[beams.length][bins];
    if (beams.length < 2) {
      Arrays.stream(masks).forEach(mask -> Arrays.fill(mask, 1));
      return masks;
    }
    for (int b = 0; b < beams.length; b++) {
      double[] beam = beams[b];
      Arrays.setAll(masks[b], k -> ComplexVectors.entry(beam, k).power());
    }
    share(masks);
    for (double[] mask : masks) {
      // mask ∝ (its share in the bin × its mean share in the frame²)²
      double activity = Arrays.stream(mask).sum() / bins;
      Arrays.setAll(mask, k -> square(mask[k] * square(activity)));
    }
    share(masks);
    double most = 1 - EXTRACTION.ownWeight();
    for (double[] mask : masks) {
      Arrays.setAll(mask, k -> 1 - most * mask[k]);
    }
    return masks;
  }

  private static double square(double value) {
    return value * value;
  }

  /** Makes each bin's values sum to 1, unless all are 0. */
  private static void share(double[][] values) {
    for (int k = 0; k < values[0].length; k++) {
      double sum = Double.MIN_NORMAL;
      for (double[] beam : values) {
        sum += beam[k];
      }
      for (double[] beam : values) {
        beam[k] /= sum;
      }
    }
  }
}
