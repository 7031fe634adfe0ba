package io.locsme.beamform.filterbank;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** Cuts the channels into overlapping spectra, and adds a beam's spectra up to samples again. */
public final class Stft {
  /** A sample that is not there: before the start, past the end, or not finite. */
  private static final double ABSENT = Double.NaN;

  private final int frame;
  private final int hop;
  private final boolean keepsOffsets;
  private final double[] window;
  private final double synthesisGain;
  private final DoubleFFT_1D transform;
  private final double[][] input;
  private final double[] offsets;
  private final int tail;
  private int filled;

  /** Hops since the start or the last break, counted until a whole frame lies behind. */
  private int started;

  /** Each sample lies in {@code overlap} frames: 2 with a sine window, or 4 with Hann's. */
  public Stft(int sensors, int frame, int overlap, boolean keepsOffsets) {
    this.frame = frame;
    this.keepsOffsets = keepsOffsets;
    hop = frame / overlap;
    window = sineWindow(frame);
    if (overlap > 2) {
      Arrays.setAll(window, i -> window[i] * window[i]);
    }
    synthesisGain = hop / windowEnergy();
    transform = new DoubleFFT_1D(frame);
    input = new double[sensors][frame];
    offsets = new double[sensors];
    tail = frame - hop;
    restart();
  }

  /** Used twice at half overlap, its squares add up to 1. */
  public static double[] sineWindow(int length) {
    double[] window = new double[length];
    Arrays.setAll(window, i -> StrictMath.sin(Math.PI * (i + 0.5) / length));
    return window;
  }

  /** What a bin holds of white noise of power 1. */
  public double windowEnergy() {
    return Arrays.stream(window).map(value -> value * value).sum();
  }

  /** Each channel's mean in the last frame; before the first, its first sample. */
  public double[] offsets() {
    return offsets;
  }

  /** Takes the snapshot that starts at this number. Returns whether it completes a frame. */
  public boolean add(float[] samples, int first) {
    boolean present = isFinite(samples, first);
    for (int m = 0; m < input.length; m++) {
      input[m][frame - hop + filled] = present ? samples[first + m] : ABSENT;
      if (present && started == 0 && filled == 0) {
        offsets[m] = samples[first + m];
      }
    }
    return ++filled == hop;
  }

  /** Whether every sensor of the snapshot that starts at this number holds a number. */
  public boolean isFinite(float[] samples, int first) {
    boolean finite = true;
    for (int m = 0; m < input.length; m++) {
      finite &= Float.isFinite(samples[first + m]);
    }
    return finite;
  }

  /** The samples that have come in and are not yet in the beam. */
  public int owed() {
    return started * hop + filled;
  }

  /** The samples since the last frame. */
  public int filled() {
    return filled;
  }

  /** Whether the next frame lies wholly within the stream. */
  public boolean whole() {
    return started * hop == tail && filled == hop;
  }

  /** The frame of each channel, packed: 0 Hz, half the rate, then pairs from bin 1. */
  public void analyse(double[][] spectra) {
    for (int m = 0; m < input.length; m++) {
      double[] channel = input[m];
      Arrays.fill(channel, frame - hop + filled, frame, ABSENT);
      offsets[m] = keepsOffsets ? 0 : mean(channel);
      for (int i = 0; i < frame; i++) {
        spectra[m][i] = Double.isNaN(channel[i]) ? 0 : window[i] * (channel[i] - offsets[m]);
      }
      System.arraycopy(channel, hop, channel, 0, frame - hop);
      transform.realForward(spectra[m]);
    }
    filled = 0;
  }

  /** Passes over a frame, where no beam is made. */
  public void skip() {
    for (double[] channel : input) {
      System.arraycopy(channel, hop, channel, 0, frame - hop);
    }
    filled = 0;
    endFrame();
  }

  /** Weighted by the window, which leaves nothing at 0 Hz. Exact for a constant. */
  private double mean(double[] channel) {
    double origin = Double.NaN;
    double sum = 0;
    double weight = 0;
    for (int i = 0; i < frame; i++) {
      if (!Double.isNaN(channel[i])) {
        origin = weight > 0 ? origin : channel[i];
        sum += window[i] * (channel[i] - origin);
        weight += window[i];
      }
    }
    return weight > 0 ? origin + sum / weight : 0;
  }

  /** Room for one beam's samples that later frames still add to. */
  public double[] newSums() {
    return new double[tail];
  }

  /** Adds a beam's spectrum, which is overwritten, and puts out the hop that it completes. */
  public void synthesise(double[] spectrum, double[] sums, FloatBuffer beam) {
    transform.realInverse(spectrum, true);
    for (int i = 0; i < frame; i++) {
      spectrum[i] = synthesisGain * window[i] * spectrum[i] + (i < tail ? sums[i] : 0);
    }
    System.arraycopy(spectrum, hop, sums, 0, tail);
    for (int i = 0; i < hop && started * hop == tail; i++) {
      beam.put((float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, spectrum[i])));
    }
  }

  /** After every beam has had the frame. */
  public void endFrame() {
    started = Math.min(started + 1, tail / hop);
  }

  /** Forgets the samples, after a break. */
  public void restart() {
    for (double[] channel : input) {
      Arrays.fill(channel, ABSENT);
    }

    filled = 0;
    started = 0;
  }

  /** With each beam's sums. */
  public void transfer(StateIo io, double[][] sums) throws IOException {
    io.fill(input);
    io.fill(sums);
    filled = io.field(filled);
    started = io.field(started);
  }
}
