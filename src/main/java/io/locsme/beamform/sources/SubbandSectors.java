package io.locsme.beamform.sources;

import io.locsme.array.Manifold;
import java.util.List;

/**
 * An array at the frequency of each sub-band, from the lowest to the highest.
 *
 * @param rateHz the width of all sub-bands together
 * @param offsetHz that of their centre, from the tuning. It is 0 unless they split a channel.
 * @param widthHz that of the channel, or else the rate
 */
public record SubbandSectors(
    List<Sectors> subbands, double rateHz, double offsetHz, double widthHz) {
  public int size() {
    return subbands.size();
  }

  /** At the middle frequency. */
  public Sectors centre() {
    return subbands.get(size() / 2);
  }

  public Manifold beam(int subband, int beam) {
    return subbands.get(subband).beams().get(beam);
  }

  /** From the centre, for a sub-band's number or a place between two. */
  public double frequencyHz(double subband) {
    return (subband / size() - 0.5) * rateHz;
  }

  /** Beyond a channel's edges there is too little noise to hide the window's side lobes. */
  boolean isWithinChannel(int subband) {
    return Math.abs(frequencyHz(subband)) <= widthHz / 2;
  }

  /** The one that is nearest to this frequency, which counts from the centre. */
  public int subbandAt(double frequencyHz) {
    return (int)
        Math.max(0, Math.min(size() - 1, Math.rint((frequencyHz / rateHz + 0.5) * size())));
  }
}
