package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the directions that onsets agree on. Each onset gives every direction odds that average 1,
 * so onsets from anywhere, or of noise, add up to nothing.
 */
final class OnsetSearch {

  /** The shares that are then tried for that direction. */
  private static final double[] SHARES = {
    0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 0.9
  };

  private final SearchGrid searchGrid;
  private final List<Onset> onsets;
  private final int sensors;

  /** The onsets after this step tell where a source is now. */
  private final double recent;

  /** For the azimuth of each source that is found, the degrees by which it has moved. */
  private final Map<Double, Double> turns = new HashMap<>();

  private final int[] everyOnset;
  private final double[] frequencies;
  private final double[] meanLikelihoods;
  private final double[] meanFits;
  private final double[] meanSquareFits;

  /** Each onset's odds under the sources found so far. */
  private final double[] explained;

  OnsetSearch(SearchGrid searchGrid, Band band, List<Onset> all, long step) {
    recent = step - SEARCH.recentShare() * WidebandSearch.recentSteps(band);
    this.searchGrid = searchGrid;
    onsets =
        Resolution.independent(
            searchGrid,
            all.stream().sorted(Comparator.comparingDouble(onset -> -onset.power())).toList(),
            onset -> band.frequency(onset.bin()),
            SEARCH.onsetRepeats(),
            2);
    sensors = searchGrid.delays().sensors();
    frequencies = onsets.stream().mapToDouble(onset -> band.frequency(onset.bin())).toArray();
    everyOnset = IntStream.range(0, onsets.size()).toArray();
    meanLikelihoods = new double[onsets.size()];
    meanFits = new double[onsets.size()];
    meanSquareFits = new double[onsets.size()];
    explained = new double[onsets.size()];
    Arrays.fill(explained, 1);
  }

  List<FoundSource> detections() {
    List<FoundSource> found = new ArrayList<>();
    if (onsets.size() < 3) {
      return found;
    }
    SearchGrid.Grid grid = Resolution.grid(searchGrid, frequencies);
    float[][] table = new float[onsets.size()][];
    SteeringTable fits = new SteeringTable(grid, sensors);
    IntStream.range(0, table.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> frequencies[i]))
        .forEach(i -> table[i] = tabulate(i, fits.fits(frequencies[i], onsets.get(i).phases())));
    explainDiffuseSound();
    List<double[]> owners = new ArrayList<>(); // each direction's share in each onset
    double needed = SEARCH.onsetEvidence();
    for (int tries = 0; tries < SEARCH.mostOnsetSources(); tries++) {
      Direction direction = grid.climb(scan(table, grid), at -> gain(odds(at), SEARCH.scanShare()));
      double[] odds = odds(searchGrid.delays().advances(direction));
      double share = bestShare(odds);
      double evidence = gain(odds, share);
      if (evidence < needed) {
        break;
      }
      needed = Math.max(needed, SEARCH.onsetEcho() * evidence);
      double[] owned = Arrays.stream(odds).map(value -> ownership(value, share)).toArray();
      for (double[] earlier : owners) {
        Arrays.setAll(earlier, i -> earlier[i] * (1 - owned[i]));
      }
      if (owners.stream().allMatch(earlier -> soundApart(earlier, owned))) {
        FoundSource source = detection(direction, evidence, owned);
        Direction now = now(source, grid);
        found.add(source.at(now));
        turns.put(now.azimuth(), Math.IEEEremainder(now.azimuth() - direction.azimuth(), 360));
      }
      owners.add(owned);
      Arrays.setAll(explained, i -> explained[i] * (1 - share + share * odds[i]));
    }
    return found;
  }

  /** Whether a source lies where one that has moved was before. Call it after the detections. */
  boolean isBehindMover(FoundSource source) {
    return turns.entrySet().stream()
        .anyMatch(
            mover -> {
              double ahead = Math.IEEEremainder(mover.getKey() - source.direction().azimuth(), 360);
              return ahead * mover.getValue() > 0 && Math.abs(ahead) < SEARCH.longestWalk();
            });
  }

  /** Where a source is by its latest onsets, if those show that it has moved. */
  private Direction now(FoundSource source, SearchGrid.Grid grid) {
    int[] latest =
        IntStream.range(0, onsets.size()).filter(i -> onsets.get(i).step() > recent).toArray();
    ToDoubleFunction<double[]> evidence = at -> gain(odds(at, latest), SEARCH.moverShare());
    Direction found = source.direction();
    Direction moved = grid.climb(found, evidence);
    double[] there = searchGrid.delays().advances(moved);
    double[] before =
        searchGrid.delays().advances(new Direction(found.azimuth(), moved.elevation()));
    // While it is silent, a side lobe of another source would draw it away, but fits far worse.
    double[] odds = odds(there, latest);
    double[] owned = new double[onsets.size()];
    for (int n = 0; n < latest.length; n++) {
      owned[latest[n]] = ownership(odds[n], SEARCH.moverShare());
    }
    return gain(odds, SEARCH.moverShare()) - Math.max(0, evidence.applyAsDouble(before))
                > SEARCH.movedEvidence()
            && detection(moved, 0, owned).fit() > SEARCH.moverFit() * source.fit()
        ? moved
        : found;
  }

  /** The probability that an onset with these odds is of a source that makes this share of all. */
  private static double ownership(double odds, double share) {
    return share * odds / (1 - share + share * odds);
  }

  /**
   * Sound from everywhere has like phases at all sensors of an array that is small against its
   * wavelength, as if it came from broadside. So that much is explained first.
   */
  private void explainDiffuseSound() {
    double[] odds = odds(new double[sensors]);
    for (int i = 0; i < odds.length; i++) {
      odds[i] = frequencies[i] * searchGrid.delays().crossing() < 0.5 ? odds[i] : 1;
    }
    double share = bestShare(odds);
    Arrays.setAll(explained, i -> 1 - share + share * odds[i]);
  }

  /** Turns one onset's fit at each point of the grid into its likelihood. */
  private float[] tabulate(int i, float[] row) {
    double likelihoods = 0;
    double fits = 0;
    double squares = 0;
    for (int point = 0; point < row.length; point++) {
      double fit = row[point];
      row[point] = (float) likelihood(fit);
      likelihoods += row[point];
      fits += fit;
      squares += fit * fit;
    }
    meanLikelihoods[i] = likelihoods / row.length;
    meanFits[i] = fits / row.length;
    meanSquareFits[i] = squares / row.length;
    return row;
  }

  private double fit(int i, double[] a) {
    return dot(a, onsets.get(i).phases()).power() / (sensors * sensors);
  }

  /** The angular Gaussian's, (1 − fit)^−(M−1), at the wave's most likely strength. */
  private double likelihood(double fit) {
    double base = 1 / (1 + SEARCH.onsetMisfit() - fit);
    double power = base * base;
    for (int n = 2; n < Math.min(sensors - 1, SEARCH.sharpest()); n++) {
      power *= base;
    }
    return power;
  }

  /** The point at which one more source explains most. */
  private int scan(float[][] table, SearchGrid.Grid grid) {
    double[] scores = new double[grid.size()];
    double[] products = new double[grid.size()];
    for (int from = 0; from < table.length; from += 64) {
      Arrays.fill(products, 1);
      for (int i = from; i < Math.min(table.length, from + 64); i++) {
        double factor = SEARCH.scanShare() / (meanLikelihoods[i] * explained[i]);
        float[] row = table[i];
        for (int point = 0; point < products.length; point++) {
          products[point] *= 1 - SEARCH.scanShare() + factor * row[point];
        }
      }
      Arrays.setAll(scores, point -> scores[point] + StrictMath.log(products[point]));
    }
    return Resolution.ranked(grid, scores).findFirst().orElseThrow();
  }

  /** Each onset's odds on a direction, against what explains it so far. */
  private double[] odds(double[] advances) {
    return odds(advances, everyOnset);
  }

  /** The same for the onsets with these numbers. */
  private double[] odds(double[] advances, int[] numbers) {
    double[] odds = new double[numbers.length];
    double[] a = new double[2 * sensors];
    for (int n = 0; n < odds.length; n++) {
      int i = numbers[n];
      Phasors.roughly(advances, frequencies[i], a);
      double fit = fit(i, a);
      // Between the points of a grid that is too coarse, the mean is too low.
      odds[n] = Math.min(SEARCH.mostOdds(), likelihood(fit) / meanLikelihoods[i]) / explained[i];
    }
    return odds;
  }

  /** Σ log(1 − π + π·odds): the evidence for a source that makes the share π of the onsets. */
  private static double gain(double[] odds, double share) {
    double sum = 0;
    double product = 1;
    for (int i = 0; i < odds.length; i++) {
      product *= 1 - share + share * odds[i];
      if (i % 64 == 63 || i + 1 == odds.length) {
        sum += StrictMath.log(product);
        product = 1;
      }
    }
    return sum;
  }

  private static double bestShare(double[] odds) {
    return Arrays.stream(SHARES)
        .reduce((a, b) -> gain(odds, b) > gain(odds, a) ? b : a)
        .orElseThrow();
  }

  /**
   * Whether two directions have their onsets at different times. An echo has them with its source,
   * so that each stretch of time is split between the two as a coin would split it.
   */
  private boolean soundApart(double[] first, double[] second) {
    double share =
        Arrays.stream(second).sum() / (Arrays.stream(first).sum() + Arrays.stream(second).sum());
    Map<Long, Double> stretches = new TreeMap<>();
    double independent = 0;
    for (int i = 0; i < first.length; i++) {
      double imbalance = share * first[i] - (1 - share) * second[i];
      stretches.merge(onsets.get(i).step() / 2, imbalance, Double::sum);
      independent += imbalance * imbalance;
    }
    double spread = stretches.values().stream().mapToDouble(sum -> sum * sum).sum();
    return spread > SEARCH.turnTaking() * independent;
  }

  private FoundSource detection(Direction direction, double evidence, double[] owned) {
    double[] advances = searchGrid.delays().advances(direction);
    double count = Arrays.stream(owned).sum();
    ToDoubleFunction<IntToDoubleFunction> mean =
        of ->
            IntStream.range(0, owned.length).mapToDouble(i -> owned[i] * of.applyAsDouble(i)).sum()
                / count;
    return new FoundSource(
        direction,
        evidence,
        mean.applyAsDouble(i -> fit(i, Delays.steering(advances, frequencies[i]))),
        Resolution.chance(
            mean.applyAsDouble(i -> meanFits[i]),
            mean.applyAsDouble(i -> meanSquareFits[i]),
            count),
        mean.applyAsDouble(i -> onsets.get(i).power()),
        Math.round(mean.applyAsDouble(i -> onsets.get(i).step())),
        mean.applyAsDouble(i -> frequencies[i]));
  }
}
