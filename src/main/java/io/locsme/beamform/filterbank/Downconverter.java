package io.locsme.beamform.filterbank;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A digital downconverter: it cuts a {@link Channel} out of each sensor's samples, and mixes its
 * centre to 0 Hz. Output n belongs to the snapshot with the index nD in the stream, for the
 * decimation D.
 *
 * <p>The filters are band-pass filters, so the mixer comes last and runs at the low rate. Its phase
 * is a function of the index, so neither rounding nor a gap can make it drift.
 */
public final class Downconverter {
  /** Silence is fed in runs of at most this many snapshots. */
  private static final int SILENT_RUN = 1024;

  /**
   * Where the stream is, and what the filters hold.
   *
   * @param start the index of the first snapshot since the last gap
   * @param index that of the next snapshot
   * @param next the number of the next output
   */
  public record State(long start, long index, long next, List<Decimator.State> filters) {}

  private final Channel channel;
  private final int sensors;
  private final List<Decimator> filters;

  /**
   * The mixer's turn from one output to the next, in units of 2⁻⁶⁴, so that whole turns overflow.
   */
  private final long phaseStep;

  private long start;
  private long index;
  private long next;

  public Downconverter(Channel channel, int sensors) {
    this.channel = channel;
    this.sensors = sensors;
    filters = channel.filters().stream().map(filter -> new Decimator(filter, sensors)).toList();
    phaseStep = ((long) (-channel.offset() * 0x1p64)) * channel.decimation();
  }

  /**
   * Gives the next snapshot this index. It has an effect only at the start, and after {@link
   * #drain}.
   */
  public void seek(long to) {
    if (index == start) {
      start = to;
      index = to;
      next = firstOutputFrom(to);
    }
  }

  private long firstOutputFrom(long snapshot) {
    return (snapshot + channel.decimation() - 1) / channel.decimation();
  }

  /**
   * The snapshots from the one that the next output belongs to, up to the next that comes in. It is
   * negative if that one is still to come.
   */
  public int lag() {
    return (int) (index - next * channel.decimation());
  }

  /** Returns the outputs that these snapshots complete. */
  public List<Snapshots> process(PolyphaseRun input) {
    int count = input.snapshots().count();
    List<Snapshots> runs = new ArrayList<>(2);
    if (index == start && count > 0) {
      addSilence(channel.reach() + lag(), runs);
    }
    index += count;
    int cut = (int) Math.max(0, firstOutputFrom(start + channel.reach()) - next);
    float[] outputs = filter(input);
    int all = outputs.length / (2 * sensors);
    runs.add(new Snapshots(outputs, 0, Math.min(cut, all), false));
    runs.add(new Snapshots(outputs, cut, all - cut, true));
    runs.removeIf(run -> run.count() <= 0);
    return runs;
  }

  /** Ends the input, and returns the remaining outputs. The filters then start afresh. */
  public List<Snapshots> drain() {
    List<Snapshots> runs = new ArrayList<>();
    if (lag() > 0) {
      long last = (firstOutputFrom(index) - 1) * channel.decimation();
      addSilence((int) (last + channel.reach() + 1 - index), runs);
    }
    filters.forEach(Decimator::clear);
    start = index;
    return runs;
  }

  private void addSilence(int count, List<Snapshots> runs) {
    for (int left = count; left > 0; left -= SILENT_RUN) {
      int part = Math.min(left, SILENT_RUN);
      Snapshots silence = new Snapshots(new float[2 * sensors * part], 0, part);
      float[] outputs = filter(PolyphaseRun.ofChannel(silence, sensors));
      if (outputs.length > 0) {
        runs.add(new Snapshots(outputs, 0, outputs.length / (2 * sensors), false));
      }
    }
  }

  private float[] filter(PolyphaseRun input) {
    int length = 2 * sensors;
    Snapshots run = filters.get(0).process(input);
    for (Decimator filter : filters.subList(1, filters.size())) {
      run = filter.process(PolyphaseRun.ofChannel(run, sensors));
    }
    float[] x = Arrays.copyOf(run.samples(), run.count() * length);
    for (int at = 0; at < x.length; at += length) {
      Complex mixer = Phasors.ofTurns(phaseStep * next++ * 0x1p-64);
      float re = (float) mixer.re();
      float im = (float) mixer.im();
      for (int i = at; i < at + length; i += 2) {
        float real = x[i];
        x[i] = real * re - x[i + 1] * im;
        x[i + 1] = real * im + x[i + 1] * re;
      }
    }
    return x;
  }

  public State state() {
    return new State(start, index, next, filters.stream().map(Decimator::state).toList());
  }

  public void restore(State state) {
    start = state.start;
    index = state.index;
    next = state.next;
    for (int k = Buffers.checked(state.filters.size(), filters.size()) - 1; k >= 0; k--) {
      filters.get(k).restore(state.filters.get(k));
    }
  }
}
