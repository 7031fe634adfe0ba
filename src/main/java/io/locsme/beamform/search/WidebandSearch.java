package io.locsme.beamform.search;

import static io.locsme.beamform.search.SearchParameters.SEARCH;

import io.locsme.array.Delays;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.PackedHermitian;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Searches for wideband sources in three ways: by their onsets, by their stationary coherence, and
 * by their tones. It takes a frame at each step, and now and then searches the recent ones.
 */
public final class WidebandSearch {

  /** A covariance of fewer steps has eigenvectors that mean nothing. */
  private static final int LEAST_STEPS = 2 * BinHistory.HISTORY;

  public record State(BinHistory.State bins, List<Onset> onsets, List<FoundSource> detections) {
    /** The same for other sensors, each given by its former number, or by −1 if it is new. */
    public State regrouped(int[] former) {
      return new State(
          new BinHistory.State(
              bins.powers(), PackedHermitian.regrouped(bins.covariances(), former), bins.steps()),
          List.of(),
          detections);
    }
  }

  private final Band band;
  private final BinHistory bins;
  private final List<Onset> onsets = new ArrayList<>();
  private final Map<Integer, BinSubspace> latestSubspaces = new HashMap<>();
  private SearchGrid searchGrid;
  private List<FoundSource> detections = List.of();

  /** The bins that the last search examined. They are no part of the state. */
  private List<BinSubspace> coherent = List.of();

  public WidebandSearch(SearchGrid searchGrid, Band band) {
    this.searchGrid = searchGrid;
    this.band = band;
    bins = new BinHistory(searchGrid, band);
  }

  /** Goes on with other sectors of the same array. */
  public void setSectors(SearchGrid next) {
    searchGrid = next;
  }

  /** Takes the frame of the next step. Returns whether it has searched anew. */
  public boolean add(double[][] snapshots) {
    latestSubspaces.clear();
    int memory = recentSteps(band);
    onsets.addAll(bins.add(snapshots, SEARCH.mostOnsets() / memory));
    long steps = steps();
    onsets.removeIf(onset -> onset.step() <= steps - memory);
    boolean early = steps >= 4 && steps <= LEAST_STEPS && Long.bitCount(steps) == 1;
    boolean due = early || steps % (memory / SEARCH.searchesInMemory()) == 0;
    if (due) {
      search();
    }
    return due;
  }

  /** Searches the recent steps now. */
  public void search() {
    OnsetSearch sudden = new OnsetSearch(searchGrid, band, onsets, steps());
    List<FoundSource> found = new ArrayList<>(sudden.detections());

    coherent = List.of();
    if (hasHeardEnough()) {
      coherent = bins.coherent().mapToObj(bins::subspace).filter(bin -> bin.count() > 0).toList();
      found.addAll(StationarySearch.amongMany(searchGrid, coherent, steps()));
      found.addAll(StationarySearch.amongTones(searchGrid, bins.tones(), found, steps()));
    }
    found.sort(Comparator.comparingDouble(detection -> -detection.evidence()));
    List<FoundSource> distinct = new ArrayList<>();
    for (FoundSource next : found) {
      if (distinct.isEmpty()
          || (!sudden.isBehindMover(next)
              && distinct.stream().noneMatch(other -> other.isOf(searchGrid, next)))) {
        distinct.add(next);
      }
    }
    detections = List.copyOf(distinct);
  }

  /**
   * For a source of the search that has just ended: the share of its steering vector that the data
   * typically lack, because of its echoes.
   *
   * @param steady whether the source has no pauses. Nothing else then keeps it from being
   *     cancelled. So if it is far the loudest, only one eigenvector for each source counts.
   *     Otherwise the whole signal subspace does, and only a source that is alone has a misfit.
   */
  public double misfit(FoundSource source, boolean steady) {
    boolean strict =
        steady
            && detections.stream()
                .allMatch(other -> other.equals(source) || 2 * other.power() < source.power());
    if (!strict && detections.size() > 1) {
      return 0;
    }
    double[] advances = searchGrid.delays().advances(source.direction());
    double[] misfits =
        coherent.stream()
            .mapToDouble(
                bin ->
                    1
                        - bin.fit(
                            Delays.steering(advances, bin.frequency),
                            strict ? Math.min(detections.size(), bin.count()) : bin.count()))
            .sorted()
            .toArray();
    return misfits.length == 0
        ? 0
        : (strict ? SEARCH.steadyMargin() : 1) * misfits[misfits.length / 2];
  }

  /**
   * Whether a source's onsets are on average so old that it has been silent for half the memory.
   */
  public boolean hasFallenSilent(FoundSource source) {
    return steps() - source.step() > 0.75 * recentSteps(band);
  }

  /** What the last search found, the surest first. */
  public List<FoundSource> detections() {
    return detections;
  }

  /** The surest source in the sector of the beam with this number. */
  public @Nullable FoundSource wanted(int beam) {
    return detections.stream()
        .filter(s -> searchGrid.claimed(beam, s.direction()) != null)
        .findFirst()
        .orElse(null);
  }

  /** Whether it means something that a source has not been found. */
  public boolean hasHeardEnough() {
    return steps() >= LEAST_STEPS;
  }

  /** Whether wind is blowing on the microphones. */
  public boolean isWindy() {
    return bins.isWindy();
  }

  public long steps() {
    return bins.steps();
  }

  /** Kept until the next step, since each beam asks. */
  public BinSubspace subspace(int bin) {
    return latestSubspaces.computeIfAbsent(bin, bins::subspace);
  }

  /**
   * Bins that stand for the band: those that the search would pick, or else some from all of it.
   */
  public int[] typicalBins() {
    int[] coherent = bins.coherent().toArray();
    return coherent.length > 0 ? coherent : bins.spread().toArray();
  }

  /** The steps that the search remembers: about two seconds, but from 24 to 128. */
  public static int recentSteps(Band band) {
    return 4 * (int) Math.max(6, Math.min(32, Math.rint(band.rate() / band.frame())));
  }

  public State state() {
    return new State(bins.state(), List.copyOf(onsets), detections);
  }

  public void restore(State state) {
    bins.restore(state.bins);
    onsets.addAll(state.onsets);
    detections = state.detections;
  }
}
