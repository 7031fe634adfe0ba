package io.locsme.page;

import io.locsme.beamform.diagnostics.Waterfall;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** The rows of a stream's waterfall, in bounded memory. */
final class WaterfallLog {
  private final Room room;
  private final List<Waterfall.Row> rows = new ArrayList<>();

  WaterfallLog(Room room) {
    this.room = room;
  }

  /** A row replaces those that it repeats. One that cannot be read is left out. */
  void add(Waterfall.Row row) {
    try {
      Base64.getDecoder().decode(row.levels());
    } catch (IllegalArgumentException e) {
      return;
    }
    while (!rows.isEmpty() && rows.get(rows.size() - 1).endIndex() > row.startIndex()) {
      rows.remove(rows.size() - 1);
    }
    rows.add(row);
    trim();
  }

  void dropBefore(long index) {
    rows.removeIf(row -> row.endIndex() < index);
  }

  void trim() {
    Thinning.thin(rows, room.waterfallRows(), WaterfallLog::length, WaterfallLog::merged);
  }

  private static long length(Waterfall.Row row) {
    return Math.max(1, row.endIndex() - row.startIndex());
  }

  /**
   * Their mean power. Across a retune or a gap longer than both, the longer row stays, since the
   * mean would show what was not there.
   */
  private static Waterfall.Row merged(Waterfall.Row first, Waterfall.Row next) {
    if (first.centreHz() != next.centreHz()
        || first.widthHz() != next.widthHz()
        || first.levels().length() != next.levels().length()
        || next.startIndex() - first.endIndex() > length(first) + length(next)) {
      return length(first) > length(next) ? first : next;
    }
    double[] a = first.powers();
    double[] b = next.powers();
    double share = (double) length(first) / (length(first) + length(next));
    double[] mean = new double[Math.min(a.length, b.length)];
    Arrays.setAll(mean, k -> share * a[k] + (1 - share) * b[k]);
    return Waterfall.Row.of(
        first.startIndex(), next.endIndex(), first.centreHz(), first.widthHz(), mean);
  }

  long bytes() {
    return rows.isEmpty() ? 0 : rows.size() * (100L + rows.get(0).levels().length());
  }

  List<Waterfall.Row> shown() {
    return List.copyOf(rows);
  }
}
