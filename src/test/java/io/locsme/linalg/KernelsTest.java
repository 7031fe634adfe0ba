package io.locsme.linalg;

import static io.locsme.linalg.ComplexVectors.energy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hand-written loops against plain EJML, and their two forms against each other. */
class KernelsTest {
  private static final Kernels SCALAR = new ScalarKernels("scalar");
  private static final Kernels VECTOR = new VectorKernels();
  private static final int CHUNK = 16;

  private final Random random = new Random(1);

  static ZMatrixRMaj matrix(double[]... columns) {
    double[] all = Arrays.stream(columns).flatMapToDouble(Arrays::stream).toArray();
    return CommonOps_ZDRM.transpose(
        new ZMatrixRMaj(columns.length, columns[0].length / 2, true, all), null);
  }

  private double[][] columns(int count, int entries) {
    return Stream.generate(() -> random.doubles(2L * entries, -1, 1).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  private static float[] floats(double[][] columns) {
    float[] values = new float[columns.length * columns[0].length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) columns[i / columns[0].length][i % columns[0].length];
    }
    return values;
  }

  private static FilterPair filtered(
      Kernels kernels, double[][] w, Complex offset, double limit, float[] samples) {
    FilterPair pair = new FilterPair(kernels, w[0].length, CHUNK);
    pair.set(0, w[0], offset, limit);
    pair.set(1, w[1], offset, limit);
    pair.apply(samples, 0, CHUNK, 0);
    pair.screen(0, CHUNK);
    pair.endChunk();
    return pair;
  }

  private static double[] outputs(FilterPair pair, int filter) {
    float[] copy = new float[2 * CHUNK];
    pair.copy(filter, 0, CHUNK, copy, 0);
    return IntStream.range(0, copy.length).mapToDouble(i -> copy[i]).toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 5, 7, 8, 12, 33, 256})
  void aFilterGivesWHermitianXAndTheSameBitsEitherWay(int sensors) {
    double[][] w = columns(2, sensors);
    double[][] x = columns(CHUNK, sensors);
    FilterPair vector = filtered(VECTOR, w, Complex.ZERO, 1e6, floats(x));
    FilterPair scalar = filtered(SCALAR, w, Complex.ZERO, 1e6, floats(x));
    for (int filter = 0; filter < 2; filter++) {
      ZMatrixRMaj expected = new ZMatrixRMaj(1, CHUNK);
      CommonOps_ZDRM.multTransA(matrix(w[filter]), matrix(x), expected);
      assertThat(outputs(vector, filter))
          .containsExactly(expected.data, within(1e-5))
          .isEqualTo(outputs(scalar, filter));
      assertThat(vector.energy(filter))
          .isCloseTo(energy(expected.data), within(1e-3))
          .isEqualTo(scalar.energy(filter));
    }
  }

  @Test
  void screeningKeepsSilenceAndFindsWhatIsLoudOrBroken() {
    double[][] w = columns(2, 5);
    for (Kernels kernels : new Kernels[] {SCALAR, VECTOR}) {
      for (double odd : new double[] {0, 1000, Double.NaN, Double.NEGATIVE_INFINITY}) {
        double[][] x = columns(CHUNK, 5);
        Arrays.fill(x[9], odd);
        FilterPair pair = filtered(kernels, w, new Complex(1, 2), 1000, floats(x));
        assertThat(pair.loud(1)).isEqualTo(odd == 1000 ? 1 << 9 : 0);
        assertThat(pair.invalid(1)).isEqualTo(Double.isFinite(odd) ? 0 : 1);
        assertThat(pair.output(1, 9).power() == 0).isEqualTo(odd != 1000);
        assertThat(pair.output(1, 10).im())
            .isCloseTo(ComplexVectors.dot(w[1], x[10]).im() - 2, within(1e-5));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 1e30})
  void anEnergyBeyondSinglePrecisionIsStillRight(double scale) {
    double[][] x = columns(CHUNK, 5);
    Arrays.stream(x).forEach(snapshot -> ComplexVectors.scale(snapshot, scale));
    FilterPair pair = filtered(VECTOR, columns(2, 5), Complex.ZERO, 1e100, floats(x));
    assertThat(pair.energy(0) / energy(outputs(pair, 0))).isCloseTo(1, within(1e-6));
  }

  @Test
  void everyCountIsWidenedExactly() {
    int count = (1 << 16) + 3;
    ByteBuffer bytes = ByteBuffer.allocate(1 + 2 * count).order(ByteOrder.LITTLE_ENDIAN);
    float[] expected = new float[count];
    for (int i = 0; i < count; i++) {
      bytes.putShort(1 + 2 * i, (short) -i);
      expected[i] = (short) -i / 4f;
    }
    for (Kernels kernels : new Kernels[] {SCALAR, VECTOR}) {
      float[] found = new float[count];
      kernels.widen(bytes.array(), 1, count, 0.25f, found);
      assertThat(found).isEqualTo(expected);
    }
  }

  @Test
  void phasorsAreExact() {
    for (double turns : random.doubles(1000, -500, 500).toArray()) {
      Complex expected = Complex.phasor(2 * Math.PI * (turns - Math.rint(turns)));
      assertThat(Phasors.ofTurns(turns).minus(expected).power()).isLessThan(1e-29);
    }
  }

  private float[] floats(int count) {
    return floats(columns(1, count / 2));
  }

  /** What both forms leave in an array of 256 numbers. */
  private float[] sameEitherWay(BiConsumer<Kernels, float[]> work) {
    float[] before = floats(256);
    float[] vector = before.clone();
    float[] scalar = before.clone();
    work.accept(VECTOR, vector);
    work.accept(SCALAR, scalar);
    assertThat(vector).isEqualTo(scalar).isNotEqualTo(before);
    return vector;
  }

  @Test
  void aConvolutionIsEjmlsProductWithConjugateSymmetricTaps() {
    float[] re = floats(4);
    float[] im = floats(4);
    float[] x = floats(128);
    int[] offsets = {0, 14, 2, 12, 4, 10, 6, 8};
    float[] y = sameEitherWay((kernels, to) -> kernels.convolve(re, im, offsets, x, 64, to));
    ZMatrixRMaj taps = new ZMatrixRMaj(8, 1);
    ZMatrixRMaj inputs = new ZMatrixRMaj(32, 8);
    for (int k = 0; k < 8; k++) {
      taps.set(k, 0, re[k / 2], k % 2 == 0 ? im[k / 2] : -im[k / 2]);
      for (int n = 0; n < 32; n++) {
        inputs.set(n, k, x[offsets[k] + 2 * n], x[offsets[k] + 2 * n + 1]);
      }
    }
    ZMatrixRMaj expected = new ZMatrixRMaj(32, 1);
    CommonOps_ZDRM.mult(inputs, taps, expected);
    assertThat(IntStream.range(0, 64).mapToDouble(i -> y[i]).toArray())
        .containsExactly(expected.data, within(1e-5));
  }

  @Test
  void thePassesOfAnFftGiveTheSameBitsEitherWay() {
    float[] twiddles = floats(12);
    sameEitherWay((kernels, x) -> kernels.radix4(x, 8, 48, 24, twiddles, 6));
    sameEitherWay((kernels, x) -> kernels.radix2(x, 16, 40));
    float[] x = floats(64);
    assertThat(sameEitherWay((kernels, y) -> kernels.scale(x, 3, 40, 0.3f, y, 5))[44])
        .isEqualTo(0.3f * x[42]);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 6, 8, 10, 16, 26})
  void gatheringTouchesNothingBeyondItsSnapshots(int length) {
    float[] x = floats(2 + 9 * length);
    float[] y = sameEitherWay((kernels, to) -> kernels.gather(x, 2, 2 * length, length, 5, to, 4));
    for (int i = 0; i < 5 * length; i++) {
      assertThat(y[4 + i]).isEqualTo(x[2 + i / length * 2 * length + i % length]);
    }
  }

  @ParameterizedTest
  @ValueSource(floats = {Float.NaN, Float.NEGATIVE_INFINITY, 3})
  void aNumberOutOfBoundsIsFoundInAnyPlace(float odd) {
    for (Kernels kernels : new Kernels[] {SCALAR, VECTOR}) {
      for (int at = 0; at < 80; at++) {
        float[] x = floats(80);
        x[at] = odd;
        assertThat(kernels.areWithin(x, 3, 75, 2)).isEqualTo(at < 3 || at >= 78);
      }
    }
  }
}
