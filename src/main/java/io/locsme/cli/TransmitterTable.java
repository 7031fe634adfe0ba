package io.locsme.cli;

import static io.locsme.array.UserText.hertz;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.array.UserText;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.beamform.stages.RadioBands;
import io.locsme.beamform.stages.SubbandModel;
import io.locsme.capture.Capture;
import io.locsme.report.TransmitterSurvey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Prints the transmitters that {@code inspect} finds in a radio capture, and the beams for them.
 */
final class TransmitterTable {
  /** About a second's work. */
  private static final int MOST_SAMPLES = 1 << 24;

  /** Fewer snapshots would not give 16 sub-bands a covariance each. */
  private static final int FEWEST_SNAPSHOTS = 1024;

  private static final int BLOCK = 1 << 13;
  private static final int MOST_ROWS = 64;

  /** Without a geometry, this many channels are enough to tell transmitters apart. */
  private static final int MOST_WITHOUT_GEOMETRY = 8;

  private TransmitterTable() {}

  /**
   * Of the snapshots from {@code first} toward {@code end}. The rate must be known. Without a
   * geometry there are no directions.
   */
  static void print(
      Capture capture, @Nullable SensorReader sensors, double rate, long first, long end) {
    ArraySpec given = sensors == null ? null : sensors.spec();
    int count = (int) Math.min(end - first, MOST_SAMPLES / capture.channels());
    if (count < FEWEST_SNAPSHOTS || capture.channels() < 2) {
      return;
    }
    ArraySpec located = given != null && given.sensors() <= SubbandModel.MAX_SENSORS ? given : null;
    ArraySpec spec = located != null ? located.withoutBands() : anyGeometry(capture.channels());
    double streamFrequency = capture.stretchAt(first).metadata().frequencyHz();
    RadioBands bands =
        new RadioBands(
            spec,
            rate,
            given == null || located != null
                ? streamFrequency
                : given.frequencyHzOr(streamFrequency));
    SubbandSectors sectors = bands.forSurvey(count);
    TransmitterSurvey survey = new TransmitterSurvey(sectors);
    SensorReader reader =
        sensors != null && located != null ? sensors : SensorReader.of(capture, spec);
    for (int at = 0; at < count; at += BLOCK) {
      survey.add(reader.read(first + at, Math.min(BLOCK, count - at)));
    }
    List<Source> all = survey.finish();
    if (all.isEmpty()) {
      return;
    }
    double spacing = rate / sectors.size();
    System.out.printf(
        "%nTransmitters in %s s, resolved to about %s:%n",
        UserText.rounded(count / rate, 3), hertz(rounded(spacing, spacing / 10)));
    List<Source> listed = strongest(all, MOST_ROWS);
    Terminal.table(rows(listed, located, bands.tuningHz(), spacing));
    if (all.size() > listed.size()) {
      System.out.println("...and " + (all.size() - listed.size()) + " that are weaker.");
    }
    if (located != null) {
      new BeamSuggestions(located, listed, bands.tuningHz(), rate, spacing)
          .print(strongest(listed, ArraySpec.MAX_BEAMS));
    }
  }

  /** The frequencies and levels rest on the vectors alone, so any geometry gives them. */
  private static ArraySpec anyGeometry(int channels) {
    int used = Math.min(channels, MOST_WITHOUT_GEOMETRY);
    return ArraySpec.parse(
        "{geometry: {line: {sensors: "
            + used
            + ", spacing: 0.5}, unit: wavelengths}, channels: "
            + IntStream.range(0, used).boxed().toList()
            + "}");
  }

  /** In their own order. */
  private static List<Source> strongest(List<Source> sources, int most) {
    List<Source> kept =
        sources.stream()
            .sorted(Comparator.comparingDouble(source -> -source.snr()))
            .limit(most)
            .toList();
    return sources.stream().filter(kept::contains).toList();
  }

  private static List<List<String>> rows(
      List<Source> sources, @Nullable ArraySpec spec, double tuningHz, double spacing) {
    List<String> heading =
        new ArrayList<>(
            List.of("id", tuningHz > 0 ? "frequency" : "from the tuning", "bandwidth", "SNR dB"));
    if (spec != null) {
      heading.addAll(spec.geographic() ? List.of("azimuth", "bearing") : List.of("azimuth"));
      heading.addAll(List.of("elevation", "fit %"));
    }
    List<List<String>> rows = new ArrayList<>(List.of(heading));
    for (Source source : sources) {
      List<String> row =
          new ArrayList<>(
              List.of(
                  Integer.toString(rows.size()),
                  hertz(rounded(tuningHz + source.frequencyHz(), spacing)),
                  hertz(rounded(source.bandwidthHz(), spacing)),
                  Terminal.decimal(10 * Math.log10(source.snr()))));
      if (spec != null) {
        Direction direction = source.direction();
        row.add(Terminal.decimal(direction.azimuth()));
        row.addAll(
            spec.geographic()
                ? List.of(Terminal.decimal(spec.placement().bearing(direction)))
                : List.of());
        row.add(Terminal.decimal(Math.rint(10 * direction.elevation()) / 10 + 0));
        row.add(Long.toString(Math.round(100 * source.fit())));
      }
      rows.add(row);
    }
    return rows;
  }

  /** To a multiple of the largest power of ten that is no more than the resolution. */
  static double rounded(double hertz, double resolution) {
    double step = Math.pow(10, Math.floor(Math.log10(resolution)));
    return step * Math.rint(hertz / step) + 0;
  }
}
