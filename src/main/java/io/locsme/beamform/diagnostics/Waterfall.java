package io.locsme.beamform.diagnostics;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.filterbank.Snapshots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The power spectrum of a whole radio recording, row after row. The rows lengthen as the stream
 * does, so that a capture of 20 ms has some, and a live receiver has about four a second. Internal.
 */
public final class Waterfall {
  /** The frames of a row, which are spread evenly over it. They leave 1.5 dB of scatter. */
  private static final int FRAMES = 8;

  /** A row lasts no longer than this share of the stream before it. */
  private static final int SHARE = 16;

  private static final double ROWS_A_SECOND = 4;

  /** In a long stream, at most one sample in this many is transformed, which keeps it cheap. */
  private static final int SPARSEST = 16;

  /** At most this many rows wait for a status. */
  private static final int ROWS_A_STATUS = 16;

  /**
   * The snapshots from one index up to another.
   *
   * @param centreHz the tuning, or 0 if it is unknown
   * @param widthHz the sample rate
   * @param peakDb the power of its strongest bin, in the units of the samples
   * @param levels in Base64, a byte for each bin from the lowest frequency: the half decibels by
   *     which it lies under the peak
   */
  public record Row(
      long startIndex,
      long endIndex,
      double centreHz,
      double widthHz,
      double peakDb,
      String levels) {
    /** From the power of each bin. */
    public static Row of(long start, long end, double centreHz, double widthHz, double[] powers) {
      double peak = Arrays.stream(powers).max().orElse(0);
      byte[] levels = new byte[powers.length];
      for (int k = 0; k < levels.length; k++) {
        levels[k] = (byte) Math.min(255, Math.round(20 * StrictMath.log10(peak / powers[k])));
      }
      double peakDb = Math.round(100 * StrictMath.log10(peak)) / 10.0;
      return new Row(
          start, end, centreHz, widthHz, peakDb, Base64.getEncoder().encodeToString(levels));
    }

    public double[] powers() {
      byte[] steps = Base64.getDecoder().decode(levels);
      double[] powers = new double[steps.length];
      Arrays.setAll(
          powers, k -> StrictMath.pow(10, (peakDb - Byte.toUnsignedInt(steps[k]) / 2.0) / 10));
      return powers;
    }
  }

  /** The spectrum is that of the row in progress, which runs from {@code start} to {@code end}. */
  public record State(
      double tuningHz,
      double rateHz,
      long start,
      long end,
      SpectrumEstimator.@Nullable State spectrum,
      List<Row> rows) {}

  private final List<Row> rows = new ArrayList<>();
  private @Nullable SpectrumEstimator spectrum;
  private double tuningHz;
  private double rateHz;
  private long start;
  private long end;

  /** Takes snapshots of so many sensors, of which the first has this index in the stream. */
  public void add(
      Snapshots run,
      int sensors,
      long index,
      double nextTuningHz,
      double nextRateHz,
      int statusEvery) {
    if (nextTuningHz != tuningHz || nextRateHz != rateHz) {
      endRow(index);
      tuningHz = nextTuningHz;
      rateHz = nextRateHz;
    }
    for (int done = 0; done < run.count(); ) {
      long at = index + done;
      SpectrumEstimator row = spectrum;
      if (row == null) {
        start = at;
        end = at + length(at, statusEvery);
        row = emptyRow();
        spectrum = row;
      }
      int count = (int) Math.min(run.count() - done, end - at);
      row.add(
          new Snapshots(run.samples(), run.first() + done, count), sensors, at - start + offset());
      done += count;
      if (at + count == end) {
        endRow(end);
      }
    }
  }

  /** A power of two, and so a whole number of frames. */
  private long length(long index, int statusEvery) {
    long shortest = (long) FRAMES * frame();
    long longest = Math.max(SPARSEST * shortest, (long) (rateHz / ROWS_A_SECOND));
    long least = Math.max(shortest, 2L * statusEvery / ROWS_A_STATUS - 1);
    return Long.highestOneBit(Math.max(least, Math.min(longest, index / SHARE)));
  }

  private int frame() {
    return SpectrumEstimator.Settings.radio(rateHz).frame();
  }

  /** A whole number of rows, so that the sensors' turns go on from one row to the next. */
  private long offset() {
    return start / (end - start) * (end - start);
  }

  private SpectrumEstimator emptyRow() {
    int period = (int) Math.min(Integer.MAX_VALUE, (end - start) / FRAMES);
    return new SpectrumEstimator(new SpectrumEstimator.Settings(true, frame(), 0, period));
  }

  /** Ends the row in progress at this index, as a gap or the stream's end must. */
  public void endRow(long index) {
    SpectrumEstimator row = spectrum;
    spectrum = null;
    if (row != null && row.peak() > 0 && index > start) {
      // The Hann window has a sum of half the frame, so a tone reads its own power.
      double[] powers = scaled(row.state().powers(), 4.0 / frame() / frame());
      rows.add(Row.of(start, index, tuningHz, rateHz, powers));
    }
  }

  /** The rows that have ended since it was last asked. */
  public List<Row> take() {
    List<Row> taken = List.copyOf(rows);
    rows.clear();
    return taken;
  }

  /** Null while it holds nothing. */
  public @Nullable State state() {
    return spectrum == null && rows.isEmpty()
        ? null
        : new State(
            tuningHz,
            rateHz,
            start,
            end,
            spectrum == null ? null : spectrum.state(),
            List.copyOf(rows));
  }

  public void restore(State state) {
    tuningHz = state.tuningHz;
    rateHz = state.rateHz;
    start = state.start;
    end = state.end;
    rows.addAll(state.rows);
    if (state.spectrum != null) {
      spectrum = emptyRow();
      spectrum.restore(state.spectrum);
    }
  }
}
