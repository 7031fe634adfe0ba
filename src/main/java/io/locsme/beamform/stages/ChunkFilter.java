package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.dot;

import io.locsme.beamform.covariance.ChangeDetector;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.FilterPair;
import java.io.IOException;

/**
 * Applies the lookout's filter, which is number 0, and then each beam's weights, two at a time. It
 * holds their outputs for the chunk in hand.
 */
final class ChunkFilter {
  private final NarrowbandBeam[] lanes;
  private final CovarianceTracker tracker;
  private final int chunk;
  private final double[] snapshot;
  private final FilterPair[] pairs;
  private final boolean adapts;

  ChunkFilter(NarrowbandBeam[] lanes, CovarianceTracker tracker, int chunk) {
    this.lanes = lanes;
    this.tracker = tracker;
    this.chunk = chunk;
    adapts = lanes[0].rule.adaptsEachSnapshot();
    snapshot = new double[tracker.mean().length];
    pairs = new FilterPair[lanes.length / 2 + 1];
    for (int p = 0; p < pairs.length; p++) {
      pairs[p] = new FilterPair(snapshot.length, chunk);
    }
  }

  /** Goes on with the chunk for other beams, each with its former number, or −1 if it is new. */
  ChunkFilter forOther(NarrowbandBeam[] others, int[] former) {
    ChunkFilter next = new ChunkFilter(others, tracker, chunk);
    next.setOutputs(0, outputs(0));
    for (int b = 0; b < former.length; b++) {
      if (former[b] >= 0) {
        next.setOutputs(b + 1, outputs(former[b] + 1));
      }
    }
    return next;
  }

  /** Takes up the weights. */
  void aim() {
    ChangeDetector lookout = tracker.lookout();
    pairs[0].set(0, lookout.filter(), lookout.offset(), lookout.limit());
    for (int filter = 1; filter < 2 * pairs.length; filter++) {
      NarrowbandBeam lane = lanes[Math.min(filter, lanes.length) - 1];
      pairs[filter / 2].set(filter % 2, lane.weights(), lane.offset(), lane.loud());
    }
  }

  /**
   * Filters so many snapshots from number {@code first}, in a chunk of which so many are done.
   * Returns a bit for each that is odd, or loud in a beam.
   */
  int apply(float[] samples, int first, int count, int done) {
    for (int t = 0; adapts && t < count; t++) {
      adapt(samples, first + t, done + t);
    }
    int picked = 0;
    for (FilterPair pair : pairs) {
      if (!adapts) {
        pair.apply(samples, first, count, done);
      }
      pair.screen(done, count);
      picked |= pair.loud(0) | pair.loud(1);
    }
    for (int odd = pairs[0].loud(0); odd != 0; odd &= odd - 1) {
      int number = done + Integer.numberOfTrailingZeros(odd);
      pairs[0].setOutput(0, number, tracker.lookout().clipped(pairs[0].output(0, number)));
    }
    return picked;
  }

  private void adapt(float[] samples, int index, int number) {
    boolean live = ComplexVectors.load(samples, index, snapshot);
    set(0, number, dot(tracker.lookout().filter(), snapshot));
    Covariance covariance = tracker.covariance();
    for (int b = 0; b < lanes.length; b++) {
      set(b + 1, number, dot(lanes[b].rule.weights(), snapshot).times(lanes[b].gain));
      if (live) {
        lanes[b].rule.adapt(snapshot, covariance == null ? 0 : covariance.noise());
      }
    }
  }

  /** How many of the snapshots that were filtered last were not finite. */
  int invalid() {
    return pairs[0].invalid(1);
  }

  /** Takes out of the chunk's outputs with this number whatever is new and can be cancelled. */
  void guard(int number, Innovation novelty, Covariance known) {
    for (int b = 0; b < lanes.length; b++) {
      set(b + 1, number, lanes[b].guarded(get(b + 1, number), novelty, known));
    }
  }

  /** Copies so many of the chunk's outputs to each beam's sample {@code to}. */
  void emit(int from, int count, float[][] beams, int to) {
    for (int filter = 1; filter <= lanes.length; filter++) {
      pairs[filter >> 1].copy(filter & 1, from, count, beams[filter - 1], 2 * to);
    }
  }

  /** Tells each of its energy in the chunk. */
  void endChunk() {
    for (FilterPair pair : pairs) {
      pair.endChunk();
    }
    tracker.lookout().hear(pairs[0].energy(0));
    for (int filter = 1; filter <= lanes.length; filter++) {
      lanes[filter - 1].endChunk(pairs[filter >> 1].energy(filter & 1));
    }
  }

  /** The chunk's outputs of a filter, as {@code re, im} pairs. */
  double[] outputs(int filter) {
    double[] outputs = new double[2 * chunk];
    for (int number = 0; number < chunk; number++) {
      ComplexVectors.set(outputs, number, get(filter, number));
    }
    return outputs;
  }

  private void setOutputs(int filter, double[] outputs) {
    for (int number = 0; number < chunk; number++) {
      set(filter, number, ComplexVectors.entry(outputs, number));
    }
  }

  private Complex get(int filter, int number) {
    return pairs[filter / 2].output(filter % 2, number);
  }

  private void set(int filter, int number, Complex value) {
    pairs[filter / 2].setOutput(filter % 2, number, value);
  }

  /** The outputs of a chunk of which so many are done. */
  void transfer(StateIo io, int done) throws IOException {
    for (int filter = 0; filter <= lanes.length; filter++) {
      for (int number = 0; number < done; number++) {
        float[] parts = {(float) get(filter, number).re(), (float) get(filter, number).im()};
        io.fill(parts);
        set(filter, number, new Complex(parts[0], parts[1]));
      }
    }
  }

  /** Versions 2 and 3 hold whole chunks: the beams', before their gain, and then the lookout's. */
  void loadEarlier(StateIo io) throws IOException {
    double[] stored = new double[2 * chunk];
    for (int b = 0; b < lanes.length; b++) {
      io.fill(stored);
      setOutputs(b + 1, ComplexVectors.scale(stored, lanes[b].gain));
    }
    io.fill(stored);
    setOutputs(0, stored);
  }
}
