package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.linalg.Complex;
import org.ejml.data.DMatrixRMaj;

/**
 * Half the gradient and half the Gauss-Newton Hessian of the cost, with g eliminated. Each source
 * has a block of unknowns: its t as scaled {@code re, im} pairs, then its angles in degrees. For K
 * sources it costs O(MK⁴ + K⁶).
 */
final class Linearization {
  /** A prior that holds a step to about ten steering vectors, and ten degrees. */
  static final double DAMPING = 1e-2;

  private final Residuals residuals;
  private final Likelihood likelihood;
  private final int sources;
  private final int entries;
  private final int block;
  private final double[] gradient;
  private final DMatrixRMaj gram;
  private final DMatrixRMaj hessian;
  private final double[][] cosineRows;

  Linearization(Residuals residuals) {
    this.residuals = residuals;
    likelihood = residuals.likelihood();
    sources = residuals.at().size();
    entries = 2 * likelihood.rank();
    block = entries + likelihood.fronts().angles();
    gradient = new double[sources * block];
    gram = new DMatrixRMaj(gradient.length, gradient.length);
    hessian = new DMatrixRMaj(gradient.length, gradient.length);
    cosineRows = new double[sources * (sources - 1)][];
    double[][][] jacobians = new double[sources][][];
    for (int k = 0; k < sources; k++) {
      jacobians[k] = jacobian(k);
      addOwn(k, jacobians[k]);
      for (int l = 0; l <= k; l++) {
        addProducts(k, jacobians[k], l, jacobians[l]);
      }
      for (int l = 0; l < k; l++) {
        addCosine(l, k);
      }
    }
  }

  /** The columns of ∂(conj(uₖ)∘Ftₖ): a complex one for each entry of t, and one for each angle. */
  private double[][] jacobian(int k) {
    double[][] slopes = likelihood.fronts().slopes(residuals.at().directions()[k]);
    double[][] columns = new double[likelihood.rank() + slopes.length][];
    for (int j = 0; j < likelihood.rank(); j++) {
      columns[j] =
          scaled(
              conjugateProduct(residuals.phasors(k), likelihood.factor()[j]), likelihood.scale(j));
    }
    for (int angle = 0; angle < slopes.length; angle++) {
      columns[likelihood.rank() + angle] =
          scaled(multiplied(residuals.aligned(k), slopes[angle]), new Complex(0, -1));
    }
    return columns;
  }

  /** The first unknown of a Jacobian's column, within its block. */
  private int offset(int column) {
    return column + Math.min(column, likelihood.rank());
  }

  private void addOwn(int k, double[][] jacobian) {
    double[] t = residuals.at().mixing()[k];
    double weight = likelihood.powerWeight() / energy(t);
    for (int j = 0; j < jacobian.length; j++) {
      Complex slope = dot(jacobian[j], residuals.own(k)).times(1 / residuals.at().own()[k]);
      gradient[k * block + offset(j)] += slope.re();
      if (j < likelihood.rank()) {
        gradient[k * block + offset(j) + 1] += slope.im();
      }
    }
    for (int i = 0; i < block; i++) {
      double scale = i < entries ? likelihood.scale(i / 2) : 0;
      gradient[k * block + i] -= i < entries ? weight * scale * t[i] : 0; // of −M log ‖t‖²
      hessian.add(k * block + i, k * block + i, DAMPING + weight * scale * scale);
    }
  }

  /** Re(JₖᴴJₗ), weighted by the inverse of diag(ν) + ν_g·11ᵀ. */
  private void addProducts(int k, double[][] left, int l, double[][] right) {
    double weight = ((k == l ? 1 : 0) - residuals.pull(l)) / residuals.at().own()[k];
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < (k == l ? i + 1 : right.length); j++) {
        Complex value = dot(left[i], right[j]);
        int row = k * block + offset(i);
        int column = l * block + offset(j);
        put(row, column, value.re(), weight);
        if (i < likelihood.rank()) {
          put(row + 1, column, value.im(), weight);
        }
        if (j < likelihood.rank()) {
          put(row, column + 1, -value.im(), weight);
        }
        if (i < likelihood.rank() && j < likelihood.rank()) {
          put(row + 1, column + 1, value.re(), weight);
        }
      }
    }
  }

  /** Only the lower triangles are kept. */
  private void put(int row, int column, double value, double weight) {
    if (row >= column) {
      gram.data[row * gradient.length + column] = value;
      hessian.data[row * gradient.length + column] += weight * value;
    }
  }

  /** The two real rows of √N·cos(tₗ, tₖ)/sin(tₗ, tₖ), with the sine held. */
  private void addCosine(int l, int k) {
    double[] first = residuals.at().mixing()[l];
    double[] second = residuals.at().mixing()[k];
    Complex cosine = residuals.cosine(l, k);
    double lengths = Math.sqrt(energy(first) * energy(second));
    double root = root(l, k);
    for (int part = 0; part < 2; part++) {
      double value = part == 0 ? cosine.re() : cosine.im();
      double[] byFirst = scaled(second, new Complex(1 - part, -part).times(root / lengths));
      double[] bySecond = scaled(first, new Complex(1 - part, part).times(root / lengths));
      addScaled(byFirst, -root * value / energy(first), first);
      addScaled(bySecond, -root * value / energy(second), second);
      double[] row = new double[gradient.length];
      for (int i = 0; i < entries; i++) {
        row[l * block + i] = byFirst[i] * likelihood.scale(i / 2);
        row[k * block + i] = bySecond[i] * likelihood.scale(i / 2);
      }
      cosineRows[k * (k - 1) + 2 * l + part] = row;
      addScaled(gradient, root * value, row);
      for (int i = 0; i < row.length; i++) {
        for (int j = l * block; j <= i && row[i] != 0; j++) {
          hessian.data[i * row.length + j] += row[i] * row[j];
        }
      }
    }
  }

  private double root(int l, int k) {
    return Math.sqrt(likelihood.count() / (1 - residuals.cosine(l, k).power()));
  }

  double[] gradient() {
    return gradient;
  }

  /** Its lower triangle. */
  DMatrixRMaj hessian() {
    return hessian;
  }

  /** What the cosines of another hypothesis would add to the gradient. */
  double[] cosineGradient(Residuals other) {
    double[] sum = new double[gradient.length];
    for (int k = 0; k < sources; k++) {
      for (int l = 0; l < k; l++) {
        Complex change = other.cosine(l, k).times(root(l, k));
        addScaled(sum, change.re(), cosineRows[k * (k - 1) + 2 * l]);
        addScaled(sum, change.im(), cosineRows[k * (k - 1) + 2 * l + 1]);
      }
    }
    return sum;
  }

  /** The hypothesis after a step in the unknowns. */
  Hypothesis moved(double[] step) {
    Hypothesis at = residuals.at();
    double[][] mixing = new double[sources][];
    Direction[] directions = new Direction[sources];
    for (int k = 0; k < sources; k++) {
      mixing[k] = at.mixing()[k].clone();
      for (int i = 0; i < entries; i++) {
        mixing[k][i] += step[k * block + i] * likelihood.scale(i / 2);
      }
      double up = block > entries + 1 ? step[k * block + entries + 1] : 0;
      Direction from = at.directions()[k];
      directions[k] =
          new Direction(from.azimuth() + step[k * block + entries], from.elevation() + up)
              .normalized();
    }
    return new Hypothesis(mixing, directions, at.own(), at.shared());
  }

  /**
   * E[Re((Jₖδ)ᴴJₗδ)] for each pair of sources, where δ has half the inverse Hessian as covariance.
   */
  double[][] wander(DMatrixRMaj inverse) {
    double[][] sums = new double[sources][sources];
    for (int k = 0; k < sources; k++) {
      for (int l = 0; l <= k; l++) {
        double sum = 0;
        for (int row = k * block; row < (k + 1) * block; row++) {
          int from = row * gradient.length + l * block;
          int diagonal = row * gradient.length + row;
          for (int i = from; i < Math.min(from + block, diagonal + 1); i++) {
            sum += gram.data[i] * inverse.data[i] * (k == l && i < diagonal ? 1 : 0.5);
          }
        }
        sums[k][l] = sum;
        sums[l][k] = sum;
      }
    }
    return sums;
  }

  /** The variance of vᴴtₖ, likewise. */
  double variance(DMatrixRMaj inverse, int k, double[] v) {
    double[] turned = scaled(v, new Complex(0, 1));
    double sum = 0;
    for (int i = 0; i < entries; i++) {
      for (int j = 0; j < entries; j++) {
        double scales = likelihood.scale(i / 2) * likelihood.scale(j / 2);
        sum +=
            (v[i] * v[j] + turned[i] * turned[j])
                * scales
                * inverse.get(k * block + i, k * block + j);
      }
    }
    return Math.max(0, sum / 2);
  }
}
