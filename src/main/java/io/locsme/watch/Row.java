package io.locsme.watch;

import io.locsme.beamform.Warning;
import io.locsme.client.BeamId;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One line of the list: a beam, or an array of which only rejects are known.
 *
 * @param codes of its warnings, and {@code rejects} while it has fresh ones
 * @param sources how many are heard
 */
record Row(
    String arrayId,
    String beam,
    List<String> codes,
    @Nullable Double sinrDb,
    @Nullable Double azimuthDeg,
    @Nullable Integer sources,
    double ageSeconds,
    boolean ended) {
  static final String REJECTS = "rejects";

  /** Silence first, then other trouble, then what is well, and last what has ended. */
  static final Comparator<Row> ORDER =
      Comparator.comparingInt(Row::rank).thenComparing(Row::arrayId).thenComparing(Row::beam);

  static List<Row> of(String id, WatchedArray array, long now) {
    List<String> rejects = array.hasFreshRejects(now) ? List.of(REJECTS) : List.of();
    if (array.beams.isEmpty()) {
      return List.of(
          new Row(
              id, "", rejects, null, null, null, Math.max(0, now - array.rejectedAt) / 1e3, false));
    }
    List<Row> rows = new ArrayList<>();
    array.beams.forEach(
        (name, beam) -> {
          Status last = beam.last;
          boolean silent = beam.isSilent(now);
          rows.add(
              new Row(
                  id,
                  name,
                  Stream.concat(beam.warnings(now).stream().map(Warning::code), rejects.stream())
                      .distinct()
                      .toList(),
                  silent ? null : last.estimates().sinrDb(),
                  silent ? null : last.estimates().azimuthDeg(),
                  silent || last.details().sources() == null
                      ? null
                      : last.details().sources().size(),
                  beam.ageSeconds(now),
                  last.end()));
        });
    return rows;
  }

  int rank() {
    if (ended && !codes.contains(REJECTS)) {
      return 3;
    }
    return codes.contains(Warning.Code.SILENT.toString()) ? 0 : codes.isEmpty() ? 2 : 1;
  }

  /** The filter is in lower case. */
  boolean matches(String filter) {
    return filter.isEmpty()
        || BeamId.label(arrayId, beam).toLowerCase(Locale.ROOT).contains(filter)
        || codes.stream().anyMatch(code -> code.contains(filter.replace(' ', '_')));
  }
}
