package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.diagnostics.BeamOutput;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.linalg.Complex;
import java.io.IOException;

/** One beam of a {@link NarrowbandBeamformer}: its rule, and its power. */
public final class NarrowbandBeam {
  /** Noise alone lifts a chunk's power to this many times its mean once in 10⁷ chunks. */
  private static final double ALERT = 3;

  private static final double LOUD = ALERT * FalseAlarm.limit(1);

  public final Manifold manifold;
  public final WeightRule rule;
  final LastHeard heard;

  /** From the rule's weights, which are for a steering vector of unit length, to the beam's. */
  final double gain;

  private final int chunk;
  private double hopOutput;
  private double recentPower = Double.NaN;
  private boolean alerted;

  NarrowbandBeam(Manifold manifold, WeightRule rule, Adaptation pace) {
    this.manifold = manifold;
    this.rule = rule;
    heard = new LastHeard(manifold);
    chunk = pace.chunk();
    gain = 1 / Math.sqrt(energy(manifold.steering(manifold.sector().centre())));
  }

  /** The weights w of y = wᴴx. */
  public double[] weights() {
    return scaled(rule.weights(), gain);
  }

  /** The energy of this hop's whole chunks so far. */
  double hopOutput() {
    return hopOutput;
  }

  /** Whether the last chunk was far louder than usual. */
  boolean alerted() {
    return alerted;
  }

  /** What is taken off each wᴴx. */
  Complex offset() {
    return rule.offset().times(gain);
  }

  /** The power above which one output is far louder than usual. */
  double loud() {
    return Double.isNaN(recentPower) ? Double.POSITIVE_INFINITY : LOUD * recentPower;
  }

  /** An output without whatever is new in it and can be cancelled. */
  Complex guarded(Complex output, Innovation novelty, Covariance known) {
    return rule.guarded(output.times(1 / gain), novelty, known).times(gain);
  }

  /** A source that starts shows in the beam at once, even among chunks that are passed over. */
  void endChunk(double energy) {
    alerted = energy > ALERT * chunk * recentPower;
    hopOutput += energy;
  }

  /** Whether so many snapshots of this hop have been as loud as the last one. */
  boolean isCalm(int done) {
    return Math.abs(hopOutput / done - recentPower) < Covariance.RIPPLE / 2 * recentPower;
  }

  /** {@code telling} if the hop's power is fresher than the covariance. */
  void endHop(int length, boolean telling) {
    recentPower = telling ? hopOutput / length : Double.NaN;
    hopOutput = 0;
  }

  /** For a beam that joins after so many snapshots of a hop: takes them to have been as usual. */
  void catchUp(Covariance known, int done) {
    hopOutput = (done - done % chunk) * known.power(weights());
  }

  boolean isSilent() {
    return recentPower == 0;
  }

  /** After so many snapshots of a hop. */
  BeamOutput beam(int done) {
    double recent = done >= Adaptation.YOUNG ? hopOutput / (done - done % chunk) : recentPower;
    return new BeamOutput(manifold, weights(), offset(), recent, heard);
  }

  void transferPower(StateIo io) throws IOException {
    if (io.version() < 4) {
      io.skip(1); // the same, with the chunk in hand
    }
    hopOutput = io.field(hopOutput);
    alerted = io.field(alerted);
    recentPower = io.field(recentPower);
  }
}
