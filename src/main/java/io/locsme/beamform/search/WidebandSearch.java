package io.locsme.beamform.search;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The search for sources of sound: by their onsets, by their steady coherence, and by their tones.
 * It takes a frame every half frame, which is a beat, and searches the recent ones now and then.
 */
public final class WidebandSearch {
  private static final int MOST_ONSETS = 1024;
  private static final int SEARCHES_IN_MEMORY = 4;

  /** A covariance of fewer beats has modes that mean nothing. */
  private static final int LEAST_BEATS = 2 * BinHistory.HISTORY;

  private final Band band;
  private final BinHistory bins;
  private final List<Onset> onsets = new ArrayList<>();
  private final Map<Integer, BinSubspace> latestModes = new HashMap<>();
  private SearchGrid sky;
  private List<Detection> sightings = List.of();
  private double misfit;

  public WidebandSearch(SearchGrid sky, Band band) {
    this.sky = sky;
    this.band = band;
    bins = new BinHistory(sky, band);
  }

  /** Goes on with other sectors of the same array. */
  public void aim(SearchGrid next) {
    sky = next;
  }

  /** Returns whether it has searched anew. */
  public boolean hear(double[][] snapshots) {
    latestModes.clear();
    int memory = band.recentBeats();
    onsets.addAll(bins.add(snapshots, MOST_ONSETS / memory));
    long beats = beats();
    onsets.removeIf(onset -> onset.beat() <= beats - memory);
    boolean early = beats >= 4 && beats <= LEAST_BEATS && Long.bitCount(beats) == 1;
    boolean due = early || beats % (memory / SEARCHES_IN_MEMORY) == 0;
    if (due) {
      search();
    }
    return due;
  }

  /** Searches the recent beats now. */
  public void search() {
    List<Detection> found = new ArrayList<>(new OnsetSearch(sky, band, onsets).sightings());
    List<BinSubspace> coherent = List.of();
    if (hasHeardEnough()) {
      coherent = bins.coherent().mapToObj(bins::modes).filter(bin -> bin.count() > 0).toList();
      found.addAll(StationarySearch.amongMany(sky, coherent, beats()));
      found.addAll(StationarySearch.amongTones(sky, bins.tones(), found, beats()));
    }
    found.sort(Comparator.comparingDouble(sighting -> -sighting.evidence()));
    List<Detection> distinct = new ArrayList<>();
    for (Detection next : found) {
      if (distinct.stream().noneMatch(other -> other.isOf(sky, next))) {
        distinct.add(next);
      }
    }
    sightings = List.copyOf(distinct);
    misfit = sightings.size() == 1 ? misfit(coherent, sightings.get(0)) : 0;
  }

  private double misfit(List<BinSubspace> coherent, Detection source) {
    double[] leads = sky.delays().leads(source.direction());
    double[] misfits =
        coherent.stream()
            .mapToDouble(bin -> 1 - bin.fit(Delays.steering(leads, bin.frequency), bin.count()))
            .sorted()
            .toArray();
    return misfits.length == 0 ? 0 : misfits[misfits.length / 2];
  }

  /**
   * Just after a search that found one source alone: the share of its vector that the modes
   * typically lack, which its echoes have taken. Else 0.
   */
  public double misfit() {
    return misfit;
  }

  /** What the last search found, the surest first. */
  public List<Detection> sightings() {
    return sightings;
  }

  /** The surest source in the sector of the beam with this number. */
  public @Nullable Detection wanted(int beam) {
    return sightings.stream()
        .filter(s -> sky.claimed(beam, s.direction()) != null)
        .findFirst()
        .orElse(null);
  }

  /** Where that source is, on the beam's side of the array. */
  public @Nullable Direction toward(int beam) {
    Detection wanted = wanted(beam);
    return wanted == null ? null : sky.claimed(beam, wanted.direction());
  }

  /** Whether it means something that a source has not been found. */
  public boolean hasHeardEnough() {
    return beats() >= LEAST_BEATS;
  }

  public long beats() {
    return bins.beats();
  }

  /** Kept until the next beat, since each beam asks. */
  public BinSubspace modes(int bin) {
    return latestModes.computeIfAbsent(bin, bins::modes);
  }

  /** Through the bins that the search would pick, or else through the whole band. */
  public WidebandPattern cut(SubbandWeights filter) {
    int[] coherent = bins.coherent().toArray();
    int[] picked = coherent.length > 0 ? coherent : bins.spread().toArray();
    return new WidebandPattern(
        Arrays.stream(picked).mapToObj(this::modes).toList(),
        Arrays.stream(picked).mapToObj(filter::weights).toList());
  }

  public void transfer(StateIo io) throws IOException {
    bins.transfer(io);
    double[][] rows =
        io.columns(
            onsets.stream().map(Onset::row).toArray(double[][]::new),
            Onset.FIELDS + 2 * sky.delays().sensors());
    if (io.loads()) {
      onsets.clear();
      Arrays.stream(rows).map(Onset::of).forEach(onsets::add);
    }
    rows =
        io.columns(
            sightings.stream().map(Detection::row).toArray(double[][]::new), Detection.FIELDS);
    sightings = Arrays.stream(rows).map(Detection::of).toList();
  }
}
