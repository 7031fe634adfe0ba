package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.diagnostics.SubbandDiagnosis;
import io.locsme.beamform.diagnostics.Suppression;
import io.locsme.beamform.filterbank.SubbandBlock;
import io.locsme.beamform.sources.FaintSource;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.Transmitter;
import io.locsme.beamform.weights.EigenspaceMvdr;
import io.locsme.beamform.weights.PowerInversion;
import io.locsme.beamform.weights.SubbandSteering;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One beam of a {@link SubbandStage}: its steering vectors, its weights, and the level of its
 * output in each sub-band.
 */
public final class SubbandBeam {
  /**
   * A block this many times as loud as the recent peak marks a change. Noise does that less than
   * once in 10⁹ blocks.
   */
  private static final double LOUD_BLOCK = 3;

  /**
   * The peak falls by this factor in each block. So a source that pulses or sweeps marks a change
   * only once.
   */
  private static final double PEAK_DECAY = 0.99;

  public record State(
      SubbandSteering.State steering,
      double[][] weights,
      double[] peaks,
      SubbandDiagnosis diagnosis,
      LastHeard.State heard,
      @Nullable Suppression suppression) {}

  private final SubbandSteering steering;

  /** A sub-band's weights are replaced, and never changed. */
  private final double[][] weights;

  private final double[] peaks;
  private final LastHeard heard = new LastHeard();
  private SubbandDiagnosis diagnosis = SubbandDiagnosis.NONE;

  /** Whether the weights are those of power inversion, which follow no source. */
  private final boolean invertsPower;

  private @Nullable Suppression suppression;

  SubbandBeam(SubbandSectors sectors, int number, boolean invertsPower) {
    this.invertsPower = invertsPower;
    steering = new SubbandSteering(sectors, number);
    weights = new double[sectors.size()][];
    Arrays.setAll(
        weights,
        k ->
            invertsPower
                ? PowerInversion.firstSensor(sectors.centre().array().sensors())
                : scaled(steering.vector(k), 1 / energy(steering.vector(k))));
    peaks = new double[sectors.size()];
  }

  /** Writes y = wᴴx for one sub-band into the beam's frame, and returns Σ|y|². */
  double apply(SubbandBlock block, int subband, float[] frame) {
    double[] w = weights[subband];
    float[] x = block.samples();
    double energy = 0;
    int at = block.first(subband) * w.length;
    int to = 2 * SubbandBlock.FRAMES * subband;
    for (int t = 0; t < SubbandBlock.FRAMES; t++, at += w.length) {
      double re = 0;
      double im = 0;
      for (int i = 0; i < w.length; i += 2) {
        re += w[i] * x[at + i] + w[i + 1] * x[at + i + 1];
        im += w[i] * x[at + i + 1] - w[i + 1] * x[at + i];
      }
      frame[to + 2 * t] = (float) re;
      frame[to + 2 * t + 1] = (float) im;
      energy += re * re + im * im;
    }
    return energy;
  }

  /** Whether a block with this energy shows that the sub-band has changed. */
  boolean isLoud(int subband, double energy) {
    return energy > LOUD_BLOCK * peaks[subband];
  }

  void notePeak(int subband, double energy) {
    peaks[subband] = Math.max(energy, PEAK_DECAY * peaks[subband]);
  }

  void update(int subband, @Nullable Covariance covariance) {
    if (covariance != null) {
      weights[subband] =
          invertsPower
              ? PowerInversion.weights(covariance)
              : EigenspaceMvdr.weights(
                  covariance, steering.vector(subband), steering.tolerance(subband));
    }
  }

  /**
   * Steers to what a survey at this position has found in the sector. If that is nothing, the beam
   * stays where its source last was.
   */
  void follow(SubbandSurvey survey, int number, long position) {
    if (invertsPower) {
      measureSuppression(survey);
      return;
    }
    List<Transmitter> wanted = survey.wanted(number);
    FaintSource spread = FaintSource.find(survey, number);
    // A faint transmitter rises into a few sub-bands' fits by chance, and those hold little of its
    // power.
    boolean isFaint =
        spread != null
            && spread.power()
                > 2 * wanted.stream().filter(survey::isClear).mapToDouble(Transmitter::power).sum();
    FaintSource faint = isFaint ? spread : null;
    if (faint != null) {
      wanted = List.of();
      steering.follow(survey, number, faint.direction());
    } else if (!wanted.isEmpty()) {
      steering.follow(survey, number, wanted);
    }
    for (int k = 0; k < weights.length; k++) {
      update(k, survey.covariance(k));
    }
    diagnosis = SubbandDiagnosis.of(survey, wanted, faint, steering, weights);
    Direction direction = diagnosis.direction();
    if (direction != null) {
      heard.note(direction, position, position);
    }
  }

  private void measureSuppression(SubbandSurvey survey) {
    Suppression sum = Suppression.NONE;
    for (int k = 0; k < weights.length; k++) {
      Covariance covariance = survey.covariance(k);
      if (covariance != null) {
        update(k, covariance);
        sum = sum.plus(Suppression.of(covariance, weights[k], Double.NaN), 1.0 / weights.length);
      }
    }
    suppression = sum;
  }

  /** As of the last survey. Null before it, and unless the weights are those of power inversion. */
  @Nullable Suppression suppression() {
    return suppression;
  }

  double[] weights(int subband) {
    return weights[subband];
  }

  SubbandDiagnosis diagnosis() {
    return diagnosis;
  }

  LastHeard heard() {
    return heard;
  }

  State state() {
    return new State(
        steering.state(), weights.clone(), peaks.clone(), diagnosis, heard.state(), suppression);
  }

  void restore(State state) {
    steering.restore(state.steering);
    Buffers.checked(state.weights, weights[0].length);
    System.arraycopy(
        state.weights, 0, weights, 0, Buffers.checked(state.weights.length, weights.length));
    Buffers.fill(peaks, state.peaks);
    diagnosis = state.diagnosis;
    heard.restore(state.heard);
    suppression = state.suppression;
  }
}
