package io.locsme.beamform.filterbank;

import static io.locsme.linalg.ComplexVectors.energy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The filter bank is judged by how well it reconstructs. */
class StftTest {
  private static final int FRAME = 64;
  private static final int LENGTH = 1001;

  private static Stft bank(int overlap, boolean complex) {
    Band all =
        complex
            ? new Band(1, FRAME, -FRAME / 2, FRAME / 2 - 1)
            : Band.of(1, FRAME, new double[] {0, 1});
    return new Stft(new Stft.Settings(all, overlap, complex, false), 1, 1);
  }

  private static float[] noise(boolean complex) {
    Random random = new Random(1);
    float[] samples = new float[(complex ? 2 : 1) * LENGTH];
    IntStream.range(0, samples.length).forEach(i -> samples[i] = (float) random.nextGaussian());
    return samples;
  }

  /** Hands the only channel on as the beam. */
  private static void pass(Stft bank, FloatBuffer out) {
    while (bank.hasFrame()) {
      out.put(
          bank.synthesise(
                  new double[][] {
                    Arrays.stream(bank.analyse().snapshots())
                        .flatMapToDouble(Arrays::stream)
                        .toArray()
                  })[0]);
    }
  }

  private static void feed(Stft bank, float[] samples, int from, int to, FloatBuffer out) {
    for (int t = from; t < to; ) {
      t += bank.add(samples, t, to - t);
      pass(bank, out);
    }
  }

  private static float[] finish(Stft bank, FloatBuffer out) {
    bank.drain();
    pass(bank, out);
    assertThat(out.remaining()).isZero();
    return out.array();
  }

  @ParameterizedTest
  @CsvSource({"2, false", "4, false", "2, true", "4, true"})
  void aChannelComesOutAsItWentIn(int overlap, boolean complex) {
    float[] samples = noise(complex);
    Stft bank = bank(overlap, complex);
    FloatBuffer out = FloatBuffer.allocate(samples.length);
    feed(bank, samples, 0, LENGTH, out);
    assertThat(out.remaining()).isEqualTo((complex ? 2 : 1) * bank.lag());
    assertThat(finish(bank, out)).containsExactly(samples, within(1e-6f));
    assertThat(bank.lag()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyMadeInMidFrameGivesTheSameBits(boolean complex) {
    float[] samples = noise(complex);
    Stft original = bank(4, complex);
    FloatBuffer out = FloatBuffer.allocate(samples.length);
    feed(original, samples, 0, 333, out);
    Stft copy = bank(4, complex);
    copy.restore(original.state());
    FloatBuffer other = FloatBuffer.allocate(samples.length).put(out.array(), 0, out.position());
    feed(original, samples, 333, LENGTH, out);
    feed(copy, samples, 333, LENGTH, other);
    assertThat(finish(copy, other)).isEqualTo(finish(original, out));
  }

  @ParameterizedTest
  @ValueSource(ints = {-9, 9})
  void aComplexToneLiesInTheBinOfItsOwnSign(int bin) {
    float[] tone = new float[2 * FRAME];
    for (int t = 0; t < FRAME; t++) {
      tone[2 * t] = (float) Math.cos(2 * Math.PI * bin * t / FRAME);
      tone[2 * t + 1] = (float) Math.sin(2 * Math.PI * bin * t / FRAME);
    }
    Stft bank = bank(2, true);
    feed(bank, tone, 0, FRAME - 1, FloatBuffer.allocate(2 * FRAME));
    bank.add(tone, FRAME - 1, 1);
    SubbandFrame frame = bank.analyse();
    assertThat(frame.whole()).isTrue();
    assertThat(energy(frame.snapshots()[FRAME / 2 + bin]))
        .isGreaterThan(1e4 * energy(frame.snapshots()[FRAME / 2 - bin]));
  }

  @Test
  void aSampleThatIsNotFiniteBecomesSilenceAndHarmsNoOther() {
    float[] samples = noise(false);
    samples[500] = Float.NaN;
    Stft bank = bank(4, false);
    FloatBuffer out = FloatBuffer.allocate(LENGTH);
    feed(bank, samples, 0, LENGTH, out);
    samples[500] = 0;
    assertThat(finish(bank, out)).containsExactly(samples, within(1e-6f));
  }

  @Test
  void theBankOfOneBandCopiesNothingAndHasNoLag() {
    float[] samples = noise(true);
    SingleBand bank = new SingleBand();
    assertThat(bank.add(samples, 3, 10)).isEqualTo(10);
    assertThat(bank.analyse().samples()).isSameAs(samples);
    assertThat(bank.hasFrame()).isFalse();
    assertThat(bank.lag()).isZero();
  }
}
