package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.covariance.Covariance;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the sources of single sub-bands into transmitters. A transmitter has one vector, and a
 * spectrum without a deep valley.
 */
final class TransmitterGrouping {
  private final List<@Nullable Covariance> covariances;

  TransmitterGrouping(List<@Nullable Covariance> covariances) {
    this.covariances = covariances;
  }

  /** Takes each sub-band's sources. Returns the transmitters, in no particular order. */
  List<Transmitter> group(List<List<SubbandSource>> sources, SubbandSectors sectors) {
    List<List<SubbandSource>> chains = new ArrayList<>();
    sources.forEach(next -> extend(chains, next));
    chains.removeIf(TransmitterGrouping::isSpurious);
    List<Transmitter> found = new ArrayList<>();
    for (List<SubbandSource> chain : joined(chains)) {
      double[] powers = spectrum(chain);
      List<List<SubbandSource>> lobes = new ArrayList<>();
      split(chain, powers, lobes);
      lobes.removeIf(TransmitterGrouping::isSpurious);
      BitSet sideLobes = new SideLobes(lobes, powers).find();
      for (int i = 0; i < lobes.size(); i++) {
        found.add(Transmitter.of(lobes.get(i), sideLobes.get(i), sectors));
      }
    }
    return found;
  }

  /** It is so if it is too short, or if most of its power is leakage. */
  private static boolean isSpurious(List<SubbandSource> chain) {
    return chain.size() < SUBBANDS.fewestSubbands()
        || chain.stream()
                .mapToDouble(source -> source.leakage() ? source.power() : -source.power())
                .sum()
            > 0;
  }

  private static SubbandSource last(List<SubbandSource> chain) {
    return chain.get(chain.size() - 1);
  }

  private record Link(List<SubbandSource> chain, SubbandSource source, double misfit) {}

  /** Gives one sub-band's sources to the chains that ended just below it, the best match first. */
  private static void extend(List<List<SubbandSource>> chains, List<SubbandSource> next) {
    List<Link> links = new ArrayList<>();
    for (SubbandSource source : next) {
      for (List<SubbandSource> chain : chains) {
        if (source.subband() - last(chain).subband() <= 1 + SUBBANDS.longestHole()) {
          links.add(new Link(chain, source, source.excessMisfit(last(chain))));
        }
      }
    }
    links.sort(Comparator.comparingDouble(Link::misfit));
    List<SubbandSource> left = new ArrayList<>(next);
    for (Link link : links) {
      if (link.misfit < SUBBANDS.sameVector()
          && last(link.chain).subband() < link.source.subband()
          && left.remove(link.source)) {
        link.chain.add(link.source);
      }
    }
    left.forEach(source -> chains.add(new ArrayList<>(List.of(source))));
  }

  /**
   * Joins chains of one vector across any distance, since a faint transmitter shows only here and
   * there.
   */
  private static List<List<SubbandSource>> joined(List<List<SubbandSource>> chains) {
    List<List<SubbandSource>> joined = new ArrayList<>();
    for (List<SubbandSource> chain : chains) {
      SubbandSource clearest = clearest(chain);
      joined.stream()
          .filter(
              lower ->
                  last(lower).subband() < chain.get(0).subband()
                      && Math.min(
                              clearest(lower).excessMisfit(clearest),
                              last(lower).excessMisfit(chain.get(0)))
                          < SUBBANDS.sameVector())
          .max(Comparator.comparingInt(lower -> last(lower).subband()))
          .ifPresentOrElse(lower -> lower.addAll(chain), () -> joined.add(chain));
    }
    return joined;
  }

  private static SubbandSource clearest(List<SubbandSource> chain) {
    return Collections.max(chain, Comparator.comparingDouble(SubbandSource::power));
  }

  /**
   * The chain's power in every sub-band. Where the fit did not find it, that is what the Capon
   * spectrum shows above the noise.
   */
  private double[] spectrum(List<SubbandSource> chain) {
    double[] powers = new double[covariances.size()];
    for (int i = 0; i < chain.size(); i++) {
      SubbandSource source = chain.get(i);
      powers[source.subband()] = source.power();
      SubbandSource next = chain.get(Math.min(i + 1, chain.size() - 1));
      double[] vector = unit(source.signature());
      double loading =
          SUBBANDS.valleyLoading() * Math.min(energy(source.signature()), energy(next.signature()));
      for (int k = source.subband() + 1; k < next.subband(); k++) {
        Covariance covariance = covariances.get(k);
        powers[k] =
            covariance == null
                ? 0
                : covariance.powerOverNoise(vector, loading) / covariance.sensors();
      }
    }
    return powers;
  }

  /**
   * Cuts a chain at its deepest valley, and then its parts, for as long as a valley is deep enough.
   */
  private static void split(
      List<SubbandSource> chain, double[] powers, List<List<SubbandSource>> groups) {
    int from = chain.get(0).subband();
    int to = last(chain).subband();
    double[] peakAbove = new double[to + 2];
    for (int k = to; k >= from; k--) {
      peakAbove[k] = Math.max(peakAbove[k + 1], powers[k]);
    }
    int valley = -1;
    double deepest = SUBBANDS.valley();
    double peakBelow = powers[from];
    for (int k = from + 1; k < to; k++) {
      double depth = powers[k] / Math.min(peakBelow, peakAbove[k + 1]);
      valley = depth < deepest ? k : valley;
      deepest = Math.min(deepest, depth);
      peakBelow = Math.max(peakBelow, powers[k]);
    }
    if (valley < 0) {
      groups.add(chain);
      return;
    }
    int cut = valley;
    split(chain.stream().filter(source -> source.subband() <= cut).toList(), powers, groups);
    split(chain.stream().filter(source -> source.subband() > cut).toList(), powers, groups);
  }
}
