package io.locsme.capture;

import io.locsme.array.ArraySpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the numbers in a table that label its samples: an axis of time, and a heading. */
final class Labels {
  /** A shorter table may rise evenly by chance. */
  private static final int LEAST_ROWS = 16;

  private static final int LOOKED_AT = 64;

  /** As many lines as a number, an x, a y and a z take. */
  private static final int MOST_HEADINGS = 4;

  /** No sample lies this many times the others' whole range away from them. */
  private static final double OUTLYING = 10;

  private Labels() {}

  /** Leaves out a channel that only counts the time, unless the user has numbered the channels. */
  static Capture withoutRuler(Capture capture, ReadOptions options) throws IOException {
    Tracks tracks = capture.tracks();
    List<Integer> rulers = rulers(tracks);
    if (rulers.isEmpty() || rulers.size() == tracks.channels()) {
      return capture;
    }
    String found = " rises evenly, as a time or an index does";
    ArraySpec array = options.array();
    boolean picks = array != null && array.wiring().picksChannels() && !options.iqPairs();
    if (picks || (array == null && !options.iqPairs())) {
      return capture.warning(
          rulers.stream()
              .filter(ruler -> array == null || isUsed(ruler, array, capture.channels()))
              .map(ruler -> "channel " + ruler + found + "; pick the others with 'channels'")
              .toList());
    }
    List<String> warnings = new ArrayList<>(capture.warnings());
    for (int i = 0; i < rulers.size(); i++) {
      tracks = new Tracks.Without(tracks, rulers.get(i) - i);
      warnings.add("channel " + rulers.get(i) + found + ", and was left out");
    }
    return new Capture(tracks, capture.segments(), warnings);
  }

  private static boolean isUsed(int channel, ArraySpec array, int count) {
    return array.wiring().accepts(count)
        && Arrays.stream(array.wiring().channels(count)).anyMatch(c -> c == channel);
  }

  /**
   * The channels that never fall at the start, and lie on one rising line from there to the end.
   */
  private static List<Integer> rulers(Tracks tracks) throws IOException {
    if (tracks.length() < LEAST_ROWS + MOST_HEADINGS) {
      return List.of();
    }
    long span = tracks.length() - 1 - MOST_HEADINGS;
    double[][] start = rows(tracks, MOST_HEADINGS, (int) Math.min(LOOKED_AT, span));
    double[][] spread = new double[LEAST_ROWS][];
    for (int i = 0; i < spread.length; i++) {
      spread[i] = rows(tracks, MOST_HEADINGS + span / (LEAST_ROWS - 1) * i, 1)[0];
    }
    int parts = tracks.width() / tracks.channels();
    return IntStream.range(0, tracks.channels())
        .filter(c -> rises(column(start, parts * c), column(spread, parts * c)))
        .boxed()
        .toList();
  }

  private static boolean rises(double[] start, double[] spread) {
    double step = (spread[spread.length - 1] - spread[0]) / (spread.length - 1);
    double rounding = Math.ulp((float) spread[0]); // seconds since 1970 move in steps of 128
    boolean isEpoch = spread[0] > 1e9 && step >= 0;
    return (step > 0 || isEpoch)
        && IntStream.range(1, start.length).allMatch(t -> start[t] >= start[t - 1])
        && IntStream.range(0, spread.length)
            .allMatch(i -> Math.abs(spread[i] - spread[0] - i * step) <= step / 4 + rounding);
  }

  /** Leaves out first snapshots that are unlike all that follow, as numbers or places are. */
  static Capture withoutHeading(Capture capture) throws IOException {
    Tracks tracks = capture.tracks();
    double[][] rows = rows(tracks, 0, (int) Math.min(tracks.length(), LOOKED_AT));
    int most = Math.min(MOST_HEADINGS, rows.length / 3);
    double[][] rest = Arrays.copyOfRange(rows, most, rows.length);
    int parts = tracks.width() / tracks.channels();
    for (int count = most; count > 0; count--) {
      if (isHeading(rows[count - 1], rest, parts)) {
        Metadata metadata = capture.metadata();
        return new Capture(
                tracks,
                List.of(new Segment(0, false, metadata), new Segment(count, true, metadata)),
                capture.warnings())
            .warning(
                List.of(
                    (count == 1 ? "the first value" : "the first " + count + " values")
                        + " of each channel looked like a heading made of numbers, and "
                        + (count == 1 ? "was" : "were")
                        + " skipped"));
      }
    }
    return capture;
  }

  private static boolean isHeading(double[] row, double[][] rest, int parts) {
    double[] values = reals(row, parts);
    long distinct = Arrays.stream(values).distinct().count();
    if (distinct < 2 || !isReal(row, parts)) {
      return false;
    }
    boolean fractions = Arrays.stream(rest).noneMatch(Labels::isWhole);
    // Three whole numbers are often evenly spaced by chance.
    boolean even =
        values.length > (fractions ? 2 : 3)
            && isEven(values)
            && Arrays.stream(rest).noneMatch(other -> isEven(reals(other, parts)));
    boolean numbered =
        IntStream.range(0, values.length).allMatch(c -> values[c] == c + 1)
            && Arrays.stream(rest).noneMatch(other -> Arrays.equals(other, row));
    boolean ofAnotherKind =
        (fractions && isWhole(values) && distinct == values.length)
            || Arrays.stream(rest).noneMatch(other -> isReal(other, parts));
    long outlying =
        IntStream.range(0, values.length)
            .filter(c -> isOutlying(values[c], column(rest, parts * c)))
            .count();
    return even
        || numbered
        || (rest.length >= LEAST_ROWS && (ofAnotherKind || 2 * outlying >= values.length));
  }

  private static boolean isWhole(double[] values) {
    return Arrays.stream(values).allMatch(value -> value == Math.rint(value));
  }

  private static boolean isOutlying(double value, double[] others) {
    DoubleSummaryStatistics range = Arrays.stream(others).summaryStatistics();
    double size = range.getMax() - range.getMin();
    return size > 0 && Math.abs(value - range.getAverage()) > OUTLYING * size;
  }

  private static boolean isEven(double[] values) {
    double step = values[1] - values[0];
    return step != 0
        && IntStream.range(2, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) < 1e-4 * Math.abs(step));
  }

  private static boolean isReal(double[] row, int parts) {
    return IntStream.range(0, row.length).allMatch(i -> i % parts == 0 || row[i] == 0);
  }

  private static double[] reals(double[] row, int parts) {
    return IntStream.range(0, row.length / parts).mapToDouble(c -> row[parts * c]).toArray();
  }

  private static double[] column(double[][] rows, int at) {
    return Arrays.stream(rows).mapToDouble(row -> row[at]).toArray();
  }

  private static double[][] rows(Tracks tracks, long first, int count) throws IOException {
    float[] samples = tracks.read(first, count);
    double[][] rows = new double[count][tracks.width()];
    for (int i = 0; i < samples.length; i++) {
      rows[i / rows[0].length][i % rows[0].length] = samples[i];
    }
    return rows;
  }
}
