package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.linalg.Bases;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds stationary sources, whose steering vectors lie in the signal subspaces of many bins. It
 * multiplies the bins' normalised Capon spectra.
 */
final class StationarySearch {

  private final SearchGrid searchGrid;
  private final List<BinSubspace> bins;
  private final double[] frequencies;
  private final long step;

  /** By chance, each bin says about 0.25 ± 0.7 for any direction. */
  static List<FoundSource> amongMany(SearchGrid searchGrid, List<BinSubspace> bins, long step) {
    StationarySearch search = new StationarySearch(searchGrid, bins, step);
    int count = search.bins.size();
    return search.beyond(List.of(), 0.25 * count + 1.5 * Math.sqrt(count));
  }

  /**
   * A tone's own bins are enough, if they say more than the luckiest of this many would. Tones that
   * known sources or lower tones explain add nothing, so a harmonic's alias is no source.
   */
  static List<FoundSource> amongTones(
      SearchGrid searchGrid, List<List<BinSubspace>> tones, List<FoundSource> known, long step) {
    List<FoundSource> all = new ArrayList<>(known);
    for (List<BinSubspace> tone : tones) {
      new StationarySearch(searchGrid, tone, step)
          .beyond(all, StrictMath.log(tones.size())).stream().limit(1).forEach(all::add);
    }
    return List.copyOf(all.subList(known.size(), all.size()));
  }

  private StationarySearch(SearchGrid searchGrid, List<BinSubspace> all, long step) {
    this.searchGrid = searchGrid;
    bins =
        Resolution.independent(
            searchGrid,
            all.stream()
                .filter(bin -> bin.power > 0)
                .sorted(Comparator.comparingDouble(bin -> -bin.power))
                .toList(),
            bin -> bin.frequency,
            SEARCH.binRepeats(),
            1);
    this.step = step;
    frequencies = bins.stream().mapToDouble(bin -> bin.frequency).toArray();
  }

  private List<FoundSource> beyond(List<FoundSource> known, double chance) {
    List<FoundSource> found = new ArrayList<>(known);
    if (bins.isEmpty()) {
      return List.of();
    }
    SearchGrid.Grid grid = Resolution.grid(searchGrid, frequencies);
    double[] scores =
        IntStream.range(0, grid.size()).mapToDouble(p -> score(grid.advances(p), true)).toArray();
    int[] peaks =
        Resolution.ranked(grid, scores)
            .filter(
                point ->
                    scores[point] > SEARCH.stationaryEvidence() / 2 && grid.isPeak(scores, point))
            .limit(SEARCH.mostPeaks())
            .toArray();
    for (int peak : peaks) {
      Direction direction = grid.climb(peak, advances -> score(advances, false));
      double[] evidences =
          bins.stream().mapToDouble(bin -> evidenceOf(bin, direction, found)).toArray();
      double evidence = Arrays.stream(evidences).sum();
      if (evidence > SEARCH.stationaryEvidence()) {
        FoundSource detection = detection(direction, evidences);
        double echoes =
            found.size() == known.size()
                ? 0
                : SEARCH.stationaryEcho() * found.get(known.size()).evidence();
        if (evidence
            > Math.max(
                echoes,
                SEARCH.stationaryEvidence()
                    + StrictMath.log(searchGrid.beams(detection.frequency()))
                    + chance)) {
          found.add(detection);
        }
      }
    }
    return found.subList(known.size(), found.size());
  }

  private double score(double[] advances, boolean roughly) {
    double product = 1;
    double[] rough = new double[2 * advances.length];
    for (BinSubspace bin : bins) {
      if (roughly) {
        Phasors.roughly(advances, bin.frequency, rough);
      }
      double contrast = bin.contrast(roughly ? rough : Delays.steering(advances, bin.frequency));
      for (int n = 0; n < bin.sharpness(); n++) {
        product *= Math.max(1, contrast / SEARCH.notableContrast());
      }
    }
    return StrictMath.log(product);
  }

  /** A bin's evidence for a direction, beyond diffuse sound and the sources found so far. */
  private double evidenceOf(BinSubspace bin, Direction direction, List<FoundSource> found) {
    double[] a = steering(bin, direction);
    List<double[]> known = new ArrayList<>();
    found.stream()
        .map(other -> steering(bin, other.direction()))
        .filter(
            other ->
                bin.contrast(other)
                    > Math.max(
                        SEARCH.notableContrast(), bin.contrast(a) / SEARCH.notableContrast()))
        .forEach(present -> Bases.add(known, present));
    double[] fresh = Bases.beyond(known, a);
    if (ComplexVectors.energy(fresh) < SEARCH.newShare() * ComplexVectors.energy(a)) {
      return 0;
    }
    double contrast = Math.min(bin.contrast(a), bin.contrast(fresh));
    return contrast <= SEARCH.notableContrast()
        ? 0
        : bin.sharpness()
            * Math.max(
                0, StrictMath.log(contrast / bin.chanceContrast(a) / SEARCH.notableContrast()));
  }

  private double[] steering(BinSubspace bin, Direction direction) {
    return Delays.steering(searchGrid.delays().advances(direction), bin.frequency);
  }

  private FoundSource detection(Direction direction, double[] evidences) {
    double evidence = Arrays.stream(evidences).sum();
    double fit = 0;
    double power = 0;
    double frequency = 0;
    double filled = 0;
    double squares = 0;
    for (int i = 0; i < evidences.length; i++) {
      BinSubspace bin = bins.get(i);
      double share = evidences[i] / evidence;
      if (share > 0) {
        double[] a = steering(bin, direction);
        int leading = bin.holding(a);
        fit += share * bin.fit(a, leading);
        filled += share * leading / searchGrid.delays().sensors();
        power += share * bin.powerOf(a);
        frequency += share * bin.frequency;
        squares += share * share;
      }
    }
    // The share of a vector in r random leading of M is Beta(r, M − r).
    double variance = filled * (1 - filled) / (searchGrid.delays().sensors() + 1);
    double chance = Resolution.chance(filled, variance + filled * filled, 1 / squares);
    return new FoundSource(direction, evidence, fit, chance, power, step, frequency);
  }
}
