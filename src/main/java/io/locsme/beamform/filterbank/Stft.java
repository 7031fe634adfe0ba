package io.locsme.beamform.filterbank;

import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.Objects;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The short-time Fourier transform of real channels, with synthesis by weighted overlap-add. Where
 * the band holds all bins, a channel that is passed on as a beam comes out as it went in. A beam's
 * frame is a {@code re, im} pair for each bin of the band.
 *
 * <p>A snapshot that is not finite is taken as silence. A band never holds the bin of 0 Hz, and
 * there each beam gets the mean of the channels.
 */
public final class Stft implements FilterBank<SubbandFrame, double[][]> {
  /** Marks a sample that lies before the start, lies past the end, or was not finite. */
  private static final double ABSENT = Double.NaN;

  /**
   * How the samples are cut into frames.
   *
   * @param overlap the number of frames in which each sample lies: 2 with a sine window, or 4 with
   *     a Hann window
   * @param removesOffsets whether each channel's mean is taken out of each frame
   */
  public record Settings(Band band, int overlap, boolean removesOffsets) {
    double[] window() {
      return overlap > 2 ? Windows.hann(band.frame()) : Windows.sine(band.frame());
    }

    /** The power that white noise of power 1 has in a bin. */
    public double windowEnergy() {
      return Arrays.stream(window()).map(value -> value * value).sum();
    }
  }

  public record State(
      double[][] input, double[] offsets, double[][] overlaps, int filled, int started) {}

  private final Settings settings;
  private final int frame;
  private final int hop;
  private final int tail;

  private final double[] window;
  private final double synthesisGain;
  private final DoubleFFT_1D transform;

  /** The last frame of each channel. */
  private final double[][] input;

  private final double[] offsets;
  private final double[] spectrum;
  private final double[][] snapshots;

  /** For each beam, the samples to which later frames still add. */
  private double[][] overlaps;

  private double meanAtZero;

  /** The samples since the last frame. */
  private int filled;

  /** The hops since the start, counted until a whole frame lies behind. */
  private int started;

  /** While draining, the samples that have still to come out. */
  private int owed;

  public Stft(Settings settings, int channels, int beams) {
    this.settings = settings;
    frame = settings.band().frame();
    hop = frame / settings.overlap();
    tail = frame - hop;

    window = settings.window();
    synthesisGain = hop / settings.windowEnergy();
    transform = new DoubleFFT_1D(frame);
    input = new double[channels][frame];
    offsets = new double[input.length];
    spectrum = new double[frame];
    snapshots = new double[settings.band().size()][2 * channels];
    overlaps = new double[beams][tail];
    restart();
  }

  /**
   * Each channel's mean in the last frame, or its first sample until there is a frame. Callers must
   * not change it.
   */
  public double[] offsets() {
    return offsets;
  }

  @Override
  public int pending() {
    return filled;
  }

  @Override
  public int add(Snapshots run) {
    float[] samples = run.samples();
    int first = run.first();
    int taken = Math.min(run.count(), hop - filled);
    for (int at = first * input.length; at < (first + taken) * input.length; at += input.length) {
      boolean finite = true;
      for (int m = 0; m < input.length; m++) {
        finite &= Float.isFinite(samples[at + m]);
      }
      for (int m = 0; m < input.length; m++) {
        input[m][tail + filled] = finite ? samples[at + m] : ABSENT;
        if (finite && started == 0 && filled == 0) {
          offsets[m] = samples[at + m];
        }
      }
      filled++;
    }
    return taken;
  }

  @Override
  public boolean hasFrame() {
    return filled == hop || owed > 0;
  }

  @Override
  public SubbandFrame analyse() {
    boolean whole = started * hop == tail && filled == hop;
    int channels = input.length;
    meanAtZero = 0;
    for (int m = 0; m < channels; m++) {
      takeWindowed(m);
      transform.realForward(spectrum);
      meanAtZero += spectrum[0] / channels;
      for (int k = 0; k < snapshots.length; k++) {
        int at = placeOf(k);
        snapshots[k][2 * m] = spectrum[at];
        snapshots[k][2 * m + 1] = at == 1 ? 0 : spectrum[at + 1];
      }
    }
    filled = 0;
    return new SubbandFrame(snapshots, whole);
  }

  /**
   * Where a bin of the band lies in a spectrum. The transform keeps its last bin, which is real, at
   * place 1.
   */
  private int placeOf(int bin) {
    int number = settings.band().first() + bin;

    return 2 * number < frame ? 2 * number : 1;
  }

  /** Puts one row of the input into the transform's buffer, and moves the row on by a hop. */
  private void takeWindowed(int row) {
    double[] x = input[row];
    Arrays.fill(x, tail + filled, frame, ABSENT);
    offsets[row] = settings.removesOffsets() ? mean(x) : 0;
    for (int i = 0; i < frame; i++) {
      spectrum[i] = Double.isNaN(x[i]) ? 0 : window[i] * (x[i] - offsets[row]);
    }
    System.arraycopy(x, hop, x, 0, tail);
  }

  /**
   * The mean is weighted by the window, so that nothing is left at 0 Hz. It is exact for a
   * constant.
   */
  private double mean(double[] x) {
    double origin = Double.NaN;
    double sum = 0;
    double weight = 0;
    for (int i = 0; i < frame; i++) {
      if (!Double.isNaN(x[i])) {
        origin = weight > 0 ? origin : x[i];
        sum += window[i] * (x[i] - origin);
        weight += window[i];
      }
    }
    return weight > 0 ? origin + sum / weight : 0;
  }

  @Override
  public float[][] synthesise(double[][] beams) {
    int complete = started * hop < tail ? 0 : owed > 0 ? Math.min(owed, hop) : hop;
    float[][] samples = new float[beams.length][complete];
    for (int b = 0; b < beams.length; b++) {
      invert(beams[b]);
      for (int i = 0; i < spectrum.length; i++) {
        spectrum[i] = synthesisGain * window[i] * spectrum[i] + (i < tail ? overlaps[b][i] : 0);
      }
      System.arraycopy(spectrum, hop, overlaps[b], 0, tail);
      for (int i = 0; i < samples[b].length; i++) {
        samples[b][i] = (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, spectrum[i]));
      }
    }
    started = Math.min(started + 1, tail / hop);
    if (owed > 0) {
      owed -= complete;
      if (owed == 0) {
        restart();
      }
    }
    return samples;
  }

  private void invert(double[] beam) {
    Arrays.fill(spectrum, 0);
    for (int k = 0; k < snapshots.length; k++) {
      int at = placeOf(k);
      System.arraycopy(beam, 2 * k, spectrum, at, at == 1 ? 1 : 2);
    }
    spectrum[0] = meanAtZero;
    transform.realInverse(spectrum, true);
  }

  @Override
  public int lag() {
    return started * hop + filled;
  }

  @Override
  public void drain() {
    owed = lag();
  }

  private void restart() {
    Arrays.stream(input).forEach(row -> Arrays.fill(row, ABSENT));
    Arrays.stream(overlaps).forEach(row -> Arrays.fill(row, 0));
    filled = 0;
    started = 0;
  }

  /** A beam that keeps its number keeps its overlap, so its old weights fade into its new ones. */
  @Override
  public void setBeams(int[] former) {
    double[][] before = overlaps;
    overlaps =
        Arrays.stream(former)
            .mapToObj(b -> b < 0 ? new double[tail] : before[b])
            .toArray(double[][]::new);
  }

  /** Goes on with the one beam of another transform, which has had the same last samples. */
  public void continueBeam(int beam, Stft other) {
    overlaps[beam] = other.overlaps[0];
  }

  public State state() {
    return new State(Buffers.copy(input), offsets.clone(), Buffers.copy(overlaps), filled, started);
  }

  public void restore(State state) {
    Buffers.fill(input, state.input);
    Buffers.fill(offsets, state.offsets);
    Buffers.fill(overlaps, state.overlaps);
    filled = Objects.checkIndex(state.filled, hop);
    started = Objects.checkIndex(state.started, settings.overlap());
  }
}
