package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.KernelsTest.matrix;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The matrix routines against plain EJML, and the two forms of their kernels against each other.
 */
class MatrixKernelsTest {
  private static final MatrixKernels SCALAR = new ScalarMatrixKernels();
  private static final MatrixKernels VECTOR = new VectorMatrixKernels();

  private final Random random = new Random(1);

  private double[][] columns(int count, int entries) {
    return Stream.generate(() -> random.doubles(2L * entries, -1, 1).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  private void assertSameEitherWay(BiConsumer<MatrixKernels, double[]> work) {
    double[] before = columns(1, 300)[0];
    double[] vector = before.clone();
    double[] scalar = before.clone();
    work.accept(VECTOR, vector);
    work.accept(SCALAR, scalar);
    assertThat(vector).isEqualTo(scalar).isNotEqualTo(before);
  }

  @Test
  void eachKernelGivesTheSameBitsEitherWay() {
    double[][] x = columns(6, 300);
    assertSameEitherWay((kernels, c) -> kernels.addCrossTile(x[0], 4, x[1], 8, 31, c, 16, 24));
    assertSameEitherWay((kernels, c) -> kernels.setTile(x, 3, x[1], 8, 31, c, 16, 24));
    assertSameEitherWay((kernels, c) -> kernels.pack(x, 16, 5, c, 40, c));
    assertSameEitherWay((kernels, c) -> c[0] = kernels.dot(x[0], x[1], 120, 0));
    assertSameEitherWay((kernels, c) -> c[0] = kernels.dot(x[0], x[1], 120, 1));
    assertSameEitherWay((kernels, c) -> kernels.dot(x[0], x[1], 120, c, 6));
    assertSameEitherWay((kernels, c) -> kernels.add(c, 0.3, -0.7, x[0], 120));
    float[] samples = new float[130];
    IntStream.range(0, samples.length).forEach(i -> samples[i] = random.nextFloat());
    assertSameEitherWay((kernels, c) -> kernels.widen(samples, 10, x[0], x[1], c, 120));
    assertSameEitherWay((kernels, c) -> kernels.blend(c, 0.3, -0.7, x[0], 120));
    assertSameEitherWay(
        (kernels, c) -> {
          kernels.addOuter(c, 24, 21, -0.3, x[0]);
          Arrays.setAll(
              c, i -> i % 24 > i / 24 ? 0 : c[i] + i); // above the diagonal it is undefined
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 11, 12, 63})
  void aDotProductIsEjmls(int entries) {
    double[][] operands = columns(2, entries);
    ZMatrixRMaj expected = new ZMatrixRMaj(1, 1);
    CommonOps_ZDRM.multTransA(matrix(operands[0]), matrix(operands[1]), expected);
    Complex found = ComplexVectors.dot(operands[0], operands[1]);
    assertThat(new double[] {found.re(), found.im()}).containsExactly(expected.data, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 8, 21})
  void productsAreEjmls(int count) {
    double[][] a = columns(count, 23);
    double[][] b = columns(5, count);
    double[][] c = columns(6, 23);
    ZMatrixRMaj product = new ZMatrixRMaj(23, 5);
    ZMatrixRMaj adjoint = new ZMatrixRMaj(count, 6);
    CommonOps_ZDRM.mult(matrix(a), matrix(b), product);
    CommonOps_ZDRM.multTransA(matrix(a), matrix(c), adjoint);
    assertThat(matrix(Products.times(a, b, Scratch.open())).data)
        .containsExactly(product.data, within(1e-12));
    assertThat(ComplexVectors.combine(a, b[0]))
        .containsExactly(CommonOps_ZDRM.extract(product, 0, 23, 0, 1).data, within(1e-12));
    assertThat(matrix(Products.adjointTimes(a, c, Scratch.open())).data)
        .containsExactly(adjoint.data, within(1e-12));
    assertThat(ComplexVectors.coordinates(a, c[0]))
        .containsExactly(CommonOps_ZDRM.extract(adjoint, 0, count, 0, 1).data, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 21, 78})
  void aSweepGivesEjmlsInverseAndDeterminant(int size) {
    DMatrixRMaj matrix = RandomMatrices_DDRM.symmetricPosDef(size, random);
    DMatrixRMaj inverse = new DMatrixRMaj(size, size);
    CommonOps_DDRM.invert(matrix, inverse);
    Panel panel = new Panel().clear(size, size);
    panel.setTriangle(size, triangle(matrix, 1));
    assertThat(panel.sweep(size)).isCloseTo(Math.log(CommonOps_DDRM.det(matrix)), within(1e-9));
    assertThat(panel.triangle(size)).containsExactly(triangle(inverse, -1), within(1e-9));

    matrix.set(size - 1, size - 1, -1);
    panel.setTriangle(size, triangle(matrix, 1));
    assertThat(panel.sweep(size)).isNaN();
  }

  private static double[] triangle(DMatrixRMaj matrix, double factor) {
    return IntStream.range(0, matrix.data.length)
        .filter(i -> i % matrix.numCols <= i / matrix.numCols)
        .mapToDouble(i -> factor * matrix.data[i])
        .toArray();
  }

  @Test
  void aScratchLendsEachVectorOnceUntilItIsOpenedAgain() {
    Scratch scratch = Scratch.open();
    double[] first = scratch.copy(new double[] {1, 2});
    assertThat(scratch.vector(2)).isNotSameAs(first);
    assertThat(first).containsExactly(1, 2);
    assertThat(Scratch.open().vector(2)).isSameAs(first).containsExactly(0, 0);
  }

  private double[][] hermitian(int size, int rank) {
    double[][] matrix = new double[size][2 * size];
    Arrays.stream(columns(rank, size))
        .forEach(x -> ComplexVectors.addOuter(matrix, random.nextGaussian(), x));
    return matrix;
  }

  private static void assertDiagonalises(ZMatrixRMaj matrix, double[][] vectors, double[] values) {
    ZMatrixRMaj image = matrix.createLike();
    ZMatrixRMaj diagonal = matrix.createLike();
    CommonOps_ZDRM.mult(matrix, matrix(vectors), image);
    CommonOps_ZDRM.multTransA(matrix(vectors), image, diagonal);
    double[] expected = Arrays.stream(values).flatMap(value -> DoubleStream.of(value, 0)).toArray();
    assertThat(diagonal.data).containsExactly(CommonOps_ZDRM.diag(expected).data, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 19})
  void theEigenvectorsDiagonalise(int size) {
    for (int rank : new int[] {0, 1, 3, 20}) {
      double[][] matrix = hermitian(size, rank);
      HermitianEigen eigen = HermitianEigen.of(matrix);
      assertDiagonalises(matrix(matrix), eigen.vectors(), eigen.values());
      assertThat(energy(eigen.vectors()[size - 1])).isCloseTo(1, within(1e-12));
    }
  }

  @Test
  void soDoesAnEliminationWithAsManyNegativePivots() {
    double[][] matrix = hermitian(7, 20);
    ZMatrixRMaj copy = matrix(matrix);
    long negative = Arrays.stream(HermitianEigen.of(matrix).values()).filter(v -> v < 0).count();
    Ldl elimination = Ldl.of(matrix, 0, Scratch.NONE);
    assertDiagonalises(copy, elimination.columns(), elimination.pivots());
    assertThat(Arrays.stream(elimination.pivots()).filter(v -> v < 0).count()).isEqualTo(negative);
  }
}
