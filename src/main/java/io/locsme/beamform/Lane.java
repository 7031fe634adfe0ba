package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.Manifold;
import io.locsme.beamform.diagnose.Beam;
import io.locsme.beamform.diagnose.LastHeard;
import io.locsme.beamform.rule.WeightRule;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Chance;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Novelty;
import io.locsme.beamform.track.Pace;
import io.locsme.linalg.Complex;
import java.io.IOException;

/** One beam of a {@link BeamBank}: its rule, its output for the chunk in hand, and its power. */
final class Lane {
  /** Noise alone lifts a chunk's power to this many times its mean once in 10⁷ chunks. */
  private static final double ALERT = 3;

  private static final double LOUD = ALERT * Chance.limit(1);

  final Manifold manifold;
  final WeightRule rule;
  final LastHeard heard;

  /** wᴴx, and then the beam, for a steering vector of unit length. */
  final double[] chunk;

  private final double gain;
  private double hopOutput;
  private double outputBeforeChunk;
  private double recentPower = Double.NaN;
  private boolean alerted;

  Lane(Manifold manifold, WeightRule rule, Pace pace) {
    this.manifold = manifold;
    this.rule = rule;
    heard = new LastHeard(manifold);
    chunk = new double[2 * pace.chunk()];
    gain = 1 / Math.sqrt(energy(manifold.steering(manifold.sector().centre())));
  }

  /** The weights w of y = wᴴx. */
  double[] weights() {
    return scaled(rule.weights(), gain);
  }

  /** The energy of this hop's output so far. */
  double hopOutput() {
    return hopOutput;
  }

  /** Whether the last chunk was far louder than usual. */
  boolean alerted() {
    return alerted;
  }

  /** Whether the snapshot at this place of the chunk was finite, before {@link #centre}. */
  boolean isFinite(int at) {
    return Math.abs(chunk[at]) + Math.abs(chunk[at + 1]) <= Float.MAX_VALUE / gain;
  }

  /** Takes the offset off so many outputs, and returns a bit for each that is loud. */
  int centre(int start, int count) {
    Complex offset = rule.offset();
    double most = Float.MAX_VALUE / gain;
    double loud = LOUD * recentPower / (gain * gain);
    int bits = 0;
    for (int t = 0, at = start; t < count; t++, at += 2) {
      double size = Math.abs(chunk[at]) + Math.abs(chunk[at + 1]);
      boolean live = size <= most && size > 0; // silence stays silence, offsets or not
      double re = live ? chunk[at] - offset.re() : 0;
      double im = live ? chunk[at + 1] - offset.im() : 0;
      chunk[at] = re;
      chunk[at + 1] = im;
      bits |= re * re + im * im > loud ? 1 << t : 0;
    }
    return bits;
  }

  /** Takes out of one output whatever is new and can be cancelled. */
  void guard(int at, Novelty novelty, Covariance known) {
    set(chunk, at / 2, rule.guarded(entry(chunk, at / 2), novelty, known));
  }

  void emit(int start, int count, float[] beam, int to) {
    double output = hopOutput;
    for (int i = 0; i < 2 * count; i += 2) {
      double re = chunk[start + i];
      double im = chunk[start + i + 1];
      beam[to + i] = (float) (gain * re);
      beam[to + i + 1] = (float) (gain * im);
      output += gain * gain * (re * re + im * im);
    }
    hopOutput = output;
  }

  /** A source that starts shows in the beam at once, even among chunks that are passed over. */
  void endChunk() {
    alerted = hopOutput - outputBeforeChunk > ALERT * (chunk.length / 2.0) * recentPower;
    outputBeforeChunk = hopOutput;
  }

  /** {@code telling} if the hop's power is fresher than the covariance. */
  void endHop(int length, boolean telling) {
    recentPower = telling ? hopOutput / length : Double.NaN;
    hopOutput = 0;
    outputBeforeChunk = 0;
  }

  /** For a beam that joins after so many snapshots of a hop: takes them to have been as usual. */
  void catchUp(Covariance known, int done) {
    hopOutput = done * known.power(weights());
    outputBeforeChunk = hopOutput;
  }

  boolean isSilent() {
    return recentPower == 0;
  }

  /** After so many snapshots of a hop. */
  Beam beam(int done) {
    double recent = done >= Pace.YOUNG ? hopOutput / done : recentPower;
    return new Beam(manifold, weights(), rule.offset().times(gain), recent, heard);
  }

  void transferPower(StateIo io) throws IOException {
    hopOutput = io.field(hopOutput);
    outputBeforeChunk = io.field(outputBeforeChunk);
    alerted = io.field(alerted);
    recentPower = io.field(recentPower);
  }
}
