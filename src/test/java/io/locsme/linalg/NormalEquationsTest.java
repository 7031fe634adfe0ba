package io.locsme.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;

class NormalEquationsTest {
  private static final int INPUTS = 7;
  private static final int OUTPUTS = 3;
  private static final int PROBLEMS = 37;
  private static final int COUNT = 40;

  @Test
  void eachSolutionIsThatOfEjmlAndAProblemWithoutDataHasNone() {
    Random random = new Random(1);
    NormalEquations equations = new NormalEquations(INPUTS, OUTPUTS, PROBLEMS);
    ZMatrixRMaj[] data = new ZMatrixRMaj[PROBLEMS];
    Arrays.setAll(data, k -> new ZMatrixRMaj(INPUTS + OUTPUTS, COUNT));
    for (int t = 0; t < COUNT; t++) {
      ComplexRow[] v = ComplexRow.many(INPUTS + OUTPUTS, PROBLEMS);
      for (int i = 0; i < v.length; i++) {
        for (int k = 1; k < PROBLEMS; k++) {
          v[i].re()[k] = (float) random.nextGaussian() * k;
          v[i].im()[k] = (float) random.nextGaussian() * k;
          data[k].set(i, t, v[i].re()[k], v[i].im()[k]);
        }
      }
      equations.add(v);
    }
    equations.forget(0.5f);
    ComplexRow[] solved = equations.solve(0.1);
    for (int k = 0; k < PROBLEMS; k++) {
      ZMatrixRMaj expected = k == 0 ? new ZMatrixRMaj(OUTPUTS, INPUTS) : plain(data[k], 0.1);
      for (int i = 0; i < solved.length; i++) {
        assertThat((double) solved[i].re()[k]).isCloseTo(expected.data[2 * i], within(1e-5));
        assertThat((double) solved[i].im()[k]).isCloseTo(expected.data[2 * i + 1], within(1e-5));
      }
    }
  }

  private static ZMatrixRMaj plain(ZMatrixRMaj v, double loading) {
    ZMatrixRMaj sums = new ZMatrixRMaj(v.numRows, v.numRows);
    CommonOps_ZDRM.multTransB(v, v, sums);
    ZMatrixRMaj own = CommonOps_ZDRM.extract(sums, 0, INPUTS, 0, INPUTS);
    double mean = IntStream.range(0, INPUTS).mapToDouble(i -> own.getReal(i, i)).sum() / INPUTS;
    IntStream.range(0, INPUTS).forEach(i -> own.setReal(i, i, own.getReal(i, i) + loading * mean));
    CommonOps_ZDRM.invert(own);
    ZMatrixRMaj solution = new ZMatrixRMaj(OUTPUTS, INPUTS);
    CommonOps_ZDRM.mult(CommonOps_ZDRM.extract(sums, INPUTS, v.numRows, 0, INPUTS), own, solution);
    return solution;
  }
}
