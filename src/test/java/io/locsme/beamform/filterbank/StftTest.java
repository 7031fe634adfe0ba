package io.locsme.beamform.filterbank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The filter bank is judged by how well it reconstructs. */
class StftTest {
  private static final int FRAME = 64;
  private static final int LENGTH = 1001;

  private static Stft bank(int overlap) {
    return new Stft(
        new Stft.Settings(Band.of(1, FRAME, new double[] {0, 1}), overlap, false), 1, 1);
  }

  private static float[] noise() {
    Random random = new Random(1);
    float[] samples = new float[LENGTH];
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
      t += bank.add(new Snapshots(samples, t, to - t));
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
  @ValueSource(ints = {2, 4})
  void aChannelComesOutAsItWentIn(int overlap) {
    float[] samples = noise();
    Stft bank = bank(overlap);
    FloatBuffer out = FloatBuffer.allocate(samples.length);
    feed(bank, samples, 0, LENGTH, out);
    assertThat(out.remaining()).isEqualTo(bank.lag());
    assertThat(finish(bank, out)).containsExactly(samples, within(1e-6f));
    assertThat(bank.lag()).isZero();
  }

  @Test
  void aCopyMadeInMidFrameGivesTheSameBits() {
    float[] samples = noise();
    Stft original = bank(4);
    FloatBuffer out = FloatBuffer.allocate(samples.length);
    feed(original, samples, 0, 333, out);
    Stft copy = bank(4);
    copy.restore(original.state());
    FloatBuffer other = FloatBuffer.allocate(samples.length).put(out.array(), 0, out.position());
    feed(original, samples, 333, LENGTH, out);
    feed(copy, samples, 333, LENGTH, other);
    assertThat(finish(copy, other)).isEqualTo(finish(original, out));
  }

  @Test
  void aSampleThatIsNotFiniteBecomesSilenceAndHarmsNoOther() {
    float[] samples = noise();
    samples[500] = Float.NaN;
    Stft bank = bank(4);
    FloatBuffer out = FloatBuffer.allocate(LENGTH);
    feed(bank, samples, 0, LENGTH, out);
    samples[500] = 0;
    assertThat(finish(bank, out)).containsExactly(samples, within(1e-6f));
  }

  @Test
  void theBankOfOneBandCopiesNothingAndHasNoLag() {
    float[] samples = noise();
    SingleBand bank = new SingleBand();
    assertThat(bank.add(new Snapshots(samples, 3, 10))).isEqualTo(10);
    assertThat(bank.analyse().samples()).isSameAs(samples);
    assertThat(bank.hasFrame()).isFalse();
    assertThat(bank.lag()).isZero();
  }
}
