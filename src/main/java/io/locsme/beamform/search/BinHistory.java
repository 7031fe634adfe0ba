package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Delays;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Each bin's recent powers and covariance, and which bins are worth a search. */
public final class BinHistory {
  /** This many steps of each bin's power are kept. */
  static final int HISTORY = 8;

  /** Each bin has its last powers, and a {@link PackedHermitian}. */
  public record State(double[][] powers, double[][] covariances, long steps) {}

  private final Delays delays;
  private final Band band;
  private final int sensors;
  private final int memory;
  private final double[] usefulness;
  private final double[][] history;
  private final double[][] covariances;
  private long steps;

  BinHistory(SearchGrid searchGrid, Band band) {
    this.band = band;
    delays = searchGrid.delays();
    sensors = delays.sensors();
    memory = Math.max(WidebandSearch.recentSteps(band), sensors);
    double highest = Math.min(searchGrid.highestFrequency(), delays.aliasing());
    usefulness = new double[band.size()];
    Arrays.setAll(usefulness, k -> usefulness(band.frequency(k), highest));
    history = new double[band.size()][HISTORY];
    covariances = new double[band.size()][sensors * sensors];
  }

  /**
   * An array under an eighth of a wavelength sees little, and one with aliases too much. At half
   * the rate there is no phase.
   */
  private double usefulness(double frequency, double highest) {
    return 2 * frequency >= band.rate()
        ? 0
        : Math.min(1, Math.min(8 * frequency * delays.crossing(), highest / frequency));
  }

  long steps() {
    return steps;
  }

  /** Takes one step, and gives up to this many of its clearest onsets. */
  List<Onset> add(double[][] snapshots, int most) {
    int slot = (int) (steps++ % HISTORY);
    double gain = 1.0 / Math.min(steps, memory);
    double[] rises = new double[snapshots.length];
    for (int k = 0; k < snapshots.length; k++) {
      double power = energy(snapshots[k]) / sensors;
      double before = steps > 2 ? sum(k) / Math.min(steps - 1, HISTORY) : power;
      history[k][slot] = power;
      rises[k] = power > SEARCH.prominence() * before ? power / (before + 1e-4 * power) : 0;
      // Scaled by the recent power, a loud source is forgotten as soon as a faint one.
      double weight = power > 1e-150 ? gain / power(k) : 0;
      PackedHermitian.blend(covariances[k], 1 - gain, weight, snapshots[k]);
    }
    boolean windy = isWindy();
    double[] ranks = new double[rises.length];
    Arrays.setAll(
        ranks,
        k ->
            isPeak(rises, k) && (!windy || WindTest.isEven(snapshots[k]))
                ? usefulness[k] * StrictMath.log(rises[k])
                : 0);
    return highest(ranks, most)
        .mapToObj(k -> new Onset(steps, k, history[k][slot], phases(snapshots[k])))
        .toList();
  }

  boolean isWindy() {
    return WindTest.isWindy(covariances, powers(), band, delays);
  }

  private double[] powers() {
    return IntStream.range(0, usefulness.length).mapToDouble(this::power).toArray();
  }

  /** The window ties each bin to its neighbours, so only one of them counts. */
  private static boolean isPeak(double[] values, int k) {
    return values[k] > (k == 0 ? 0 : values[k - 1])
        && (k + 1 == values.length || values[k] >= values[k + 1]);
  }

  private static IntStream highest(double[] ranks, int most) {
    return IntStream.range(0, ranks.length)
        .filter(k -> ranks[k] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -ranks[k]))
        .limit(most)
        .mapToInt(k -> k);
  }

  private static double[] phases(double[] x) {
    double[] phases = new double[x.length];
    for (int m = 0; m < x.length / 2; m++) {
      double size = Math.sqrt(ComplexVectors.entry(x, m).power());
      ComplexVectors.set(phases, m, ComplexVectors.entry(x, m).times(size > 0 ? 1 / size : 0));
    }
    return phases;
  }

  /** The bins that stand for what is coherent in the band. */
  IntStream coherent() {
    double[] scores = new double[usefulness.length];
    Arrays.setAll(
        scores, k -> usefulness[k] * BinSubspace.coherence(covariances[k], sensors, snapshots()));
    return BinSampling.best(scores);
  }

  /** The bins that stand for the whole band. */
  IntStream spread() {
    return BinSampling.middles(Arrays.stream(usefulness).map(value -> value + 1e-9).toArray());
  }

  /**
   * The loudest tones, lowest first, each as three bins. A tone holds its power, and stands far
   * above the bins beyond the window's reach.
   */
  List<List<BinSubspace>> tones() {
    double[] powers = powers();
    int last = powers.length - 1;
    double[] ranks = new double[powers.length];
    for (int k = 0; k <= last; k++) {
      double beside = Math.max(k < 4 ? 0 : powers[k - 4], k + 4 > last ? 0 : powers[k + 4]);
      if (isPeak(powers, k)
          && powers[k] > SEARCH.prominence() * beside
          && 3 * Arrays.stream(history[k]).min().orElseThrow() > powers[k]) {
        ranks[k] = usefulness[k] * powers[k];
      }
    }
    return highest(ranks, SEARCH.mostTones())
        .sorted()
        .mapToObj(
            k ->
                IntStream.rangeClosed(Math.max(0, k - 1), Math.min(last, k + 1))
                    .mapToObj(this::subspace)
                    .toList())
        .toList();
  }

  BinSubspace subspace(int bin) {
    return new BinSubspace(delays, band.frequency(bin), covariances[bin], snapshots(), power(bin));
  }

  /** The independent snapshots that a covariance is worth. */
  private double snapshots() {
    return 0.75 * Math.max(1, Math.min((double) steps, 1.5 * memory));
  }

  /** A bin's mean power at one sensor, over the last steps. */
  private double power(int bin) {
    return sum(bin) / Math.max(1, Math.min(steps, HISTORY));
  }

  private double sum(int bin) {
    double sum = 0;
    for (double power : history[bin]) {
      sum += power;
    }
    return sum;
  }

  State state() {
    return new State(Buffers.copy(history), Buffers.copy(covariances), steps);
  }

  void restore(State state) {
    Buffers.fill(history, state.powers);
    Buffers.fill(covariances, state.covariances);
    steps = state.steps;
  }
}
