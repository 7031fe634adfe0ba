package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.FitParameters.FIT;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.Strips.DOWN;

import io.locsme.array.Direction;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Panel;
import io.locsme.linalg.Strips;

/**
 * Half the gradient and half the Gauss-Newton Hessian of the cost, with g eliminated. Each source
 * has a block of unknowns: its t as scaled {@code re, im} pairs, and then its angles in degrees.
 * For K sources it costs O(MK⁴ + K⁶). The matrices belong to the thread, and are valid until it
 * makes the next linearization.
 */
final class Linearization {

  private record Workspace(Strips jacobian, Panel gram, Strips cosines, Panel hessian) {}

  private static final ThreadLocal<Workspace> WORKSPACE =
      ThreadLocal.withInitial(
          () -> new Workspace(new Strips(), new Panel(), new Strips(), new Panel()));

  private final Workspace work = WORKSPACE.get();
  private final Residuals residuals;
  private final Likelihood likelihood;
  private final int sources;
  private final int entries;
  private final int block;
  private final int unknowns;
  private final double[] gradient;

  Linearization(Residuals residuals) {
    this.residuals = residuals;
    likelihood = residuals.likelihood();
    sources = residuals.at().size();
    entries = 2 * likelihood.rank();
    block = entries + likelihood.model().angles();
    unknowns = sources * block;
    gradient = new double[unknowns];
    int rows = 2 * likelihood.sensors();
    int pairs = sources * (sources - 1);
    work.jacobian.reshape(rows, unknowns);
    double[][][] roots = likelihood.separation().rootsFor(residuals.at().mixing());
    int constraints = pairs;
    for (double[][] root : roots) {
      constraints += 2 * root.length;
    }
    work.cosines.clear(constraints, unknowns);
    for (int k = 0; k < sources; k++) {
      for (int j = 0; j < likelihood.rank(); j++) {
        addEntry(k, j);
      }
      for (int angle = 0; entries + angle < block; angle++) {
        addAngle(k, angle);
      }
      for (int l = 0; l < k; l++) {
        addCosine(l, k);
      }
    }
    for (int k = 0, row = pairs; k < sources; k++) {
      for (double[] l : roots[k]) {
        addSeparation(k, l, row);
        row += 2;
      }
    }
    work.gram
        .clear(unknowns, unknowns)
        .addCrossProduct(work.jacobian, work.jacobian, unknowns, rows);
    work.hessian.clear(unknowns, unknowns);
    for (int row = 0; row < unknowns; row++) {
      weigh(row);
    }
    work.hessian.addCrossProduct(work.cosines, work.cosines, unknowns, constraints);
  }

  /** The two columns of ∂(conj(uₖ)∘Ftₖ) for entry j of tₖ. */
  private void addEntry(int k, int j) {
    double[] aligned = residuals.aligned(k);
    double[] responses = residuals.responses();
    double[] u = residuals.phasors(k);
    double[] f = likelihood.factor()[j];
    double[] data = work.jacobian.data();
    double scale = likelihood.scale(j);
    int column = k * block + 2 * j;
    int at = work.jacobian.at(0, column);
    int next = work.jacobian.at(0, column + 1);
    double slopeRe = 0;
    double slopeIm = 0;
    for (int i = 0; i != u.length; i += 2) {
      double re = scale * (u[i] * f[i] + u[i + 1] * f[i + 1]);
      double im = scale * (u[i] * f[i + 1] - u[i + 1] * f[i]);
      data[at + DOWN * i] = re;
      data[at + DOWN * i + DOWN] = im;
      data[next + DOWN * i] = -im;
      data[next + DOWN * i + DOWN] = re;
      double ownRe = aligned[i] - responses[i];
      double ownIm = aligned[i + 1] - responses[i + 1];
      slopeRe += re * ownRe + im * ownIm;
      slopeIm += re * ownIm - im * ownRe;
    }
    double[] t = residuals.at().mixing()[k];
    double ofPower = scale * likelihood.powerWeight() / energy(t); // of −M log ‖t‖²
    gradient[column] += slopeRe / residuals.at().own()[k] - ofPower * t[2 * j];
    gradient[column + 1] += slopeIm / residuals.at().own()[k] - ofPower * t[2 * j + 1];
  }

  private void addAngle(int k, int angle) {
    double[] responses = residuals.responses();
    double[] slopes = residuals.slopes(k)[angle];
    double[] aligned = residuals.aligned(k);
    double[] data = work.jacobian.data();
    int column = k * block + entries + angle;
    double slope = 0;
    for (int i = 0, at = work.jacobian.at(0, column); i != aligned.length; i += 2, at += 2 * DOWN) {
      data[at] = slopes[i / 2] * aligned[i + 1];
      data[at + DOWN] = -slopes[i / 2] * aligned[i];
      slope +=
          data[at] * (aligned[i] - responses[i])
              + data[at + DOWN] * (aligned[i + 1] - responses[i + 1]);
    }
    gradient[column] += slope / residuals.at().own()[k];
  }

  /** A row of JᵀJ up to the diagonal, weighted by the inverse of diag(ν) + ν_g·11ᵀ. */
  private void weigh(int row) {
    int k = row / block;
    int from = row * work.gram.width();
    double[] gram = work.gram.data();
    double[] hessian = work.hessian.data();
    for (int l = 0; l <= k; l++) {
      double weight = ((k == l ? 1 : 0) - residuals.weightInShared(l)) / residuals.at().own()[k];
      for (int i = from + l * block, end = Math.min(i + block, from + row + 1); i != end; i++) {
        hessian[i] = weight * gram[i];
      }
    }
    double scale = row % block < entries ? likelihood.scale(row % block / 2) : 0;
    hessian[from + row] +=
        FIT.damping()
            + scale * scale * likelihood.powerWeight() / energy(residuals.at().mixing()[k]);
  }

  /** The two real rows of √N·cos(tₗ, tₖ)/sin(tₗ, tₖ), with the sine held. */
  private void addCosine(int l, int k) {
    double[] first = residuals.at().mixing()[l];
    double[] second = residuals.at().mixing()[k];
    Complex cosine = residuals.cosine(l, k);
    double root = root(cosine);
    double across = root / Math.sqrt(energy(first) * energy(second));
    int row = k * (k - 1) + 2 * l;
    putCosine(row, l, second, across, cosine.times(root), 1);
    putCosine(row, k, first, across, cosine.times(root), -1);
  }

  /**
   * The slopes of a scaled cosine by tₖ, in two rows, and their part of the gradient. The sign is
   * that of the imaginary part's.
   */
  private void putCosine(int row, int k, double[] other, double across, Complex cosine, int sign) {
    double[] data = work.cosines.data();
    double[] own = residuals.at().mixing()[k];
    Complex along = cosine.times(1 / energy(own));
    for (int i = 0; i != entries; i++) {
      double scale = likelihood.scale(i / 2);
      double turned = (i & 1) == 0 ? other[i + 1] : -other[i - 1];
      double re = scale * (across * other[i] - along.re() * own[i]);
      double im = scale * (sign * across * turned - along.im() * own[i]);
      int at = work.cosines.at(row, k * block + i);
      data[at] = re;
      data[at + DOWN] = im;
      gradient[k * block + i] += cosine.re() * re + cosine.im() * im;
    }
  }

  /** The two real rows of lᴴtₖ/‖tₖ‖, which is a cosine too. */
  private void addSeparation(int k, double[] l, int row) {
    double[] t = residuals.at().mixing()[k];
    double across = 1 / Math.sqrt(energy(t));
    putCosine(row, k, l, across, dot(l, t).times(across), -1);
  }

  private double root(Complex cosine) {
    return Math.sqrt(likelihood.count() / (1 - cosine.power()));
  }

  double[] gradient() {
    return gradient;
  }

  /** Its lower triangle. */
  Panel hessian() {
    return work.hessian;
  }

  /** The hypothesis after this share of a step in the unknowns. */
  Hypothesis moved(double[] step, double share) {
    Hypothesis at = residuals.at();
    double[][] mixing = new double[sources][];
    Direction[] directions = new Direction[sources];
    for (int k = 0; k < sources; k++) {
      mixing[k] = at.mixing()[k].clone();
      for (int i = 0; i < entries; i++) {
        mixing[k][i] += share * step[k * block + i] * likelihood.scale(i / 2);
      }
      double up = block > entries + 1 ? share * step[k * block + entries + 1] : 0;
      Direction from = at.directions()[k];
      directions[k] =
          new Direction(from.azimuth() + share * step[k * block + entries], from.elevation() + up)
              .normalized();
    }
    return new Hypothesis(mixing, directions, at.own(), at.shared());
  }

  /**
   * E[Re((Jₖδ)ᴴJₗδ)] for each pair of sources, where δ has half the inverse Hessian as covariance.
   */
  double[][] fittedVariance(ParameterCovariance parameters) {
    double[] gram = work.gram.data();
    double[] inverse = parameters.negated().data();
    double[][] sums = new double[sources][sources];
    for (int row = 0; row < unknowns; row++) {
      int k = row / block;
      int from = row * work.gram.width();
      for (int l = 0; l <= k; l++) {
        double sum = k == l ? gram[from + row] * inverse[from + row] / 2 : 0;
        for (int i = from + l * block, end = Math.min(i + block, from + row); i != end; i++) {
          sum += gram[i] * inverse[i];
        }
        sums[k][l] -= k == l ? sum : sum / 2;
        sums[l][k] = sums[k][l];
      }
    }
    return sums;
  }

  /** The covariance of tₖ, by its columns, likewise. */
  double[][] covariance(ParameterCovariance parameters, int k) {
    double[][] columns = new double[entries / 2][entries];
    for (int j = 0; j < entries; j += 2) {
      for (int i = 0; i < entries; i += 2) {
        double scale = likelihood.scale(i / 2) * likelihood.scale(j / 2) / 2;
        int row = k * block + i;
        int column = k * block + j;
        columns[j / 2][i] =
            scale * (parameters.get(row, column) + parameters.get(row + 1, column + 1));
        columns[j / 2][i + 1] =
            scale * (parameters.get(row + 1, column) - parameters.get(row, column + 1));
      }
    }
    return columns;
  }
}
