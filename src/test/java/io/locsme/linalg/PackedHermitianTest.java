package io.locsme.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedHermitianTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 5, 32})
  void agreesWithEjml(int size) {
    Random random = new Random(size);
    double[] packed = new double[size * size];
    ZMatrixRMaj plain = new ZMatrixRMaj(size, size);
    for (int t = 0; t < 12; t++) {
      double[] x = random.doubles(2L * size, -1, 1).toArray();
      PackedHermitian.blend(packed, 0.9, 0.3, x);
      // A ← 0.9·A + 0.3·xxᴴ
      CommonOps_ZDRM.scale(0.9, 0, plain);
      CommonOps_ZDRM.multAddTransB(0.3, 0, column(x), column(x), plain);
    }
    double[] b = random.doubles(2L * size, -1, 1).toArray();
    double[] product = new double[2 * size];
    ZMatrixRMaj expected = new ZMatrixRMaj(size, 1);
    PackedHermitian.times(packed, b, product);
    CommonOps_ZDRM.mult(plain, column(b), expected);
    assertThat(product).containsExactly(expected.data, within(1e-12));

    for (int m = 0; m < size; m++) {
      plain.setReal(m, m, plain.getReal(m, m) + 0.01);
    }
    CommonOps_ZDRM.solve(plain, column(b), expected);
    PackedHermitian.solve(packed, 0.01, b, new double[packed.length]);
    assertThat(b).containsExactly(expected.data, within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5})
  void aSumOfOuterProductsIsEjmls(int size) {
    double[][] series = new double[size][];
    Arrays.setAll(series, m -> new Random(m).doubles(16, -1, 1).toArray());
    double[] packed = new double[size * size];
    PackedHermitian.addOuters(packed, series);
    ZMatrixRMaj x = new ZMatrixRMaj(series);
    ZMatrixRMaj expected = new ZMatrixRMaj(size, size);
    CommonOps_ZDRM.multTransB(x, x, expected);
    assertThat(
            CommonOps_ZDRM.transpose(new ZMatrixRMaj(PackedHermitian.columns(packed, size)), null)
                .data)
        .containsExactly(expected.data, within(1e-12));
  }

  private static ZMatrixRMaj column(double[] x) {
    return new ZMatrixRMaj(x.length / 2, 1, true, x);
  }
}
