package io.locsme.beamform.covariance;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.Kernels;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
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
  private record Batch(Panel snapshots, Panel outputs) {}

  private static final ThreadLocal<Batch> SHARED =
      ThreadLocal.withInitial(() -> new Batch(new Panel(), new Panel()));

  private final int length;
  private final double[] sum;
  private final Panel adjoint = new Panel();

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
    sum = new double[length];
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

  /** Σ x. */
  double[] sum() {
    return sum;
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
  Panel snapshots() {
    if (waiting > BATCH - Adaptation.CHUNK) {
      flush();
    }
    return SHARED.get().snapshots().reshape(BATCH + Kernels.TILE_ROWS, length);
  }

  int next() {
    return waiting;
  }

  /**
   * The outputs of the snapshots that have just been put into this many rows. They are in the same
   * rows of the result.
   */
  Panel project(int rows) {
    Batch batch = SHARED.get();
    batch.outputs().reshape(BATCH + Kernels.TILE_ROWS, 2 * outputs);
    batch.outputs().setProduct(batch.snapshots(), adjoint, waiting, rows, length);
    return batch.outputs();
  }

  /** Adds the next row, which has this energy and this position in the interval. */
  void add(Panel snapshots, double rowEnergy, int position) {
    double[] x = snapshots.data();
    for (int i = 0, at = waiting * snapshots.width(); i < length; i++) {
      sum[i] += x[at + i];
    }
    waiting++;
    count++;
    energy += rowEnergy;
    positions += position;
  }

  /** Empties the batch into the moments, so that another array may use it. */
  void flush() {
    if (waiting > 0) {
      Batch batch = SHARED.get();
      Panel left = isSquare() ? batch.snapshots() : batch.outputs();
      moments.addCrossProduct(left, batch.snapshots(), 2 * basis.length, waiting);
      waiting = 0;
    }
  }

  /** The columns of Σ x(xᴴV). They belong to the caller. */
  double[][] products(Scratch scratch) {
    flush();
    double[] data = moments.data();
    int width = moments.width();
    double[][] columns = (isSquare() ? scratch : Scratch.NONE).columns(basis.length, length);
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
    return isSquare() ? Products.times(columns, basis, Scratch.NONE) : columns;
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
    return new State(rows, sum.clone(), count, energy, positions);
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
    Buffers.fill(sum, state.sum);
    count = state.count;
    energy = state.energy;
    positions = state.positions;
  }
}
