package io.locsme.beamform.condition;

import static io.locsme.beamform.condition.DereverberationParameters.DEREVERBERATION;

import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexRow;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.NormalEquations;
import java.util.Arrays;
import java.util.Collections;

/**
 * Online weighted prediction error (Nakatani, Yoshioka, Kinoshita, Miyoshi and Juang, "Speech
 * dereverberation based on variance-normalized delayed linear prediction", 2010). In each bin, with
 * x the sensors' frame and u some of their earlier frames:
 *
 * <pre>
 * y = x − Gu        G = Σxuᴴ/λ · (Σuuᴴ/λ + δI)⁻¹        λ = the power of y
 * </pre>
 *
 * <p>It is linear and sees no later frame, so the sensors keep their phases and nothing lags.
 */
public final class Dereverberation {
  /** Frames are kept in single precision, times this, so that no frame's sum overflows. */
  private static final double SCALE = 0x1p-16;

  /** Keeps the weight of a frame that is all but silent within single precision. */
  private static final double LARGEST_WEIGHT = 1e37;

  /** The rows of {@code past}, {@code sums} and {@code predictor} are flattened. */
  public record State(
      PredictorShape shape,
      float[] past,
      float[] sums,
      float[] predictor,
      double[] levels,
      PredictionGate.State gate,
      long frames) {}

  private final PredictorShape shape;

  /** A row for each sensor of the latest frame, then of the one before, and so on. */
  private final ComplexRow[] past;

  private final NormalEquations equations;
  private final PredictionGate gate;

  /** Each bin's recent energy, scaled. */
  private final double[] levels;

  /** G, row after row. */
  private ComplexRow[] predictor;

  private long frames;

  public Dereverberation(PredictorShape shape) {
    this.shape = shape;
    past = ComplexRow.many((shape.reach() + 1) * shape.sensors(), shape.bins());
    equations = new NormalEquations(shape.inputs(), shape.sensors(), shape.bins());
    gate = new PredictionGate(shape.bins(), shape.speechOnly());
    levels = new double[shape.bins()];
    predictor = ComplexRow.many(shape.sensors() * shape.inputs(), shape.bins());
  }

  public PredictorShape shape() {
    return shape;
  }

  /** Another with the same predictor, which has had no frames. */
  Dereverberation withSamePredictor() {
    Dereverberation other = new Dereverberation(shape);
    other.predictor = predictor;
    other.gate.restore(gate.state());
    return other;
  }

  /** Takes the late echoes out of a frame, in place. Then it learns, if the frame is whole. */
  public void apply(SubbandFrame frame) {
    double[][] x = frame.snapshots();
    boolean sounds = remember(x);
    ComplexRow[] v = new ComplexRow[shape.inputs() + shape.sensors()]; // u, and then x
    for (int tap = 0; tap <= shape.taps(); tap++) {
      int lag = tap < shape.taps() ? shape.delay() + tap * shape.stride() : 0;
      System.arraycopy(earlier(lag), 0, v, tap * shape.sensors(), shape.sensors());
    }
    if (sounds) { // digital silence stays silent
      double[] left = subtractPrediction(v, x);
      if (frame.whole()) {
        learn(v, left);
      }
    }
  }

  private ComplexRow[] earlier(int lag) {
    return Arrays.copyOfRange(past, lag * shape.sensors(), (lag + 1) * shape.sensors());
  }

  /** Moves the delay line on. Returns whether the frame holds anything. */
  private boolean remember(double[][] x) {
    Collections.rotate(Arrays.asList(past), shape.sensors());
    boolean sounds = false;
    for (int k = 0; k < levels.length; k++) {
      for (int m = 0; m < shape.sensors(); m++) {
        past[m].re()[k] = (float) (SCALE * x[k][2 * m]);
        past[m].im()[k] = (float) (SCALE * x[k][2 * m + 1]);
      }
      double energy = SCALE * SCALE * ComplexVectors.energy(x[k]);
      levels[k] += (energy - levels[k]) / DEREVERBERATION.levelFrames();
      sounds |= energy > 0;
    }
    return sounds;
  }

  /**
   * x ← x − Gu, as far as the gate is open. Returns the energy of all of that in each bin, scaled.
   */
  private double[] subtractPrediction(ComplexRow[] u, double[][] x) {
    double[] left = new double[levels.length];
    for (int m = 0; m < shape.sensors(); m++) {
      ComplexRow echoes = new ComplexRow(levels.length);
      for (int j = 0; j < shape.inputs(); j++) {
        echoes.addProduct(1, predictor[m * shape.inputs() + j], u[j]);
      }
      for (int k = 0; k < levels.length; k++) {
        boolean finite = Float.isFinite(echoes.re()[k] + echoes.im()[k]);
        double re = finite ? echoes.re()[k] : 0;
        double im = finite ? echoes.im()[k] : 0;
        left[k] += new Complex(SCALE * x[k][2 * m] - re, SCALE * x[k][2 * m + 1] - im).power();
        x[k][2 * m] -= gate.gain(k) * re / SCALE;
        x[k][2 * m + 1] -= gate.gain(k) * im / SCALE;
      }
    }
    return left;
  }

  private void learn(ComplexRow[] v, double[] left) {
    if (++frames % shape.stride() == 0) { // the frames between overlap these by more than half
      float[] weights = weights(left);
      ComplexRow[] weighted = ComplexRow.many(v.length, levels.length);
      for (int i = 0; i < v.length; i++) {
        weighted[i].set(v[i], weights);
      }
      equations.add(weighted);
      gate.add(earlier(0), earlier(Math.min(shape.reach(), 4 * shape.stride())), left);
    }
    if (frames % DEREVERBERATION.interval() == 0) {
      equations.forget((float) (1 - DEREVERBERATION.interval() / DEREVERBERATION.memory()));
      // With fewer frames than inputs the fit is mostly chance, so it is loaded far more.
      double young = (double) shape.inputs() / frames;
      predictor = equations.solve(DEREVERBERATION.loading() + young * young * young * young);
      gate.endInterval();
    }
  }

  /** 1/√λ for each bin. Its neighbours count half, which steadies the power of few sensors. */
  private float[] weights(double[] energies) {
    int last = levels.length - 1;
    float[] weights = new float[levels.length];
    for (int k = 0; k <= last; k++) {
      double beside = energies[Math.max(0, k - 1)] + energies[Math.min(last, k + 1)];
      double power = energies[k] + beside / 2 + DEREVERBERATION.powerFloor() * levels[k];
      weights[k] = (float) Math.min(LARGEST_WEIGHT, 1 / Math.sqrt(power));
    }
    return weights;
  }

  public State state() {
    return new State(
        shape,
        ComplexRow.flattened(past),
        equations.state(),
        ComplexRow.flattened(predictor),
        levels.clone(),
        gate.state(),
        frames);
  }

  /** A state of another shape is left, so the predictor is learnt afresh. */
  public void restore(State state) {
    if (state.shape.equals(shape)) {
      ComplexRow.fill(past, state.past);
      equations.restore(state.sums);
      ComplexRow.fill(predictor, state.predictor);
      Buffers.fill(levels, state.levels);
      gate.restore(state.gate);
      frames = state.frames;
    }
  }
}
