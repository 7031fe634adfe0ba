package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One transmitter, with the sources that it gives in the sub-bands.
 *
 * @param source its SNR is that within its own bandwidth
 * @param parts in the order of their frequencies
 * @param sideLobe whether it is only a side lobe of another transmitter's spectrum
 */
public record Transmitter(Source source, List<SubbandSource> parts, boolean sideLobe) {
  static Transmitter of(List<SubbandSource> parts, boolean sideLobe, SubbandSectors sectors) {
    double tail = (1 - SUBBANDS.occupiedShare()) / 2;
    double low = edge(parts, tail);
    double high = edge(parts, 1 - tail);
    // The window widens the spectrum. For smooth spectra, the squares of the widths add.
    double width =
        Math.sqrt(
            Math.max(
                1, (high - low) * (high - low) - SUBBANDS.windowWidth() * SUBBANDS.windowWidth()));
    double noise = median(parts, SubbandSource::noise);
    Direction first =
        Collections.max(parts, Comparator.comparingDouble(SubbandSource::power)).direction();
    Direction direction =
        new Direction(
            first.azimuth()
                + median(
                    parts,
                    part -> Math.IEEEremainder(part.direction().azimuth() - first.azimuth(), 360)),
            median(parts, part -> part.direction().elevation()));
    Source source =
        Source.untracked(
            direction.normalized(),
            power(parts) / (width * noise),
            1 - median(parts, SubbandSource::misfit));
    return new Transmitter(
        source.inBand(
            sectors.frequencyHz((low + high) / 2), width * sectors.rateHz() / sectors.size()),
        parts,
        sideLobe);
  }

  private static double power(List<SubbandSource> parts) {
    return parts.stream().mapToDouble(SubbandSource::power).sum();
  }

  /** The place among the sub-bands below which this share of the power lies. */
  private static double edge(List<SubbandSource> parts, double share) {
    double left = share * power(parts);
    int k = 0;
    while (k < parts.size() - 1 && left > parts.get(k).power()) {
      left -= parts.get(k++).power();
    }
    return parts.get(k).subband() - 0.5 + left / parts.get(k).power();
  }

  /**
   * Each part is weighted by its precision. A median passes over the sub-bands whose fits have
   * failed.
   */
  private static double median(List<SubbandSource> parts, ToDoubleFunction<SubbandSource> value) {
    List<SubbandSource> sorted = parts.stream().sorted(Comparator.comparingDouble(value)).toList();
    double left = parts.stream().mapToDouble(SubbandSource::precision).sum() / 2;
    int k = 0;
    while (left > sorted.get(k).precision()) {
      left -= sorted.get(k++).precision();
    }
    return value.applyAsDouble(sorted.get(k));
  }

  /** At one sensor, summed over the sub-bands. */
  public double power() {
    return power(parts);
  }

  /** Its source, with the whole band in which it stands above the noise. */
  public Source withSkirts(SubbandSectors sectors) {
    double low = parts.get(0).subband();
    double high = parts.get(parts.size() - 1).subband();
    return source.inBand(
        sectors.frequencyHz((low + high) / 2),
        (high - low + 1) * sectors.rateHz() / sectors.size());
  }

  public boolean fills(int subband) {
    return subband >= parts.get(0).subband() && subband <= parts.get(parts.size() - 1).subband();
  }

  boolean isWantedBy(int beam) {
    return median(parts, part -> part.isWantedBy(beam) ? 1 : 0) > 0;
  }

  /** The misfit of its wave to the nearest in a beam's sector. */
  double offSector(Manifold beam) {
    return beam.subspace().nearest(beam.steering(source.direction())).misfit();
  }

  /**
   * Real receivers have spurs and share some of their noise. So what is near the noise counts only
   * if it is clearly a wave.
   */
  boolean mayBeSpur() {
    return source.snr() < SUBBANDS.spurSnr() && 1 - source.fit() > SUBBANDS.spurMisfit();
  }

  /** A bare carrier at the very tuning is taken for the receivers' own offsets. */
  boolean isDcOffset(SubbandSectors sectors) {
    double spacing = sectors.rateHz() / sectors.size();
    return Math.abs(sectors.offsetHz() + source.frequencyHz()) < spacing / 4
        && source.bandwidthHz() < 2 * spacing;
  }
}
