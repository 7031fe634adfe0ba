package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.array.Direction;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the sample at which an arrival starts or ends: the point at which its beam is best split
 * into two parts of different variance, by Akaike's criterion (Maeda, 1985).
 */
record OnsetPicker(
    SoundLayout layout, Spectrogram spectrogram, Background background, RecentFrames recent) {
  /** The frames on each side of the one that seems to be the first, or the last. */
  static final int REACH = 2;

  /** The onset, which seems to lie in one of these frames. */
  long onset(long first, long last, Direction direction) {
    return pick(first - REACH, last + REACH, direction, true, layout.startOf(first));
  }

  /** The end, which seems to lie in one of these frames. */
  long end(long first, long last, Direction direction) {
    return pick(first - REACH, last + REACH, direction, false, layout.startOf(last + 1));
  }

  private long pick(long first, long last, Direction direction, boolean rises, long otherwise) {
    List<Frame> frames = recent.between(first, last);
    if (frames.size() <= REACH + 1
        || frames.get(frames.size() - 1).number - frames.get(0).number >= frames.size()) {
      return otherwise;
    }
    double[] beam = beam(frames, layout.advances(direction));
    double floor = DETECTION.onsetFloor() * Arrays.stream(beam).map(y -> y * y).max().orElseThrow();
    double total = Arrays.stream(beam).map(y -> y * y + floor).sum();
    double least = Double.POSITIVE_INFINITY;
    long best = otherwise;
    double sum = 0;
    for (int t = 1; t < beam.length; t++) {
      sum += beam[t - 1] * beam[t - 1] + floor;
      double before = sum / t;
      double after = (total - sum) / (beam.length - t);
      double criterion = t * StrictMath.log(before) + (beam.length - t) * StrictMath.log(after);
      if (criterion < least && after > before == rises) {
        least = criterion;
        best = (frames.get(0).number - 1) * layout.hop() + t;
      }
    }
    return best;
  }

  /**
   * The whitened beam from the first frame's centre to the last one's, where the windows add up to
   * 1. Each bin has its Wiener gain, so those that hold only noise are left out.
   */
  private double[] beam(List<Frame> frames, double[] advances) {
    int bins = layout.band().size();
    double[][] spectra = new double[frames.size()][2 * bins];
    for (int k = 0; k < bins; k++) {
      double[] wave = ComplexVectors.unit(background.whitener().wave(k, advances));
      Complex[] outputs = new Complex[frames.size()];
      double power = 0;
      for (int j = 0; j < outputs.length; j++) {
        outputs[j] = dot(wave, frames.get(j).whitened[k]);
        power += outputs[j].power() / outputs.length;
      }
      for (int j = 0; j < outputs.length; j++) {
        ComplexVectors.set(
            spectra[j], k, outputs[j].times(1 - FalseAlarm.shrinkage(background.level(), power)));
      }
    }
    int hop = layout.hop();
    double[] beam = new double[(frames.size() + 1) * hop];
    for (int j = 0; j < spectra.length; j++) {
      double[] part = spectrogram.invert(spectra[j]);
      for (int t = 0; t < part.length; t++) {
        beam[j * hop + t] += part[t];
      }
    }
    return Arrays.copyOfRange(beam, hop, beam.length - hop);
  }
}
