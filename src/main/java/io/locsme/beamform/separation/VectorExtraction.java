package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.ExtractionParameters.EXTRACTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Online independent vector extraction by an auxiliary function (Scheibler and Ono, "Independent
 * vector analysis with more microphones than sources", 2019), held to a direction. C is a bin's
 * covariance, and V the same with each frame divided by the wanted source's activity. So V is
 * nearly the interference alone. For a stationary source V is C, and this is a diagonally loaded
 * MVDR beamformer.
 */
public final class VectorExtraction implements SubbandWeights {

  /** {@code weighted} is V, as a {@link PackedHermitian} for each bin. */
  public record State(
      double[][] weighted,
      double[][] weights,
      double[] look,
      SourceActivity.State activity,
      double echoes,
      long frames)
      implements SubbandWeights.State {}

  private final Delays delays;
  private final Band band;
  private final int sensors;

  private final double loading;
  private final SubbandCovariances covariances;
  private final double[][] weighted;
  private final double[][] weights;
  private final LookDirection look;
  private final SourceActivity activity;
  private final double[] workspace;
  private double echoes;
  private long frames;

  /** C must have had each frame before this learns from it. */
  public VectorExtraction(Delays delays, Band band, Tuning tuning, SubbandCovariances covariances) {
    this.delays = delays;
    this.band = band;
    sensors = delays.sensors();

    loading = Math.max(1e-9, tuning.get("loading", 3e-4));
    this.covariances = covariances;
    weighted = new double[band.size()][sensors * sensors];
    look = new LookDirection(delays, band);
    weights = new double[band.size()][];
    Arrays.setAll(weights, k -> scaled(look.vector(k), 1.0 / sensors));
    activity = new SourceActivity(band.size());
    workspace = new double[sensors * sensors];
  }

  /** The share of its vector by which a source may be off. */
  public static double mismatch(Delays delays, double frequency, double echoes) {
    return EXTRACTION.sensorError()
        + Math.max(EXTRACTION.pointingError(), EXTRACTION.echoMargin() * echoes)
            * delays.spread(frequency);
  }

  @Override
  public void apply(double[][] snapshots, double[] beam, boolean learns) {
    for (int k = 0; k < snapshots.length; k++) {
      ComplexVectors.set(beam, k, dot(weights[k], snapshots[k]));
    }
  }

  @Override
  public void learn(double[][] snapshots, double[] beam, double[] others, boolean crowded) {
    double step = covariances.step(++frames);
    double[] rest = new double[snapshots.length];
    double[] shares = new double[snapshots.length];
    for (int k = 0; k < snapshots.length; k++) {
      rest[k] = look.rest(k, snapshots[k]);
      shares[k] = covariances.weight(k, step);
    }
    double[] loud = activity.next(beam, rest, shares, step);
    double least = crowded ? EXTRACTION.leastActivity() : 0;
    for (int k = 0; k < snapshots.length; k++) {
      double weight = shares[k] * others[k] / (loud[k] + least);
      PackedHermitian.blend(weighted[k], 1 - step, weight, snapshots[k]); // V
      if ((frames + k) % (frames < EXTRACTION.settledFrames() ? 4 : 8) == 0) {
        limit(k, least);
        update(k);
      }
    }
  }

  /** What V had before the activity got a floor may weigh far more than any frame can now. */
  private void limit(int bin, double leastActivity) {
    double excess =
        leastActivity
            * PackedHermitian.trace(weighted[bin])
            / PackedHermitian.trace(covariances.of(bin));
    if (excess > 1) {
      ComplexVectors.scale(weighted[bin], 1 / excess);
    }
  }

  /**
   * V starts as C, which gives a loaded MVDR, and counts as a few frames, so it is soon replaced.
   */
  @Override
  public void join() {
    frames = Math.min(covariances.frames(), EXTRACTION.headStart());
    for (int k = 0; k < weights.length; k++) {
      System.arraycopy(covariances.of(k), 0, weighted[k], 0, weighted[k].length);
      weights[k] = scaled(look.vector(k), 1.0 / sensors);
      update(k);
      activity.expectRest(k, look.rest(k, covariances));
    }
  }

  private void update(int bin) {
    double[] w = weights[bin];
    double[] a = look.vector(bin);
    double[] h = new double[2 * sensors];
    PackedHermitian.times(weighted[bin], w, h);
    double weightedOutput = realDot(w, h);
    PackedHermitian.times(covariances.of(bin), w, h);
    double output = realDot(w, h);
    double level = PackedHermitian.trace(weighted[bin]) / sensors;
    if (!(output > 1e-150 && level > 1e-150)) {
      return;
    }
    // h = ¼·Cw/(wᴴCw) + ¾·a is the talker's own vector, echoes included; scaled to aᴴh = M.
    h = scaled(h, (1 - EXTRACTION.anchor()) / output);
    addScaled(h, EXTRACTION.anchor(), a);
    Complex along = dot(a, h);
    h = scaled(h, along.conjugate().times(sensors / along.power()));
    // w = (V + δI)⁻¹h, scaled to wᴴh = 1. A steady source is in V, so δ guards it.
    double age = frames / EXTRACTION.startFrames();
    double gain = activity.isSteady(bin) ? sensors : Math.min(sensors, EXTRACTION.speechGain());
    double guard = gain * activity.steadiness(bin) * mismatch(delays, band.frequency(bin), echoes);
    double delta = (loading + 1 / (1 + age * age)) * level + guard * weightedOutput;
    double[] next = scaled(h, level);
    PackedHermitian.solve(weighted[bin], delta, next, workspace);
    next = scaled(next, 1 / realDot(h, next));
    if (Double.isFinite(energy(next))) {
      weights[bin] = next;
      PackedHermitian.times(covariances.of(bin), next, h);
      activity.expect(bin, realDot(next, h));
    }
  }

  @Override
  public void steer(Direction direction, double misfit) {
    echoes = misfit;
    look.steer(direction);
  }

  @Override
  public boolean isSteady() {
    return IntStream.range(0, weights.length).filter(activity::isSteady).count()
        > EXTRACTION.steadyBins() * weights.length;
  }

  @Override
  public double[] weights(int bin) {
    return weights[bin];
  }

  @Override
  public State state() {
    return new State(
        Buffers.copy(weighted),
        Buffers.copy(weights),
        look.state(),
        activity.state(),
        echoes,
        frames);
  }

  @Override
  public void restore(SubbandWeights.State stored) {
    State state = (State) stored;
    Buffers.fill(weighted, state.weighted);
    Buffers.fill(weights, state.weights);
    look.restore(state.look);
    activity.restore(state.activity);
    echoes = state.echoes;
    frames = state.frames;
  }
}
