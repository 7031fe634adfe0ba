package io.locsme.beamform.filterbank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.capture.Fixtures;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DownconverterTest {
  /** Of one sensor, from this index on. The frequency is in cycles a sample. */
  private static float[] tone(double frequency, long index, int count) {
    float[] samples = new float[2 * count];
    double first =
        new BigDecimal(frequency)
            .multiply(BigDecimal.valueOf(index))
            .remainder(BigDecimal.ONE)
            .doubleValue();
    for (int t = 0; t < count; t++) {
      Complex value = Phasors.ofTurns(first + frequency * t);
      samples[2 * t] = (float) value.re();
      samples[2 * t + 1] = (float) value.im();
    }
    return samples;
  }

  private static List<Snapshots> process(
      Downconverter converter, float[] samples, int from, int to, int sensors) {
    return converter.process(
        PolyphaseRun.ofStream(new Snapshots(samples, from, to - from), sensors));
  }

  private static double[] values(List<Snapshots> runs, int sensors) {
    return runs.stream()
        .flatMapToDouble(
            run ->
                IntStream.range(
                        2 * sensors * run.first(), 2 * sensors * (run.first() + run.count()))
                    .mapToDouble(i -> run.samples()[i]))
        .toArray();
  }

  /** The first output that is clear of the tone's start. */
  private static Complex response(Channel channel, double frequency, long index) {
    Downconverter converter = new Downconverter(channel, 1);
    converter.seek(index);
    int count = 2 * (channel.reach() + channel.decimation());
    List<Snapshots> runs = process(converter, tone(frequency, index, count), 0, count, 1);
    return ComplexVectors.entry(values(runs.stream().filter(Snapshots::whole).toList(), 1), 0);
  }

  @ParameterizedTest
  @CsvSource({"0, 0.9", "0.2, 0.4", "-0.31, 0.08", "0.49, 0.0104", "-0.1234, 0.001"})
  void theChannelIsFlatAndAllElseIsEightyDecibelsDown(double offset, double width) {
    Channel channel = new Channel(offset, width);
    assertThat(1.0 / channel.decimation() / width).isBetween(1.0, 2.5);
    for (double share = -0.45; share <= 0.45; share += 0.03) {
      assertThat(10 * Math.log10(response(channel, offset + share * width, 0).power()))
          .isCloseTo(0, within(0.1));
    }
    Random random = new Random(1);
    for (int k = 0; k < 60; k++) {
      // Every other tone lies where the decimation folds it into the channel.
      double away =
          k % 2 == 0
              ? width * (0.55 + 2 * Math.pow(random.nextDouble(), 4))
              : (1 + random.nextInt(channel.decimation())) / (double) channel.decimation()
                  + width * (random.nextDouble() - 0.5);
      if (Math.abs(Math.IEEEremainder(away, 1)) >= 0.55 * width) {
        assertThat(response(channel, offset + (k % 4 < 2 ? away : -away), 0).power())
            .isLessThan(1e-8);
      }
    }
  }

  /** The last is a year of a KrakenSDR's samples. */
  @ParameterizedTest
  @ValueSource(longs = {0, 12_345, 75_686_400_000_001L})
  void theCentreComesOutAtZeroHertzWithThePhaseThatItHadAtIndexZero(long index) {
    assertThat(response(new Channel(0.2871, 0.01), 0.2871, index).minus(new Complex(1, 0)).power())
        .isLessThan(1e-4);
  }

  @Test
  void anOutputLinesUpWithItsSnapshotAndNoneIsLostAtTheEnds() {
    Channel channel = new Channel(-0.2, 0.02);
    Downconverter converter = new Downconverter(channel, 1);
    converter.seek(1001);
    float[] impulse = new float[2 * 8000];
    impulse[2 * (32 * 150 - 1001)] = 1;
    List<Snapshots> runs = new ArrayList<>(process(converter, impulse, 0, 8000, 1));
    runs.addAll(converter.drain());
    double[] outputs = values(runs, 1);
    assertThat(outputs).hasSize(2 * (9000 / 32 - 1000 / 32));
    int peak = 150 - 32;
    for (int n = 1; n < 20; n++) {
      assertThat(ComplexVectors.entry(outputs, peak - n).power())
          .isLessThan(ComplexVectors.entry(outputs, peak).power())
          .isCloseTo(ComplexVectors.entry(outputs, peak + n).power(), within(1e-9));
    }
  }

  @Test
  void aCopyInMidStreamGivesTheSameBits() {
    Channel channel = new Channel(0.3, 0.004);
    float[] samples = Fixtures.noise(6 * 30_000, 1);
    Downconverter converter = new Downconverter(channel, 3);
    List<Snapshots> runs = new ArrayList<>();
    Random random = new Random(1);
    for (int from = 0, to; from < 30_000; from = to) {
      to = Math.min(30_000, from + random.nextInt(1 << random.nextInt(12)));
      runs.addAll(process(converter, samples, from, to, 3));
      Downconverter.State state = converter.state();
      converter = new Downconverter(channel, 3);
      converter.restore(state);
    }
    assertThat(values(runs, 3))
        .isNotEmpty()
        .isEqualTo(values(process(new Downconverter(channel, 3), samples, 0, 30_000, 3), 3));
  }
}
