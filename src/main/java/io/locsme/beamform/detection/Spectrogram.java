package io.locsme.beamform.detection;

import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.beamform.filterbank.Windows;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;

/** The last samples of each sensor, and the spectrum of any frame that lies within them. */
final class Spectrogram {
  /** The number of frames that can be asked for. */
  static final int KEPT = 14;

  private final Band band;
  private final int hop;
  private final int sensors;
  private final double[] window;
  private final DoubleFFT_1D transform;
  private final GainEqualizer gains;

  /** A ring of snapshots, with NaN for those that there never were. */
  private final float[] samples;

  private long position;

  Spectrogram(SoundLayout layout) {
    band = layout.band();
    hop = layout.hop();
    sensors = layout.sensors();
    window = Windows.hann(band.frame());
    transform = new DoubleFFT_1D(band.frame());
    gains = new GainEqualizer(layout.searchGrid().delays().gains());
    samples = new float[(KEPT + 2) * hop * sensors];
    clear();
  }

  /** Takes snapshots up to the end of the next frame, from this position on. Returns how many. */
  int add(Snapshots run, long from) {
    int taken = Math.min(run.count(), hop - (int) (from % hop));
    System.arraycopy(run.samples(), run.first() * sensors, samples, placeOf(from), taken * sensors);
    position = from + taken;
    return taken;
  }

  private int placeOf(long snapshot) {
    return Math.floorMod(snapshot, samples.length / sensors) * sensors;
  }

  long position() {
    return position;
  }

  /** The number of the last whole frame. */
  long last() {
    return position / hop;
  }

  long oldest() {
    return last() - KEPT + 1;
  }

  /** For each bin a pair of each sensor. Null if the frame is not kept, or lacks a sample. */
  double @Nullable [][] spectrum(long frame) {
    if (frame < oldest() || frame > last()) {
      return null;
    }
    double[][] snapshots = new double[band.size()][2 * sensors];
    double[] x = new double[band.frame()];
    for (int m = 0; m < sensors; m++) {
      double mean = 0;
      for (int half = 0; half < 2; half++) {
        for (int t = half * hop, at = placeOf((frame - 2 + half) * hop) + m;
            t < (half + 1) * hop;
            t++, at += sensors) {
          x[t] = samples[at];
          mean += window[t] * (x[t] - x[0]) / hop;
        }
      }
      if (!Double.isFinite(mean)) {
        return null;
      }
      mean += x[0];
      for (int t = 0; t < x.length; t++) {
        x[t] = window[t] * (x[t] - mean);
      }
      transform.realForward(x);
      for (int k = 0; k < snapshots.length; k++) {
        snapshots[k][2 * m] = x[2 * (band.first() + k)];
        snapshots[k][2 * m + 1] = x[2 * (band.first() + k) + 1];
      }
    }
    return gains.apply(new SubbandFrame(snapshots, true)).snapshots();
  }

  /** The samples of a frame that has this pair in each bin. */
  double[] invert(double[] beam) {
    double[] x = new double[band.frame()];
    System.arraycopy(beam, 0, x, 2 * band.first(), beam.length);
    transform.realInverse(x, true);
    return x;
  }

  /** Forgets the samples, when the stream breaks off. */
  void clear() {
    Arrays.fill(samples, Float.NaN);
  }

  float[] state() {
    return samples.clone();
  }

  /** The same ring for other sensors, each given by its former number or by −1. */
  static float[] regrouped(float[] ring, int before, int[] former) {
    float[] next = new float[ring.length / before * former.length];
    for (int i = 0; i < next.length; i++) {
      int m = former[i % former.length];
      next[i] = m < 0 ? Float.NaN : ring[i / former.length * before + m];
    }
    return next;
  }

  /** A ring of another length is left out, which costs the frames that it held. */
  void restore(float[] stored, long at) {
    position = at;
    if (stored.length == samples.length) {
      Buffers.fill(samples, stored);
    }
  }
}
