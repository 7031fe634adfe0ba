package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.filterbank.FractionalDelay;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's samples on the array's grid of times, with NaN where it has none. They may be added
 * in any order. Where two runs overlap, the one that was added first holds.
 */
public final class Timeline {
  /** Samples on each side of one that is interpolated. */
  public static final int REACH = FractionalDelay.REACH;

  /** A run within this share of a sample of the one before it goes on from that one. */
  static final double JITTER = 0.05;

  /** A smaller share of a sample turns the highest frequency by under 2°. */
  private static final double NEGLIGIBLE = 0.01;

  /** A step of the sensor's clock may leave a hole of this many samples, which is bridged. */
  private static final int TEAR = 2;

  /** Grid point n from {@code first} up to {@code end} is the sample x(n − zero + fraction). */
  private record Run(long first, long end, long zero, double fraction, Tracks samples) {}

  /** Grid points from one up to another. */
  public record Span(long from, long to) {}

  private final NavigableMap<Long, Run> runs = new TreeMap<>();
  private long held;

  /** Adds samples that are in memory. Returns how many of them were new. */
  public long add(Trace trace, Instant origin) {
    return add(
        new Tracks.InMemory(trace.floats()), Trace.between(origin, trace.start(), trace.rateHz()));
  }

  /** The same for any, whose first lies so many grid steps after the origin. */
  long add(Tracks samples, double offset) {
    Map.Entry<Long, Run> before = runs.floorEntry(Math.round(offset));
    double phase = before == null ? 0 : before.getValue().fraction;
    boolean goesOn =
        Math.abs(Math.IEEEremainder(offset + phase, 1)) < (before == null ? NEGLIGIBLE : JITTER);
    long zero = Math.round(goesOn ? offset + phase : offset);
    double fraction = goesOn ? phase : zero - offset;
    long end = zero + samples.length();
    long added = 0;
    for (long at = zero; at < end; ) {
      at = Math.max(at, before(at) == null ? at : requireNonNull(before(at)).end);
      long stop = Math.min(end, Objects.requireNonNullElse(runs.ceilingKey(at), end));
      if (at < stop) {
        runs.put(at, new Run(at, stop, zero, fraction, samples));
        added += stop - at;
        at = stop;
      }
    }
    held += added;
    return added;
  }

  private @Nullable Run before(long point) {
    Map.Entry<Long, Run> entry = runs.floorEntry(point);
    return entry == null ? null : entry.getValue();
  }

  /** What it covers, in order. */
  public List<Span> spans() {
    List<Span> spans = new ArrayList<>();
    for (Run run : runs.values()) {
      boolean joins = !spans.isEmpty() && run.first - spans.get(spans.size() - 1).to <= TEAR;
      spans.add(new Span(joins ? spans.remove(spans.size() - 1).from : run.first, run.end));
    }
    return spans;
  }

  /** The number of samples that it holds. */
  public long size() {
    return held;
  }

  /** Drops the runs that end before this point. */
  public void forget(long point) {
    while (!runs.isEmpty() && runs.firstEntry().getValue().end <= point) {
      Run run = runs.pollFirstEntry().getValue();
      held -= run.end - run.first;
    }
  }

  public float[] read(long first, int count) throws IOException {
    long from = first - REACH;
    float[] nearest = new float[count + 2 * REACH];
    Arrays.fill(nearest, Float.NaN);
    Collection<Run> within =
        runs.subMap(Objects.requireNonNullElse(runs.floorKey(from), from), from + nearest.length)
            .values();
    long last = Long.MIN_VALUE / 2;
    for (Run run : within) {
      int start = (int) (Math.max(from, run.first) - from);
      int stop = (int) (Math.min(from + nearest.length, Math.max(from, run.end)) - from);
      if (start < stop) {
        System.arraycopy(
            run.samples.read(from + start - run.zero, stop - start),
            0,
            nearest,
            start,
            stop - start);
        if (run.first - last <= TEAR) {
          Arrays.fill(nearest, (int) Math.max(0, last - from), start, nearest[start]);
        }
      }
      last = run.end;
    }
    float[] samples = Arrays.copyOfRange(nearest, REACH, REACH + count);
    for (Run run : within) {
      int start = (int) (Math.max(first, run.first) - first);
      int stop = (int) (Math.min(first + count, Math.max(first, run.end)) - first);
      if (run.fraction != 0 && start < stop) {
        System.arraycopy(
            interpolated(nearest, start, stop, run.fraction), 0, samples, start, stop - start);
      }
    }
    return samples;
  }

  /**
   * The samples between those of a stretch without holes. Beside a hole, the last one is repeated.
   */
  private static float[] interpolated(float[] nearest, int start, int stop, double fraction) {
    int first = start + (fraction > 0 ? 1 : 0);
    float[] x = Arrays.copyOfRange(nearest, first, first + stop - start + 2 * REACH - 1);
    int own = start + REACH - first;
    for (int t = own - 1; t >= 0; t--) {
      x[t] = Float.isNaN(x[t]) ? x[t + 1] : x[t];
    }
    for (int t = own + stop - start; t < x.length; t++) {
      x[t] = Float.isNaN(x[t]) ? x[t - 1] : x[t];
    }
    float offset = x[own]; // the filter's gain is not exactly 1, and an offset may dwarf the signal
    for (int t = 0; t < x.length; t++) {
      x[t] -= offset;
    }
    float[] y = FractionalDelay.advanced(x, fraction - Math.floor(fraction));
    for (int t = 0; t < y.length; t++) {
      y[t] += offset;
    }
    return y;
  }

  /** The spans in which at least so many of these sensors have samples. */
  public static List<Span> shared(List<Timeline> sensors, int least) {
    Map<Long, Integer> changes = new TreeMap<>();
    for (Span span : sensors.stream().flatMap(one -> one.spans().stream()).toList()) {
      changes.merge(span.from, 1, Integer::sum);
      changes.merge(span.to, -1, Integer::sum);
    }
    List<Span> shared = new ArrayList<>();
    int count = 0;
    long from = 0;
    for (Map.Entry<Long, Integer> change : changes.entrySet()) {
      from = count < least ? change.getKey() : from;
      if (count >= least && count + change.getValue() < least) {
        shared.add(new Span(from, change.getKey()));
      }
      count += change.getValue();
    }
    return shared;
  }

  /** Snapshot after snapshot of these sensors. */
  public static float[] snapshots(List<Timeline> sensors, long first, int count)
      throws IOException {
    float[] samples = new float[count * sensors.size()];
    for (int m = 0; m < sensors.size(); m++) {
      Region.interleave(sensors.get(m).read(first, count), samples, m, count);
    }
    return samples;
  }
}
