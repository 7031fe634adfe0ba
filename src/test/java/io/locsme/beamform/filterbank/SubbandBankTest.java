package io.locsme.beamform.filterbank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.capture.Fixtures;
import io.locsme.linalg.Complex;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SubbandBankTest {
  private static final int SENSORS = 3;

  /** Passes the second sensor on as the beam. */
  private static void passOn(SubbandBank bank, int subbands, FloatBuffer beam) {
    while (bank.hasFrame()) {
      SubbandBlock block = bank.analyse();
      float[] frame = new float[2 * SubbandBlock.FRAMES * subbands];
      for (int i = 0; i < frame.length; i++) {
        int snapshot = block.first(i / 2 / SubbandBlock.FRAMES) + i / 2 % SubbandBlock.FRAMES;
        frame[i] = block.samples()[2 * (SENSORS * snapshot + 1) + i % 2];
      }
      beam.put(bank.synthesise(new float[][] {frame})[0]);
    }
  }

  /** Between runs of up to so many snapshots, the bank is copied. It is drained once on the way. */
  private static float[] reconstructed(float[] samples, int subbands, int longestRun) {
    int length = samples.length / (2 * SENSORS);
    SubbandBank bank = new SubbandBank(subbands, SENSORS, 1);
    FloatBuffer beam = FloatBuffer.allocate(2 * length);
    for (int end : new int[] {length / 3, length}) {
      for (int at = beam.position() / 2; at < end; ) {
        at += bank.add(new Snapshots(samples, at, Math.min(longestRun, end - at)));
        passOn(bank, subbands, beam);
        assertThat(bank.lag()).isEqualTo(at - beam.position() / 2).isLessThan(5 * subbands);
        SubbandBank.State state = bank.state();
        bank = new SubbandBank(subbands, SENSORS, 1);
        bank.restore(state);
      }
      bank.drain();
      passOn(bank, subbands, beam);
    }
    assertThat(beam.remaining()).isZero();
    return beam.array();
  }

  @ParameterizedTest
  @CsvSource({"4, 501", "8, 5", "64, 3001", "512, 9000"})
  void aSensorComesOutAsItWentInHoweverItIsSplit(int subbands, int length) {
    float[] samples = Fixtures.noise(2 * SENSORS * length, 1);
    float[] second = new float[2 * length];
    IntStream.range(0, second.length)
        .forEach(i -> second[i] = samples[2 * (i / 2 * SENSORS + 1) + i % 2]);
    assertThat(reconstructed(samples, subbands, length))
        .containsExactly(second, within(1e-5f))
        .isEqualTo(reconstructed(samples, subbands, 37));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 20, 33.4, 63})
  void aToneLiesInItsOwnSubbandAndIsSixtyDecibelsDownFourAway(double place) {
    SubbandBank bank = new SubbandBank(64, 1, 0);
    float[] tone = new float[2 * SubbandBank.blockLength(64)];
    IntStream.range(0, tone.length)
        .forEach(
            i ->
                tone[i] =
                    (float) Math.cos(2 * Math.PI * ((place / 64 - 0.5) * (i / 2) - i % 2 / 4.0)));
    bank.add(new Snapshots(tone, 0, tone.length / 2));
    SubbandBlock block = bank.analyse();
    assertThat(block.firstWhole()).isEqualTo(SubbandBank.OVERLAP - 1);
    double[] powers = new double[64];
    Arrays.setAll(
        powers,
        k ->
            new Complex(
                    block.samples()[2 * block.first(k) + 20],
                    block.samples()[2 * block.first(k) + 21])
                .power());
    for (int k = 0; k < 64; k++) {
      assertThat(powers[k] / powers[(int) place])
          .isLessThanOrEqualTo(Math.abs(Math.IEEEremainder(k - place, 64)) > 3.1 ? 1e-6 : 1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 8, 64, 2048})
  void theTransformIsThatOfJtransforms(int size) {
    float[] rows = Fixtures.noise(8 * size, 1);
    double[] column =
        IntStream.range(0, 2 * size).mapToDouble(i -> rows[i / 2 * 8 + 2 + i % 2]).toArray();
    new DoubleFFT_1D(size).complexForward(column);
    new RowFft(size).transform(rows, 8);
    assertThat(
            IntStream.range(0, 2 * size)
                .mapToDouble(i -> rows[RowFft.rowOf(i / 2, size) * 8 + 2 + i % 2])
                .toArray())
        .containsExactly(column, within(1e-4));
  }
}
