package io.locsme.beamform.covariance;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Kernels;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Products;
import io.locsme.linalg.Scratch;
import java.io.IOException;
import java.util.Arrays;

/**
 * The sums over a hop's studied snapshots, in double precision, since the noise is what strong
 * sources leave of them. Each goes in time order, so it cannot matter how the snapshots are
 * batched.
 */
final class IntervalSums {
  private static final int BATCH = 64;

  /** Snapshots x and their outputs z = Vᴴx, a row each. Arrays take turns with one. */
  private record Batch(Panel snapshots, Panel outputs) {}

  private static final ThreadLocal<Batch> SHARED =
      ThreadLocal.withInitial(() -> new Batch(new Panel(), new Panel()));

  private final int length;
  private final double[] sum;
  private final Panel adjoint = new Panel();

  /**
   * Σ zxᵀ of the real and imaginary parts; with a probe for each sensor Σ xxᵀ, which is cheaper.
   */
  private final Panel moments = new Panel();

  private double[][] probes;
  private int outputs;
  private int count;
  private double energy;
  private double places;

  /** Rows of the batch that the moments still lack. */
  private int waiting;

  IntervalSums(double[][] probes) {
    this.probes = probes;
    length = probes[0].length;
    sum = new double[length];
    start(probes);
    aim(0, new double[0][]);
  }

  /** Starts a hop. */
  void start(double[][] next) {
    probes = next;
    moments.clear(2 * probes.length, length);
    Arrays.fill(sum, 0);
    count = 0;
    energy = 0;
    places = 0;
  }

  /**
   * Lays out the probes, so that at least so many give outputs, and after them some more vectors.
   */
  void aim(int leading, double[][] more) {
    int used = isComplete() ? leading : probes.length;
    double[][] columns = Arrays.copyOf(probes, used + more.length);
    System.arraycopy(more, 0, columns, used, more.length);
    outputs = columns.length;
    adjoint.setAdjoint(columns, length);
  }

  /** How many outputs a snapshot has. */
  int outputs() {
    return outputs;
  }

  private boolean isComplete() {
    return 2 * probes.length == length;
  }

  double[][] probes() {
    return probes;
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

  /** The mean place of the snapshots within the hop. */
  double centre() {
    return places / count;
  }

  /**
   * Makes room for a chunk, and returns the rows that its snapshots go into, from {@link #next}.
   */
  Panel snapshots() {
    if (waiting > BATCH - Adaptation.CHUNK) {
      settle();
    }
    return SHARED.get().snapshots().reshape(BATCH + Kernels.TILE_ROWS, length);
  }

  int next() {
    return waiting;
  }

  /** The outputs for so many snapshots that have been put into their rows, in the same rows. */
  Panel project(int rows) {
    Batch batch = SHARED.get();
    batch.outputs().reshape(BATCH + Kernels.TILE_ROWS, 2 * outputs);
    batch.outputs().setProduct(batch.snapshots(), adjoint, waiting, rows, length);
    return batch.outputs();
  }

  /** Counts the next row, which has this energy and this place in the hop. */
  void add(Panel snapshots, double rowEnergy, int place) {
    double[] x = snapshots.data();
    for (int i = 0, at = waiting * snapshots.width(); i < length; i++) {
      sum[i] += x[at + i];
    }
    waiting++;
    count++;
    energy += rowEnergy;
    places += place;
  }

  /** Empties the batch, so that another array may use it. */
  void settle() {
    if (waiting > 0) {
      Batch batch = SHARED.get();
      Panel left = isComplete() ? batch.snapshots() : batch.outputs();
      moments.addCrossProduct(left, batch.snapshots(), 2 * probes.length, waiting);
      waiting = 0;
    }
  }

  /** Σ x(xᴴV), by its columns. */
  double[][] products(Scratch scratch) {
    settle();
    double[] data = moments.data();
    int width = moments.width();
    double[][] columns = scratch.columns(probes.length, length);
    for (int k = 0; k < columns.length; k++) {
      for (int row = 2 * k; row < 2 * k + 2 && isComplete(); row++) {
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
    return isComplete() ? Products.times(columns, probes, scratch) : columns;
  }

  void transferMoments(StateIo io) throws IOException {
    double[][] stored = io.columns(probes, length);
    if (stored.length != probes.length) {
      start(stored);
    }
    if (io.version() < 4) {
      loadProducts(io.columns(new double[0][], length));
      return;
    }
    for (int row = 0; row < 2 * probes.length; row++) {
      int from = row * moments.width();
      double[] values =
          Arrays.copyOfRange(moments.data(), from, from + (isComplete() ? row + 1 : length));
      io.fill(values);
      System.arraycopy(values, 0, moments.data(), from, values.length);
    }
  }

  /** Earlier versions hold complex sums: Σ xzᴴ, or Σ xxᴴ on and below the diagonal. */
  private void loadProducts(double[][] columns) {
    for (int k = 0; k < columns.length; k++) {
      for (int i = isComplete() ? 2 * k : 0; i < length; i++) {
        int at = isComplete() ? i * moments.width() + 2 * k : 2 * k * moments.width() + i;
        moments.data()[at] = columns[k][i];
      }
    }
  }

  void transferTotals(StateIo io) throws IOException {
    count = io.field(count);
    energy = io.field(energy);
    places = io.version() < 4 ? count * (count - 1) / 2.0 : io.field(places);
  }
}
