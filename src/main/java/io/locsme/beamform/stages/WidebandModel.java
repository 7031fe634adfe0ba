package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Delays;
import io.locsme.array.Manifold;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Warning;
import io.locsme.beamform.filterbank.Band;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** An array's description made ready for sound at one rate. Shared. */
public final class WidebandModel {
  private static final int MAX_SENSORS = 64;

  /** The most that sensors² × frame may be, which bounds the state. */
  private static final int MAX_SIZE = 1 << 21;

  /** An array of that size may have so many beams with extraction, and one without. */
  private static final int EXTRACTED_BEAMS = 4;

  /** A beamformer for each bin of a longer frame would take too much memory. */
  private static final int LONGEST_PER_BIN = 4096;

  /** Extraction needs the talker's early echoes in the frame. */
  private static final double EXTRACTION_SECONDS = 0.064;

  /** A delay is a turn of phase only in a frame that is so many times longer. */
  private static final double CROSSINGS = 16;

  public final ArraySpec spec;
  public final SearchGrid sky;
  public final WidebandLayout layout;

  /** The array with each beam's sector. */
  final List<Delays> beams;

  private final double rate;
  private final Map<List<Object>, List<Manifold>> manifolds = new HashMap<>();

  public WidebandModel(ArraySpec spec, double rate) {
    Delays delays = spec.delays();
    if (!(rate >= 1)) {
      throw new BadInputException(
          "real-valued samples are taken as sound, which needs a sample rate; add sample_rate_hz to"
              + " the array file");
    }
    this.spec = spec;
    this.rate = rate;
    boolean extracts = spec.algorithm() == null || ArrayModel.extracts(spec);
    int longest = Math.min(fitting(), extracts ? ArraySpec.MAX_FRAME : LONGEST_PER_BIN);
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
    layout =
        new WidebandLayout(
            spec.frame() > 0 ? spec.frame() : nearest, extracts ? null : Algorithm.of(spec), false);
    Band band = band(layout);
    delays.manifold(band.frequency(band.size() - 1), true); // refuses an absurd size
    beams = spec.beams().values().stream().map(spec::delays).toList();
    sky =
        beams.size() == 1
            ? new SearchGrid(delays)
            : new SearchGrid(delays, beams.stream().map(SearchGrid::new).toList());
    long most = (long) (extracts ? EXTRACTED_BEAMS : 1) * fitting() / layout.frame();
    if (beams.size() > most) {
      throw new BadInputException(
          "at this frame and sensor count, sound takes at most "
              + most
              + " of these "
              + beams.size()
              + " beams; use fewer beams or channels, or a shorter frame");
    }
  }

  private int fitting() {
    return Integer.highestOneBit(MAX_SIZE / (spec.sensors() * spec.sensors()));
  }

  /** The stated frame, or about 32 ms. Statuses are paced by it. */
  public int shortFrame() {
    int usual = Integer.highestOneBit((int) Math.max(64, Math.min(2048, 0.048 * rate)));
    return spec.frame() > 0 ? spec.frame() : Math.min(usual, fitting());
  }

  /** What versions 1 and 2 of the state, which do not say so, were laid out as. */
  public WidebandLayout formerLayout() {
    return new WidebandLayout(
        shortFrame(), spec.algorithm() == null ? Algorithm.SMI : Algorithm.of(spec), true);
  }

  public Band band(WidebandLayout of) {
    return Band.of(rate, of.frame(), spec.bandHz());
  }

  /** The model of each bin of the band. */
  synchronized List<Manifold> manifolds(WidebandLayout of, int beam) {
    Band band = band(of);
    return manifolds.computeIfAbsent(
        List.of(of, beam),
        key ->
            IntStream.range(0, band.size())
                .mapToObj(k -> beams.get(beam).manifold(band.frequency(k), !of.raw()))
                .map(manifold -> manifold.oneOf(band.size() * beams.size()))
                .toList());
  }

  /** What is doubtful in the description itself. */
  public List<Warning> warnings(WidebandLayout of) {
    List<Warning> warnings = new ArrayList<>();
    double crossing = sky.delays().crossing() * rate;
    if (of.frame() < CROSSINGS / 4 * crossing) {
      warnings.add(
          Warning.of(
              "short_frame",
              "A wave takes %.0f samples to cross the array, too many for frames of %d, which blurs"
                  + " the beam. Check the geometry and the speed, then set a longer frame, lower"
                  + " the sample rate or use fewer sensors.",
              crossing,
              of.frame()));
    }
    if (sky.delays().rangeIsOffCentre()) {
      warnings.add(
          Warning.of(
              "far_origin",
              "The sector's range and angles count from the origin, which lies outside the array."
                  + " Give the positions about the array's centre, or leave the range out."));
    }
    return warnings;
  }
}
