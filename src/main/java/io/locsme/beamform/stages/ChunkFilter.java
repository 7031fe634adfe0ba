package io.locsme.beamform.stages;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.FilterPair;
import java.util.Arrays;

/**
 * Applies several filters to a chunk of snapshots, two at a time, and holds their outputs. Number 0
 * is the change detector's.
 */
final class ChunkFilter {
  static final int DETECTOR = 0;

  private final int filters;
  private final int chunk;
  private final FilterPair[] pairs;

  ChunkFilter(int filters, int sensors, int chunk) {
    this.filters = filters;
    this.chunk = chunk;
    pairs = new FilterPair[(filters + 1) / 2];
    Arrays.setAll(pairs, p -> new FilterPair(2 * sensors, chunk));
  }

  /** Makes the detector give wᴴx − offset. An output is loud if its power is over the threshold. */
  void setDetector(double[] w, Complex offset, double threshold) {
    pairs[0].set(DETECTOR, w, offset, threshold);
  }

  /**
   * Makes another filter give wᴴx − offset. The last one also fills the spare place of its pair,
   * since an empty place would force the slow path.
   */
  void setFilter(int filter, double[] w, Complex offset) {
    int end = filter + 1 < filters ? filter + 1 : 2 * pairs.length;
    for (int place = filter; place < end; place++) {
      pairs[place / 2].set(place % 2, w, offset, Double.POSITIVE_INFINITY);
    }
  }

  /**
   * Works out wᴴx for {@code count} snapshots from number {@code first}, in a chunk of which {@code
   * done} are done.
   */
  void apply(float[] samples, int first, int count, int done) {
    for (FilterPair pair : pairs) {
      pair.apply(samples, first, count, done);
    }
  }

  /**
   * Takes the offsets off those outputs. Returns a bit for each snapshot that is loud in the
   * detector.
   */
  int screen(int count, int done) {
    for (FilterPair pair : pairs) {
      pair.screen(done, count);
    }
    return pairs[0].loud(DETECTOR);
  }

  /** How many of those snapshots were not finite. */
  int invalid() {
    return pairs[0].invalid(1);
  }

  Complex output(int filter, int number) {
    return pairs[filter / 2].output(filter % 2, number);
  }

  void setOutput(int filter, int number, Complex value) {
    pairs[filter / 2].setOutput(filter % 2, number, value);
  }

  /** Copies {@code count} outputs from number {@code from}, to the target's sample {@code to}. */
  void copy(int filter, int from, int count, float[] target, int to) {
    pairs[filter >> 1].copy(filter & 1, from, count, target, 2 * to);
  }

  /** Must come before {@link #energy}. */
  void endChunk() {
    for (FilterPair pair : pairs) {
      pair.endChunk();
    }
  }

  double energy(int filter) {
    return pairs[filter >> 1].energy(filter & 1);
  }

  /** A filter's outputs for the whole chunk, as {@code re, im} pairs in this array. */
  double[] outputs(int filter, double[] outputs) {
    for (int number = 0; number < chunk; number++) {
      ComplexVectors.set(outputs, number, output(filter, number));
    }
    return outputs;
  }

  /** Goes on with the outputs that another has for one of its filters. */
  void takeOver(int filter, ChunkFilter other, int its) {
    for (int number = 0; number < chunk; number++) {
      setOutput(filter, number, other.output(its, number));
    }
  }

  /** The first {@code done} outputs of each filter. */
  float[] state(int done) {
    float[] outputs = new float[2 * done * filters];
    for (int filter = 0; filter < filters; filter++) {
      copy(filter, 0, done, outputs, filter * done);
    }
    return outputs;
  }

  void restore(float[] outputs, int done) {
    for (int i = 0; i < Buffers.checked(outputs.length, 2 * done * filters) / 2; i++) {
      setOutput(i / done, i % done, new Complex(outputs[2 * i], outputs[2 * i + 1]));
    }
  }
}
