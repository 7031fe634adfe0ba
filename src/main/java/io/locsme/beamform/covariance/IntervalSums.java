package io.locsme.beamform.covariance;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import io.locsme.linalg.Strips;
import java.util.Arrays;

/**
 * The sums over an update interval's sampled snapshots. They need double precision, because the
 * noise is what strong sources leave of them. Each sum goes in time order, so it cannot matter how
 * the snapshots are batched.
 */
public final class IntervalSums {
  /** This many snapshots are added to the sums together, as one matrix product. */
  private static final int BATCH = 64;

  /** The moments are stored by rows. Where they are symmetric, each row ends at the diagonal. */
  public record State(
      double[][] moments, double[] sum, int count, double energy, double positions) {}

  /**
   * Snapshots x and their outputs z = Vᴴx, a row each. The arrays of a thread take turns with one
   * batch.
   */
  private static final class Batch {
    final Strips packed = new Strips();
    final Strips outputs = new Strips();
    double[][] snapshots = new double[BATCH][0];
  }

  private static final ThreadLocal<Batch> SHARED = ThreadLocal.withInitial(Batch::new);

  private final int length;

  /** Σ x, padded to whole strips. */
  private final double[] sum;

  private final Strips adjoint = new Strips();

  /** Σ zxᵀ of the real and imaginary parts. If V is square it is Σ xxᵀ, which is cheaper. */
  private final Panel moments = new Panel();

  private double[][] basis;
  private int outputs;
  private int count;
  private double energy;
  private double positions;

  /** The rows of the batch that the moments still lack. */
  private int waiting;

  IntervalSums(double[][] basis) {
    this.basis = basis;
    length = basis[0].length;
    sum = new double[Strips.padded(length)];
    start(basis);
    setOutputs(0, new double[0][]);
  }

  /** Starts an interval, with these columns as V. */
  void start(double[][] next) {
    basis = next;
    moments.clear(2 * basis.length, length);
    Arrays.fill(sum, 0);
    count = 0;
    energy = 0;
    positions = 0;
  }

  /**
   * Makes the outputs those of at least the {@code leading} columns of V, followed by those of some
   * more vectors.
   */
  void setOutputs(int leading, double[][] more) {
    int used = isSquare() ? leading : basis.length;
    double[][] columns = Arrays.copyOf(basis, used + more.length);
    System.arraycopy(more, 0, columns, used, more.length);
    outputs = columns.length;
    adjoint.setAdjoint(columns, length);
  }

  /** How many outputs a snapshot has. */
  int outputs() {
    return outputs;
  }

  private boolean isSquare() {
    return 2 * basis.length == length;
  }

  double[][] basis() {
    return basis;
  }

  int count() {
    return count;
  }

  /** Σ x, but for the rows that are waiting. */
  double[] sum(Scratch scratch) {
    double[] exact = scratch.vector(length);
    System.arraycopy(sum, 0, exact, 0, length);
    return exact;
  }

  /** Σ ‖x‖². */
  double energy() {
    return energy;
  }

  /** The mean position of the snapshots within the interval. */
  double meanPosition() {
    return positions / count;
  }

  /**
   * Makes room for a chunk. Its snapshots go into the rows of the result, starting at {@link
   * #next}.
   */
  double[][] snapshots() {
    if (waiting > BATCH - Adaptation.CHUNK) {
      flush();
    }
    Batch batch = SHARED.get();
    if (batch.snapshots[0].length < sum.length) {
      batch.snapshots = new double[BATCH][sum.length];
    }
    return batch.snapshots;
  }

  int next() {
    return waiting;
  }

  /**
   * The outputs of the snapshots that have just been put into this many rows. They are in the same
   * rows of the result.
   */
  Strips project(int rows) {
    Batch batch = SHARED.get();
    batch.outputs.reshape(BATCH + Adaptation.CHUNK, 2 * outputs);
    batch.outputs.setProduct(batch.snapshots, adjoint, waiting, rows, length);
    return batch.outputs;
  }

  /** Adds the next row, which has this energy and this position in the interval. */
  void add(double rowEnergy, int position) {
    waiting++;
    count++;
    energy += rowEnergy;
    positions += position;
  }

  /** Empties the batch into the moments, so that another array may use it. */
  void flush() {
    if (waiting > 0) {
      Batch batch = SHARED.get();
      batch.packed.setRows(batch.snapshots, waiting, sum);
      Strips left = isSquare() ? batch.packed : batch.outputs;
      moments.addCrossProduct(left, batch.packed, 2 * basis.length, waiting);
      waiting = 0;
    }
  }

  /** The columns of Σ x(xᴴV). */
  double[][] products(Scratch scratch) {
    flush();
    double[] data = moments.data();
    int width = moments.width();
    double[][] columns = scratch.columns(basis.length, length);
    for (int k = 0; k < columns.length; k++) {
      for (int row = 2 * k; row < 2 * k + 2 && isSquare(); row++) {
        for (int i = row + 1; i < length; i++) {
          data[row * width + i] = data[i * width + row];
        }
      }
      double[] column = columns[k];
      for (int i = 0, re = 2 * k * width, im = re + width; i < length; i += 2) { // x·z*
        column[i] = data[re + i] + data[im + i + 1];
        column[i + 1] = data[re + i + 1] - data[im + i];
      }
    }
    return isSquare() ? Products.times(columns, basis, scratch) : columns;
  }

  private int rowLength(int row) {
    return isSquare() ? row + 1 : length;
  }

  State state() {
    double[][] rows = new double[2 * basis.length][];
    Arrays.setAll(
        rows,
        row ->
            Arrays.copyOfRange(
                moments.data(), row * moments.width(), row * moments.width() + rowLength(row)));
    return new State(rows, sum(Scratch.NONE), count, energy, positions);
  }

  void restore(State state, double[][] storedBasis) {
    start(Buffers.checked(storedBasis, length));
    for (int row = Buffers.checked(state.moments.length, 2 * basis.length) - 1; row >= 0; row--) {
      System.arraycopy(
          state.moments[row],
          0,
          moments.data(),
          row * moments.width(),
          Buffers.checked(state.moments[row].length, rowLength(row)));
    }
    System.arraycopy(state.sum, 0, sum, 0, Buffers.checked(state.sum.length, length));
    count = state.count;
    energy = state.energy;
    positions = state.positions;
  }
}
