package io.locsme.beamform.search;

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

/** Finds the directions whose waves lie in the modes of the bins' covariances. */
final class StationarySearch {
  /** A bin speaks for a direction with what it has over this contrast. */
  private static final double NOTABLE = 1.5;

  /** The log of the odds that a source needs, beyond what chance gives. */
  private static final double SURE = 4;

  /** Echoes and sidelobes of a source have under this share of its evidence. */
  private static final double ECHO = 0.15;

  /** Bins that count in a stretch of frequencies whose ambiguity is 1. */
  private static final double REPEATS = 3;

  /** A direction must have this share of its vector outside those of the known sources. */
  private static final double NEW = 0.1;

  private static final int MOST_TRIES = 8;

  private final SearchGrid sky;
  private final List<BinSubspace> bins;
  private final double[] frequencies;
  private final long beat;

  /** By chance, each bin says about 0.25 ± 0.7 for any direction. */
  static List<Detection> amongMany(SearchGrid sky, List<BinSubspace> bins, long beat) {
    StationarySearch search = new StationarySearch(sky, bins, beat);
    int count = search.bins.size();
    return search.beyond(List.of(), 0.25 * count + 1.5 * Math.sqrt(count));
  }

  /**
   * A tone's own bins are enough, if they say more than the luckiest of so many would. Tones that
   * known sources or lower tones explain add nothing, so a harmonic's alias is no source.
   */
  static List<Detection> amongTones(
      SearchGrid sky, List<List<BinSubspace>> tones, List<Detection> known, long beat) {
    List<Detection> all = new ArrayList<>(known);
    for (List<BinSubspace> tone : tones) {
      new StationarySearch(sky, tone, beat)
          .beyond(all, StrictMath.log(tones.size())).stream().limit(1).forEach(all::add);
    }
    return List.copyOf(all.subList(known.size(), all.size()));
  }

  private StationarySearch(SearchGrid sky, List<BinSubspace> all, long beat) {
    this.sky = sky;
    bins =
        Resolution.independent(
            sky,
            all.stream()
                .filter(bin -> bin.power > 0)
                .sorted(Comparator.comparingDouble(bin -> -bin.power))
                .toList(),
            bin -> bin.frequency,
            REPEATS,
            1);
    this.beat = beat;
    frequencies = bins.stream().mapToDouble(bin -> bin.frequency).toArray();
  }

  private List<Detection> beyond(List<Detection> known, double chance) {
    List<Detection> found = new ArrayList<>(known);
    if (bins.isEmpty()) {
      return List.of();
    }
    SearchGrid.Grid grid = Resolution.grid(sky, frequencies);
    double[] scores =
        IntStream.range(0, grid.size()).mapToDouble(p -> score(grid.leads(p), true)).toArray();
    int[] peaks =
        Resolution.ranked(grid, scores)
            .filter(point -> scores[point] > SURE / 2 && grid.isPeak(scores, point))
            .limit(MOST_TRIES)
            .toArray();
    for (int peak : peaks) {
      Direction direction = grid.climb(peak, leads -> score(leads, false));
      double[] says = bins.stream().mapToDouble(bin -> say(bin, direction, found)).toArray();
      double evidence = Arrays.stream(says).sum();
      if (evidence > SURE) {
        Detection sighting = sighting(direction, says);
        double echoes =
            found.size() == known.size() ? 0 : ECHO * found.get(known.size()).evidence();
        if (evidence
            > Math.max(echoes, SURE + StrictMath.log(sky.beams(sighting.frequency())) + chance)) {
          found.add(sighting);
        }
      }
    }
    return found.subList(known.size(), found.size());
  }

  private double score(double[] leads, boolean roughly) {
    double product = 1;
    double[] rough = new double[2 * leads.length];
    for (BinSubspace bin : bins) {
      if (roughly) {
        Phasors.roughly(leads, bin.frequency, rough);
      }
      double contrast = bin.contrast(roughly ? rough : Delays.steering(leads, bin.frequency));
      for (int n = 0; n < bin.sharpness(); n++) {
        product *= Math.max(1, contrast / NOTABLE);
      }
    }
    return StrictMath.log(product);
  }

  /** A bin's evidence for a direction, beyond diffuse sound and the sources found so far. */
  private double say(BinSubspace bin, Direction direction, List<Detection> found) {
    double[] a = steering(bin, direction);
    List<double[]> known = new ArrayList<>();
    found.stream()
        .map(other -> steering(bin, other.direction()))
        .filter(other -> bin.contrast(other) > Math.max(NOTABLE, bin.contrast(a) / NOTABLE))
        .forEach(present -> Bases.add(known, present));
    double[] fresh = Bases.beyond(known, a);
    if (ComplexVectors.energy(fresh) < NEW * ComplexVectors.energy(a)) {
      return 0;
    }
    double contrast = Math.min(bin.contrast(a), bin.contrast(fresh));
    return contrast <= NOTABLE
        ? 0
        : bin.sharpness() * Math.max(0, StrictMath.log(contrast / bin.chanceContrast(a) / NOTABLE));
  }

  private double[] steering(BinSubspace bin, Direction direction) {
    return Delays.steering(sky.delays().leads(direction), bin.frequency);
  }

  private Detection sighting(Direction direction, double[] says) {
    double evidence = Arrays.stream(says).sum();
    double fit = 0;
    double power = 0;
    double frequency = 0;
    double filled = 0;
    double squares = 0;
    for (int i = 0; i < says.length; i++) {
      BinSubspace bin = bins.get(i);
      double share = says[i] / evidence;
      if (share > 0) {
        double[] a = steering(bin, direction);
        int modes = bin.holding(a);
        fit += share * bin.fit(a, modes);
        filled += share * modes / sky.delays().sensors();
        power += share * bin.powerOf(a);
        frequency += share * bin.frequency;
        squares += share * share;
      }
    }
    // The share of a vector in r random modes of M is Beta(r, M − r).
    double variance = filled * (1 - filled) / (sky.delays().sensors() + 1);
    double chance = Resolution.chance(filled, variance + filled * filled, 1 / squares);
    return new Detection(direction, evidence, fit, chance, power, beat, frequency);
  }
}
