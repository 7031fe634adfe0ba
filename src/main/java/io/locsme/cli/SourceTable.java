package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.beamform.ArrayModel;
import io.locsme.report.SoundSurvey;
import io.locsme.report.SurveyedSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Prints the sources that {@code inspect} finds, each with a sector for the array file. */
final class SourceTable {
  private static final int MOST_ROWS = 12;

  /** Sound is searched for about half a minute at most. */
  private static final int MOST_SAMPLES = 1 << 26;

  private static final int BLOCK = 1 << 13;

  /** A sector without an elevation would steer too far from a source above or below this. */
  private static final double LEVEL = 30;

  private final ArraySpec spec;
  private final List<List<String>> rows = new ArrayList<>();

  private SourceTable(ArraySpec spec, List<String> more) {
    this.spec = spec;
    List<String> heading = new ArrayList<>(List.of("azimuth"));
    heading.addAll(spec.geographic() ? List.of("bearing") : List.of());
    heading.addAll(
        List.of(
            spec.speeds().isRange() ? "speed (m/s)" : "elevation",
            "level dB",
            "fit %",
            "chance %"));
    heading.addAll(more);
    heading.add("a sector for it");
    rows.add(heading);
  }

  static void narrowband(ArraySpec spec, List<SurveyedSource> sources) {
    SourceTable table = new SourceTable(spec, List.of());
    sources.forEach(s -> table.add(s, List.of()));
    table.print("Sources, strongest first:");
  }

  static void sound(String id, SensorReader reader, double rate, long skip, long last) {
    ArraySpec spec = reader.spec();
    SoundSurvey survey = new SoundSurvey(spec, rate);
    CaptureDetections detections =
        new CaptureDetections(
            id,
            reader.capture(),
            new ArrayModel(
                spec.withoutDelays().without("sector", "beams", "algorithm", "status_every"),
                true,
                rate,
                0),
            skip);
    long end = Math.min(last, skip + MOST_SAMPLES / spec.sensors());
    for (long at = skip; at < end; at += BLOCK) {
      float[] samples = reader.read(at, (int) Math.min(BLOCK, end - at));
      survey.add(samples);
      detections.add(samples);
      Terminal.progress("Searched", at - skip, end - skip);
    }
    List<SurveyedSource> sources = survey.finish(detections.finish());
    SourceTable table = new SourceTable(spec, List.of("clearest at (s)"));
    for (SurveyedSource source : sources) {
      String moments =
          source.moments().stream()
              .map(
                  index ->
                      String.format(
                          rate < 1000 ? "%.0f" : "%.1f",
                          reader.capture().indexOf(skip + index) / rate))
              .collect(Collectors.joining(" "));

      table.add(source, List.of(moments));
    }
    table.print(
        String.format("Sources from %.1f to %.1f s, surest first:", skip / rate, end / rate));

    if (!survey.longEnough()) {
      System.out.println("The capture is too short to show a steady source; record more.");
    }
    detections.print();
    if (end < last) {
      System.out.println("The rest was not searched; go on with --skip " + end + ".");
    }
    survey.warnings().forEach(warning -> Terminal.warn(warning.message()));
  }

  private void add(SurveyedSource source, List<String> more) {
    Direction direction = source.direction();
    double bearing = spec.placement().bearing(direction);
    List<String> row = new ArrayList<>(List.of(Terminal.decimal(direction.azimuth())));
    row.addAll(spec.geographic() ? List.of(Terminal.decimal(bearing)) : List.of());
    Double speed = spec.speeds().across(direction);
    row.add(
        Terminal.decimal(speed != null ? speed : Math.rint(10 * direction.elevation()) / 10 + 0));
    row.add(Terminal.decimal(source.levelDb()));
    row.add(Long.toString(Math.round(100 * source.fit())));
    row.add(Long.toString(Math.round(100 * source.chance())));
    row.addAll(more);
    row.add(sector(spec, direction));
    rows.add(row);
  }

  /** The keys of a sector about this direction. */
  static String sector(ArraySpec spec, Direction direction) {
    long around =
        Math.round(spec.geographic() ? spec.placement().bearing(direction) : direction.azimuth());
    long up = Math.round(spec.speeds().told(direction).elevation());
    return (spec.geographic()
            ? "bearing: " + List.of((around + 352) % 360, (around + 8) % 360)
            : "azimuth: " + List.of(around - 8, around + 8))
        + (Math.abs(up) < LEVEL
            ? ""
            : ", elevation: " + List.of(Math.max(-90, up - 10), Math.min(90, up + 10)));
  }

  private void print(String title) {
    if (rows.size() == 1) {
      System.out.println("\nNo source stands out from the noise.");
      return;
    }
    System.out.println("\n" + title);
    Terminal.table(rows.subList(0, Math.min(rows.size(), 1 + MOST_ROWS)));
    if (rows.size() > 1 + MOST_ROWS) {
      System.out.println("...and " + (rows.size() - 1 - MOST_ROWS) + " that are less sure.");
    }
  }
}
