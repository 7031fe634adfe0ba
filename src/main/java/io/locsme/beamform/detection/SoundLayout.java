package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.array.Speeds;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import org.jspecify.annotations.Nullable;

/**
 * The frames and the directions of a {@link SoundDetector}. Its frames are shorter than the beam's,
 * since they must tell when a sound began. They overlap by half, and frame j ends at snapshot
 * j·hop.
 */
public final class SoundLayout {
  private static final int SHORTEST_FRAME = 32;

  /** The grid does justice to this share of the highest frequency. The peak is then climbed to. */
  private static final double RESOLVED_SHARE = 2.0 / 3;

  /** The most bytes for which each bin has a table of its own. */
  private static final long MOST_TABLED = 24 << 20;

  private final SearchGrid searchGrid;
  private final Band band;
  private SearchGrid.@Nullable Grid grid;

  private SoundLayout(SearchGrid searchGrid, Band band) {
    this.searchGrid = searchGrid;
    this.band = band;
  }

  /** The frame for an array and a band, if that is no longer than the beam's. */
  public static int frameFor(Delays delays, Band beams) {
    double rate = beams.rate();
    Speeds speeds = delays.speeds();
    // Over a wide range of speeds most waves are much faster than the slowest.
    double crossing =
        delays.crossing()
            * (speeds.isRange() ? Math.max(0.5, Math.sqrt(speeds.low() / speeds.high())) : 1);
    double wanted =
        Math.max(
            rate * Math.max(DETECTION.frameSeconds(), DETECTION.frameCrossings() * crossing),
            (double) DETECTION.leastBins() * beams.frame() / beams.size());
    return Integer.highestOneBit(
        (int) Math.max(SHORTEST_FRAME, Math.min(beams.frame(), Math.sqrt(2) * wanted)));
  }

  /** For the part of the band between these two frequencies. */
  public static SoundLayout of(SearchGrid searchGrid, double rate, int frame, double[] hertz) {
    Band band = Band.of(rate, frame, hertz);
    int last = Math.min(band.last(), frame / 2 - 1); // at half the rate there is no phase
    return new SoundLayout(searchGrid, new Band(rate, frame, Math.min(band.first(), last), last));
  }

  /** A generous estimate of what a detector stores. */
  public long stateBytes() {
    return sensors() * (16L * sensors() * band.size() + 4L * (Spectrogram.KEPT + 1) * hop())
        + (1 << 17);
  }

  SearchGrid searchGrid() {
    return searchGrid;
  }

  Band band() {
    return band;
  }

  SearchGrid.Grid grid() {
    if (grid == null) {
      grid = searchGrid.grid(RESOLVED_SHARE * highest());
    }
    return grid;
  }

  /**
   * A bin's steering vectors for the whole grid, as {@link SearchGrid.Grid#waves}. A large array
   * has tables for only 2√B of its B bins, and uses a(f + Δ) = a(f)·a(Δ).
   */
  float[][] waves(int bin) {
    boolean small = 2L * Float.BYTES * sensors() * grid().size() * band.size() <= MOST_TABLED;
    int offset = small ? 0 : bin % (int) Math.sqrt(band.size());
    float[][] base = grid().waves(band.frequency(bin - offset));
    if (offset == 0) {
      return base;
    }
    float[][] turn = grid().waves(offset * band.rate() / band.frame());
    float[][] product = new float[base.length][];
    for (int i = 0; i < base.length; i += 2) {
      product[i] = sumOfProducts(base[i], turn[i], -1, base[i + 1], turn[i + 1]);
      product[i + 1] = sumOfProducts(base[i], turn[i + 1], 1, base[i + 1], turn[i]);
    }
    return product;
  }

  private static float[] sumOfProducts(float[] a, float[] b, float sign, float[] c, float[] d) {
    float[] sums = new float[a.length];
    for (int p = 0; p < sums.length; p++) {
      sums[p] = a[p] * b[p] + sign * c[p] * d[p];
    }
    return sums;
  }

  double highest() {
    return band.frequency(band.size() - 1);
  }

  int sensors() {
    return searchGrid.delays().sensors();
  }

  int hop() {
    return band.frame() / 2;
  }

  /** The first of the snapshots to which a frame's centre is nearest. */
  long startOf(long frame) {
    return Math.max(0, (frame - 1) * hop() - hop() / 2);
  }

  /** The snapshots after which an arrival is learnt as background. */
  double longestArrival() {
    return Math.max(
        (double) DETECTION.longestArrival() * hop(),
        2 * DETECTION.newArrivalSeconds() * band.rate());
  }

  double[] advances(Direction direction) {
    return searchGrid.delays().advances(direction);
  }

  double[] steering(double[] advances, int bin) {
    return Delays.steering(advances, band.frequency(bin));
  }

  /**
   * Whether the array cannot tell two sources apart, in the middle of the first one's band. What
   * differs in elevation alone is an echo from the floor, the ceiling or the water's surface.
   */
  boolean areOne(Source source, Direction other) {
    double apart =
        Math.abs(Math.IEEEremainder(source.direction().azimuth() - other.azimuth(), 360));
    return (apart < DETECTION.sameAzimuth() && !searchGrid.delays().speeds().isRange())
        || FoundSource.areOne(searchGrid, source.direction(), other, source.frequencyHz());
  }
}
