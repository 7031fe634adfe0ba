package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Delays;
import io.locsme.array.Manifold;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Warning;
import io.locsme.beamform.condition.PredictorShape;
import io.locsme.beamform.condition.SensorGaps;
import io.locsme.beamform.detection.SoundLayout;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An array file made ready for sound at one rate. */
public final class WidebandModel implements StreamModel {
  private static final int MAX_SENSORS = 64;

  /** The most that sensors² × frame may be, which bounds the state. */
  private static final int MAX_SIZE = 1 << 21;

  /** An array of that size may have this many beams with extraction, and one without. */
  private static final int EXTRACTED_BEAMS = 4;

  /** A beamformer for each bin of a longer frame would take too much memory. */
  private static final int LONGEST_PER_BIN = 4096;

  /** A slice, in snapshots × sensors² × beams. */
  private static final int SLICE_WORK = 1 << 20;

  /** The length of a frame for extraction, which needs the talker's early echoes within it. */
  private static final double EXTRACTION_SECONDS = 0.064;

  /** A delay acts as a phase shift only in a frame that is this many times as long. */
  private static final double CROSSINGS = 16;

  private final ArraySpec spec;
  private final double rate;
  private final WidebandLayout layout;
  private final List<Delays> beams;
  private final SearchGrid searchGrid;

  /** Under {@code beams: auto}, the id of each beam's source. Otherwise null. */
  private final @Nullable List<Long> followed;

  private final Map<List<Object>, List<Manifold>> manifolds;

  public WidebandModel(ArraySpec spec, double rate) {
    Delays delays = spec.delays();
    String radioKey = spec.radioKey();
    if (radioKey != null) {
      throw new BadInputException(
          radioKey
              + " is for complex (IQ) samples, and these are real. Leave it out; sound takes one"
              + " band_hz, for the whole array");
    }
    if (!(rate > 0)) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs a sample rate; add sample_rate_hz to"
              + " the array file");
    }
    this.spec = spec;
    this.rate = rate;
    layout = usualLayout(delays);
    followed = spec.hasAutoBeams() ? List.of() : null;
    if (followed != null && !layout.extracts()) {
      throw new BadInputException(
          "for sound, beams: auto needs the algorithm extract; leave out algorithm, or name the"
              + " beams");
    }
    delays.manifold(band().frequency(band().size() - 1), true); // refuses an absurd size
    beams = spec.beams().values().stream().map(spec::delays).toList();
    searchGrid =
        beams.size() == 1
            ? new SearchGrid(delays)
            : new SearchGrid(delays, beams.stream().map(SearchGrid::new).toList());
    manifolds = new ConcurrentHashMap<>();
    DereverberationChoice.of(spec, band(), layout); // refuses one that is too large
    long most = mostBeams();
    if (beams.size() > most) {
      throw new BadInputException(
          "at this frame and sensor count, sound takes at most "
              + most
              + " of these "
              + beams.size()
              + " beams; use fewer beams or channels, or a shorter frame");
    }
  }

  private WidebandModel(
      WidebandModel usual,
      WidebandLayout layout,
      List<Delays> beams,
      @Nullable List<Long> followed) {
    spec = usual.spec;
    rate = usual.rate;
    this.layout = layout;
    this.beams = beams;
    this.followed = followed;
    searchGrid = usual.searchGrid;
    manifolds = usual.manifolds;
  }

  /** The same model, for a stream that began in this layout. */
  public WidebandModel withLayout(WidebandLayout stored) {
    return new WidebandModel(this, stored, beams, followed);
  }

  /** The same with beams that follow their sources' tracks. The search stays as it is. */
  public WidebandModel following(List<AutoBeam> opened) {
    return new WidebandModel(
        this,
        layout,
        opened.stream().map(beam -> spec.delays(beam.sector())).toList(),
        opened.stream().map(beam -> beam.source().id()).toList());
  }

  /** The id of the source that a beam follows. Null if it follows what is in its sector. */
  @Nullable Long followed(int beam) {
    return followed == null ? null : followed.get(beam);
  }

  private long mostBeams() {
    return (long) (layout.extracts() ? EXTRACTED_BEAMS : 1) * longestFrame() / layout.frame();
  }

  /** A source is searched for four times in the span that the search remembers. */
  @Override
  public AutoBeamRules autoBeamRules(double rateHz) {
    int span = WidebandSearch.recentSteps(band()) * layout.frame() / 2;
    return AutoBeamRules.of(
        span / 16,
        3,
        3 * span / 2,
        rateHz,
        mostBeams(),
        (4L * spec.sensors() + 48) * spec.sensors() * layout.frame());
  }

  private WidebandLayout usualLayout(Delays delays) {
    String name = Objects.requireNonNullElse(spec.algorithm(), WidebandLayout.EXTRACT);
    boolean extracts = name.equals(WidebandLayout.EXTRACT);
    int longest = Math.min(longestFrame(), extracts ? ArraySpec.MAX_FRAME : LONGEST_PER_BIN);
    if (spec.sensors() > MAX_SENSORS || spec.frame() > longest) {
      throw new BadInputException(
          "sound takes at most "
              + MAX_SENSORS
              + " sensors, sensors² × frame at most "
              + MAX_SIZE
              + ", and frames over "
              + LONGEST_PER_BIN
              + " only with the algorithm extract; use fewer channels or a shorter frame");
    }
    double wanted =
        Math.max(
            extracts ? Math.max(64, EXTRACTION_SECONDS * rate) : shortFrame(),
            CROSSINGS * delays.crossing() * rate);
    int nearest = Integer.highestOneBit((int) Math.min(longest, Math.sqrt(2) * wanted));
    return new WidebandLayout(
        spec.frame() > 0 ? spec.frame() : nearest,
        extracts ? name : Algorithm.named(name).toString(),
        false);
  }

  private int longestFrame() {
    return Integer.highestOneBit(MAX_SIZE / (spec.sensors() * spec.sensors()));
  }

  /** The stated frame, or about 32 ms. Statuses are paced by it. */
  public int shortFrame() {
    int usual = Integer.highestOneBit((int) Math.max(64, Math.min(2048, 0.048 * rate)));
    return spec.frame() > 0 ? spec.frame() : Math.min(usual, longestFrame());
  }

  public ArraySpec spec() {
    return spec;
  }

  public WidebandLayout layout() {
    return layout;
  }

  /** The array with each beam's sector. */
  public List<Delays> beams() {
    return beams;
  }

  public SearchGrid searchGrid() {
    return searchGrid;
  }

  public Band band() {
    return Band.of(rate, layout.frame(), spec.bandHz());
  }

  SoundLayout detectorLayout() {
    return detectorLayout(SoundLayout.frameFor(searchGrid.delays(), band()));
  }

  /** The same for a stream that began with this frame. */
  SoundLayout detectorLayout(int frame) {
    return SoundLayout.of(
        searchGrid,
        rate,
        Buffers.checked(frame, Integer.highestOneBit(Math.min(frame, layout.frame()))),
        spec.bandHz());
  }

  /** How late echoes are predicted. Null if they are kept. */
  public @Nullable PredictorShape predictor() {
    return DereverberationChoice.of(spec, band(), layout);
  }

  public Stft.Settings stft() {
    return new Stft.Settings(band(), layout.overlap(), !layout.raw());
  }

  /** A beam's narrowband model in each bin of the band. */
  public List<Manifold> manifolds(int beam) {
    Band band = band();
    return manifolds.computeIfAbsent(
        List.of(layout, beam),
        key ->
            IntStream.range(0, band.size())
                .mapToObj(
                    k ->
                        beams
                            .get(beam)
                            .manifold(band.frequency(k), !layout.raw())
                            .oneOf(band.size() * beams.size()))
                .toList());
  }

  @Override
  public String algorithm() {
    return layout.algorithm();
  }

  @Override
  public int slice() {
    return Math.max(
        shortFrame() / 2,
        SLICE_WORK / (spec.sensors() * spec.sensors() * Math.max(1, beams.size())));
  }

  /** With a beamformer for each bin, all bins make their fits in the same frame. */
  @Override
  public double longestStep() {
    double vectors = (double) spec.sensors() * layout.frame() * Math.max(1, beams.size());
    return layout.extracts() ? vectors * spec.sensors() / (1 << 19) : vectors / (1 << 10);
  }

  @Override
  public int frequencies() {
    return layout.frame() / 2;
  }

  /** The matrices and the vectors of each bin. */
  @Override
  public long stateBytes() {
    long sensors = spec.sensors();
    long count = beams.size();
    long perSample =
        layout.extracts()
            ? (8 + 4 * count) * sensors + 64 + 48 * count
            : (8 + 24 * count) * sensors + 64 + 256 * count;
    PredictorShape predictor = predictor();
    return perSample * sensors * layout.frame()
        + (1 << 16)
        + detectorLayout().stateBytes()
        + (predictor == null ? 0 : predictor.stateBytes());
  }

  @Override
  public int statusEvery() {
    return 64 * shortFrame();
  }

  @Override
  public int longestLag() {
    return ArraySpec.MAX_FRAME + SensorGaps.SHORTEST;
  }

  @Override
  public List<Warning> plausibility(double rateHz, double frequencyHz) {
    return Plausibility.ofSound(spec, rateHz);
  }

  @Override
  public boolean hasLayoutOf(StreamModel other) {
    return other instanceof WidebandModel wideband
        && layout.equals(wideband.layout)
        && Arrays.equals(spec.bandHz(), wideband.spec.bandHz());
  }

  /** What does not suit the array in this layout. */
  public List<Warning> layoutWarnings() {
    List<Warning> warnings = new ArrayList<>();
    double crossing = searchGrid.delays().crossing() * rate;
    if (layout.frame() < CROSSINGS / 4 * crossing) {
      warnings.add(
          Warning.Code.SHORT_FRAME.warning(
              "A wave takes %.0f samples to cross the array, too many for frames of %d, which blurs"
                  + " the beam. Check the geometry and the speed, then set a longer frame, lower"
                  + " the sample rate or use fewer sensors.",
              crossing, layout.frame()));
    }
    if (searchGrid.delays().rangeIsOffCentre()) {
      warnings.add(
          Warning.Code.FAR_ORIGIN.warning(
              "The sector's range and angles count from the origin, which lies outside the array."
                  + " Give the positions about the array's centre, or leave the range out."));
    }
    return warnings;
  }
}
