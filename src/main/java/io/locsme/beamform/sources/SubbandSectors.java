package io.locsme.beamform.sources;

import io.locsme.array.Manifold;
import java.util.List;

/**
 * An array at the frequency of each sub-band, from the lowest to the highest.
 *
 * @param rateHz the width of all sub-bands together
 */
public record SubbandSectors(List<Sectors> subbands, double rateHz) {
  public int size() {
    return subbands.size();
  }

  /** At the tuning. */
  public Sectors centre() {
    return subbands.get(size() / 2);
  }

  public Manifold beam(int subband, int beam) {
    return subbands.get(subband).beams().get(beam);
  }

  /** From the tuning, for a sub-band's number or a place between two. */
  public double frequencyHz(double subband) {
    return (subband / size() - 0.5) * rateHz;
  }

  /** The one that is nearest to this frequency, which counts from the tuning. */
  public int subbandAt(double frequencyHz) {
    return (int)
        Math.max(0, Math.min(size() - 1, Math.rint((frequencyHz / rateHz + 0.5) * size())));
  }
}
