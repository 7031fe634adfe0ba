package io.locsme.beamform.diagnostics;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.Windows;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The recent power spectrum of one signal, or the mean one of several sensors, as an average of
 * Hann-windowed periodograms (Welch, 1967).
 */
public final class SpectrumEstimator {
  /** The frames that are averaged, which keeps each bin's scatter near 0.5 dB. */
  private static final int AVERAGED_FRAMES = 64;

  /** A spectrum has at most this many points, so that a status stays small. */
  private static final int MOST_POINTS = 1024;

  /**
   * The frames of one signal. All are taken from {@code first} until {@code period}, and then one
   * in each period.
   */
  public record Settings(boolean complex, int frame, int first, int period) {
    /**
     * The points lie about 2.5 kHz apart or less, which shows channels of 12.5 kHz. Few frames keep
     * the cost far under the beam's. The first ones are left out, since the weights are still
     * settling. The rate is 0 if unknown, and there are then no channels to show.
     */
    public static Settings radio(double rateHz) {
      int frame =
          rateHz > 0
              ? Integer.highestOneBit((int) Math.max(256, Math.min(MOST_POINTS, rateHz / 1250)))
              : 64;
      return new Settings(true, frame, Math.max(128, frame), 32 * frame);
    }

    public static Settings sound(int frame) {
      return new Settings(false, frame, 0, frame);
    }
  }

  public record State(double[] powers, int frames, float[] pending) {}

  private record Transform(DoubleFFT_1D fft, double[] window) {}

  /** By their lengths, of which there are few. */
  private static final Map<Integer, Transform> TRANSFORMS = new ConcurrentHashMap<>();

  private final Settings settings;
  private final int width;
  private final float[] pending;

  /** From the lowest frequency to the highest. */
  private final double[] powers;

  private int frames;

  /** The samples of the frame in progress. */
  private int filled;

  public SpectrumEstimator(Settings settings) {
    this.settings = settings;
    width = settings.complex ? 2 : 1;
    pending = new float[width * settings.frame];
    powers = new double[pending.length / 2];
  }

  /**
   * Takes snapshots of so many sensors. The first has this position in the signal. The sensors give
   * a frame each in turn, so that a dead one costs only its share.
   */
  public void add(Snapshots run, int sensors, long position) {
    int count = run.count();
    for (int t = 0; t < count; ) {
      long index = position + t;
      int phase = (int) (index % settings.period);
      if (index < settings.first) {
        t += (int) (settings.first - index);
      } else if (index >= settings.period && phase >= settings.frame) {
        t += settings.period - phase;
      } else {
        long turn = index / (index < settings.period ? settings.frame : settings.period);
        int at = width * (run.first() * sensors + (int) (turn % sensors));
        int slot = phase % settings.frame;
        for (; slot < settings.frame && t < count; slot++, t++) {
          for (int part = 0; part < width; part++) {
            pending[width * slot + part] = run.samples()[at + t * width * sensors + part];
          }
        }
        filled = slot % settings.frame;
        if (slot == settings.frame) {
          addPeriodogram();
        }
      }
    }
  }

  private void addPeriodogram() {
    Transform transform =
        TRANSFORMS.computeIfAbsent(
            settings.frame,
            length -> new Transform(new DoubleFFT_1D(length), Windows.hann(length)));
    // An offset of real samples would bury the lowest frequencies. That of complex ones may be a
    // carrier.
    double offset =
        settings.complex
            ? 0
            : IntStream.range(0, pending.length).mapToDouble(i -> pending[i]).sum()
                / pending.length;
    double[] spectrum = new double[pending.length];
    Arrays.setAll(spectrum, i -> transform.window[i / width] * (pending[i] - offset));
    if (!Double.isFinite(energy(spectrum))) {
      return;
    }
    if (settings.complex) {
      transform.fft.complexForward(spectrum);
    } else {
      transform.fft.realForward(spectrum);
    }
    frames = Math.min(frames + 1, AVERAGED_FRAMES);
    for (int k = 0; k < powers.length; k++) {
      int bin = settings.complex ? (k + powers.length / 2) % powers.length : k;
      powers[k] += (entry(spectrum, bin).power() - powers[k]) / frames;
    }
  }

  /** The power of the strongest bin, which is 0 until a frame has held more than silence. */
  double peak() {
    return Arrays.stream(powers).max().orElse(0);
  }

  /** About how many samples its average reaches back, once so many have come. */
  public long memory(long position) {
    return Math.min(position, (long) AVERAGED_FRAMES * settings.period);
  }

  /** The spectrum in dB, relative to the peak of another, or to its own if the other is silent. */
  public double[] decibels(SpectrumEstimator reference) {
    double peak = reference.peak() > 0 ? reference.peak() : Math.max(Double.MIN_NORMAL, peak());
    int group = Math.max(1, powers.length / MOST_POINTS);
    return IntStream.range(0, powers.length / group)
        .mapToDouble(i -> Arrays.stream(powers, i * group, (i + 1) * group).max().orElse(0))
        .map(power -> 10 * Math.log10(Math.max(1e-15, power / peak)))
        .toArray();
  }

  public State state() {
    return new State(powers.clone(), frames, Arrays.copyOf(pending, width * filled));
  }

  /** A stored spectrum with fewer points is stretched, and stands for one frame. */
  public void restore(State state) {
    int stretch = powers.length / state.powers.length;
    Buffers.checked(stretch * state.powers.length, powers.length);
    Arrays.setAll(powers, k -> stretch * state.powers[k / stretch]);
    frames = stretch == 1 ? state.frames : Math.min(1, state.frames);
    if (stretch == 1) {
      System.arraycopy(state.pending, 0, pending, 0, state.pending.length);
      filled = state.pending.length / width;
    } else {
      Arrays.fill(pending, Float.NaN); // so that the frame in progress is left out
      filled = settings.frame;
    }
  }
}
