package io.locsme.beamform.covariance;

import static io.locsme.beamform.covariance.MotionParameters.MOTION;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Detects what the covariance does not hold, such as a source that switches on. Every snapshot
 * passes through one filter that blocks all known sources, like a row of a sidelobe canceller's
 * blocking matrix. A snapshot is examined in full only if that filter's output is large, or if it
 * is sampled anyway.
 */
public final class ChangeDetector {

  public record State(
      double[][] directions, double outputEnergy, int innovations, int innovationsBeforeChunk) {}

  /** Orthonormal directions of the innovations since the last quiet chunk. */
  private final List<double[]> directions = new ArrayList<>();

  private double[] filter;
  private Complex offset = Complex.ZERO;
  private double[][] blocked = {};
  private double[][] tracks = {};
  private double usualPower;
  private double toleratedPower;
  private double threshold = Double.POSITIVE_INFINITY;
  private double residualThreshold = Double.POSITIVE_INFINITY;
  private double noise;
  private double outputEnergy;
  private int innovations;
  private int innovationsBeforeChunk;

  ChangeDetector(int sensors) {
    filter = new double[2 * sensors];
  }

  /** The weights of the blocking filter. */
  public double[] filter() {
    return filter;
  }

  /** The filter's output for the snapshots' mean. */
  public Complex offset() {
    return offset;
  }

  /** The power above which an output is more than noise. */
  public double threshold() {
    return threshold;
  }

  /**
   * Scales an output that is over the threshold down to it, so that one impulse raises no alarm.
   */
  public Complex clipped(Complex output) {
    return output.times(Math.sqrt(threshold / output.power()));
  }

  /** Takes the energy of a chunk's outputs. */
  public void addEnergy(double energy) {
    outputEnergy += energy;
  }

  /**
   * Makes the filter from a chirp, which receives all directions alike and changes with each
   * update. The filter blocks the tracks of moving sources too, if enough dimensions are left.
   *
   * @param armed false while the covariance is too rough to test against
   * @param expectedRise the factor by which moving sources may raise the output all the same
   */
  void prepare(
      Covariance known,
      List<double[]> moves,
      double[] mean,
      long update,
      boolean armed,
      double expectedRise) {
    double[][] basis = Arrays.copyOf(known.eigenvectors(), known.sources() + moves.size());
    int count = known.sources();
    for (int k = 0; k < moves.size() && canBlock(known, moves.size()); k++) {
      count = Bases.append(basis, count, known.levels().whiten(moves.get(k)));
    }
    blocked = Arrays.copyOf(basis, count);
    tracks = Arrays.copyOfRange(blocked, known.sources(), blocked.length);

    int sensors = known.sensors();
    double step = (1 + update % sensors * Math.sqrt(2)) / sensors;
    double[] chirp = new double[2 * sensors];
    double turns = 0;
    for (int m = 0; m != sensors; m++) {
      turns += m * step;
      Phasors.put(turns, chirp, 2 * m);
    }
    filter = known.levels().whiten(Bases.orthogonalize(blocked, count, chirp));
    offset = dot(filter, mean);

    usualPower = Math.max(known.power(filter), known.noisePower(filter));
    toleratedPower = expectedRise * MOTION.noiseMargin() * usualPower;
    threshold = armed ? toleratedPower * FalseAlarm.threshold(1) : Double.POSITIVE_INFINITY;
    residualThreshold =
        armed
            ? expectedRise * MOTION.noiseMargin() * FalseAlarm.threshold(known.noiseDimensions())
            : Double.POSITIVE_INFINITY;
    noise = Math.max(known.noise(), known.powerBeyond(known.sources()) / known.noiseDimensions());
  }

  /** Whether blocking this many tracks leaves more than as many dimensions to detect changes in. */
  static boolean canBlock(Covariance known, int tracks) {
    return known.noiseDimensions() > 2 * tracks;
  }

  /** The blocked tracks: whitened, orthonormal, and outside the signal subspace. */
  double[][] tracks() {
    return tracks;
  }

  /**
   * Whether this energy of a snapshot, outside the sources and their tracks, is more than noise.
   */
  boolean isUnexplained(double residual) {
    return residual > residualThreshold * noise;
  }

  /** Takes such a snapshot, whitened, and scales it down in place if it is an outlier. */
  Innovation examine(Covariance known, double[] x) {
    double distance = 0; // xᴴR⁻¹x, within the signal subspace
    for (int k = 0; k < known.sources(); k++) {
      distance += dotPower(known.eigenvectors()[k], x) / known.eigenvalues()[k];
    }
    double[] residual = scale(Bases.beyond(blocked, blocked.length, x), 1 / Math.sqrt(noise));

    boolean first = directions.isEmpty();
    double[] unseen = Bases.beyond(directions, residual);
    // One dimension stays free, or an overload would pass for a few new sources.
    int most = Math.min(Innovation.MOST_DIRECTIONS, known.noiseDimensions() - 1);
    if (energy(unseen) > residualThreshold) {
      if (directions.size() < most) {
        directions.add(unit(unseen));
      }
      // An outlier counts for no more than noise can. A pulse's next snapshots count in full.
      scale(x, Math.sqrt(residualThreshold / MOTION.noiseMargin() / (energy(unseen) + distance)));
    }
    innovations++;
    return new Innovation(
        coordinates(directions.toArray(double[][]::new), residual), residual, first);
  }

  /** Whether something new has lasted, and has been seen often enough to be learnt. */
  boolean isAbrupt() {
    return innovations >= Adaptation.CHUNK / 2;
  }

  /** Ends a chunk, and says whether it held an innovation. */
  boolean endChunk() {
    if (innovations == innovationsBeforeChunk && innovations > 0) {
      forgetInnovations();
    }
    innovationsBeforeChunk = innovations;
    return innovations > 0;
  }

  /** Whether this many outputs together have significantly more energy than is tolerated. */
  boolean isAlarmed(int length, double oversampling) {
    return outputEnergy > toleratedPower * length
        && Double.isFinite(threshold)
        && outputEnergy > toleratedPower * length * relativeThreshold(length, oversampling);
  }

  /** Whether they have no more energy than the covariance predicts. */
  boolean isCalm(int length, double oversampling) {
    return innovations == 0
        && Double.isFinite(threshold)
        && outputEnergy < usualPower * length * relativeThreshold(length, oversampling);
  }

  private static double relativeThreshold(int length, double oversampling) {
    return FalseAlarm.relativeThreshold(Math.max(1, length / oversampling));
  }

  void endInterval() {
    outputEnergy = 0;
    forgetInnovations();
  }

  private void forgetInnovations() {
    directions.clear();
    innovations = 0;
    innovationsBeforeChunk = 0;
  }

  State state() {
    return new State(
        directions.toArray(double[][]::new), outputEnergy, innovations, innovationsBeforeChunk);
  }

  void restore(State state) {
    directions.addAll(Arrays.asList(Buffers.checked(state.directions, filter.length)));
    outputEnergy = state.outputEnergy;
    innovations = state.innovations;
    innovationsBeforeChunk = state.innovationsBeforeChunk;
  }
}
