package io.locsme.beamform.weights;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** The full sample covariance (18), kept as its lower triangle and solved with EJML. */
final class SampleCovariance {
  private final int sensors;
  private final double memory;
  private final double[] lower;
  private double count;

  SampleCovariance(int sensors, double memory) {
    this.sensors = sensors;
    this.memory = memory;
    this.lower = new double[sensors * (sensors + 1)];
  }

  double count() {
    return count;
  }

  void add(double[] x) {
    count = Math.min(count + 1, memory);
    double gain = 1 / count;
    int at = 0;
    for (int row = 0; row < x.length; row += 2) {
      for (int column = 0; column <= row; column += 2, at += 2) {
        lower[at] += gain * (x[row] * x[column] + x[row + 1] * x[column + 1] - lower[at]);
        lower[at + 1] += gain * (x[row + 1] * x[column] - x[row] * x[column + 1] - lower[at + 1]);
      }
    }
  }

  double trace() {
    double sum = 0;
    for (int row = 0; row < sensors; row++) {
      sum += lower[row * (row + 3)];
    }
    return sum;
  }

  /** tr(R²). */
  double squaredNorm() {
    double sum = 2 * energy(lower);
    for (int row = 0; row < sensors; row++) {
      sum -= lower[row * (row + 3)] * lower[row * (row + 3)];
    }
    return sum;
  }

  /** A multiple of (scale·R + loading·I)⁻¹a. */
  double[] solve(double scale, double loading, double[] a) {
    double level = scale * trace() + loading;
    ZMatrixRMaj matrix = new ZMatrixRMaj(sensors, sensors);
    int at = 0;
    for (int row = 0; row < sensors; row++) {
      for (int column = 0; column < row; column++, at += 2) {
        matrix.set(row, column, scale * lower[at] / level, scale * lower[at + 1] / level);
        matrix.set(column, row, scale * lower[at] / level, -scale * lower[at + 1] / level);
      }
      matrix.set(row, row, (scale * lower[at] + loading) / level + Covariance.FLOOR, 0);
      at += 2;
    }
    LinearSolverDense<ZMatrixRMaj> solver = LinearSolverFactory_ZDRM.chol(sensors);
    if (!(level > 0) || !solver.setA(matrix)) {
      return a.clone();
    }
    ZMatrixRMaj solution = new ZMatrixRMaj(sensors, 1);
    solver.solve(new ZMatrixRMaj(sensors, 1, true, a), solution);
    return solution.getData();
  }

  void transfer(StateIo io) throws IOException {
    io.fill(lower);
    count = io.field(count);
  }
}
