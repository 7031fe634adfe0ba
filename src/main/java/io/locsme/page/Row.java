package io.locsme.page;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.locsme.beamform.Warning;
import io.locsme.capture.FileOrder;
import io.locsme.client.BeamId;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One line of the list. The report and the live page filter and sort by its fields in the same way.
 *
 * @param order its name in a form that sorts a2 before a10
 * @param codes of the warnings that it has now
 * @param earlier those of the warnings that have passed, once it has ended
 * @param sinrDb the latest, or once it has ended the median while its source was heard
 * @param directionDeg a bearing if it is {@code geographic}, and else an azimuth
 * @param sources how many are heard, or once it has ended how many were
 * @param startUtc of the recording, in seconds since 1970
 * @param ageSeconds the time since a status last showed samples
 * @param lagSeconds by how much the job was behind those samples; 0 if it kept up
 */
public record Row(
    String arrayId,
    String stream,
    String beam,
    String order,
    Health health,
    List<String> codes,
    List<String> earlier,
    @Nullable Double sinrDb,
    @Nullable Double directionDeg,
    boolean geographic,
    @Nullable Integer sources,
    long snapshots,
    @Nullable Double seconds,
    @Nullable Double startUtc,
    double ageSeconds,
    double lagSeconds,
    boolean ended) {

  /** Of an array of which nothing but warnings is known. */
  public static Row withoutBeam(String arrayId, List<Warning> warnings, double ageSeconds) {
    return new Row(
        arrayId,
        "",
        "",
        orderOf(arrayId),
        warnings.isEmpty() ? Health.UNKNOWN : Health.CHECK,
        codesOf(warnings),
        List.of(),
        null,
        null,
        false,
        null,
        0,
        null,
        null,
        ageSeconds,
        0,
        false);
  }

  static List<String> codesOf(List<Warning> warnings) {
    return warnings.stream().map(Warning::code).distinct().toList();
  }

  static String orderOf(String label) {
    return FileOrder.padded(label.toLowerCase(Locale.ROOT));
  }

  /** Whether it has a warning other than silence. */
  boolean hasWarnings() {
    return !earlier.isEmpty() || codes.size() > (health == Health.SILENT ? 1 : 0);
  }

  /** What most needs a look is first, and among equals what runs comes before what has ended. */
  @JsonProperty
  public int rank() {
    int urgency;
    if (health == Health.SILENT) {
      urgency = 0;
    } else if (!codes.stream().allMatch(Warning.Code.NO_SOURCE.toString()::equals)) {
      urgency = 1;
    } else if (health == Health.POOR || !earlier.isEmpty()) {
      urgency = 2;
    } else {
      // A running beam that wavers between weak and good would jump about in the list.
      urgency = !codes.isEmpty() ? 3 : !ended || health == Health.WEAK ? 4 : 5;
    }
    return 2 * urgency + (ended ? 1 : 0);
  }

  /** The age of the newest samples that have been filtered. */
  @JsonProperty
  public double dataAgeSeconds() {
    return ageSeconds + lagSeconds;
  }

  /** It passes a filter if each word of that occurs in this text. */
  @JsonProperty
  public String words() {
    return String.join(
        " ",
        BeamId.label(arrayId, beam).toLowerCase(Locale.ROOT),
        health.word(),
        ended ? "ended" : "running",
        hasWarnings() ? "with warnings" : "",
        earlier.isEmpty() ? "" : "earlier",
        String.join(" ", codes),
        String.join(" ", earlier));
  }
}
