package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SoundTest {
  private static final int RATE = 16_000;
  private static final int SENSORS = 8;
  private static final int LENGTH = 3 * RATE + 11;
  private static final String ARRAY =
      "{geometry: {line: {sensors: 8, spacing: 0.04}, unit: meters}, sector: {azimuth: [0, 20]}}";

  /** Many tones from one direction, at this distance along the array. */
  private static double[] wave(long seed, double azimuth, double y) {
    Random random = new Random(seed);
    double[] x = new double[LENGTH];
    for (int tone = 0; tone < 60; tone++) {
      double omega = 2 * Math.PI * random.nextDouble(1000, 4000);
      double phase = random.nextDouble(7) + omega * y * Math.sin(Math.toRadians(azimuth)) / 343;
      Arrays.setAll(x, t -> x[t] + Math.sin(omega * t / RATE + phase) / Math.sqrt(30));
    }
    return x;
  }

  private static float[] room(double wantedGain) {
    float[] samples = new float[SENSORS * LENGTH];
    Random noise = new Random(0);
    for (int m = 0; m < SENSORS; m++) {
      double[] wanted = wave(1, 17, 0.04 * (m - 3.5));
      double[] other = wave(2, -40, 0.04 * (m - 3.5));
      for (int t = 0; t < LENGTH; t++) {
        samples[t * SENSORS + m] =
            (float) (wantedGain * wanted[t] + 2 * other[t] + 0.05 * noise.nextGaussian());
      }
    }
    return samples;
  }

  private static final float[] ROOM = room(1);

  private static ArrayProcessor processor(String array) {
    return new ArrayModel(ArraySpec.parse(array), true, RATE, 0).newProcessor();
  }

  private static float[] beam(ArrayProcessor processor, float[] samples) {
    return FloatBuffer.allocate(LENGTH)
        .put(processor.process(samples, 0, LENGTH))
        .put(processor.flush())
        .array();
  }

  @Test
  void findsTheTalkerInItsSectorAndRemovesTheOther() {
    ArrayProcessor processor = processor(ARRAY);
    float[] beam = beam(processor, ROOM);
    double[] wanted = wave(1, 17, 0);
    double error =
        IntStream.range(RATE, LENGTH)
            .mapToDouble(t -> Math.pow(beam[t] - wanted[t], 2))
            .average()
            .orElseThrow();
    assertThat(error)
        .as("the error, against 1 for the talker and 4 for the other")
        .isLessThan(0.05);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(17, within(1.5));
    assertThat(processor.estimate().sinrDb()).isGreaterThan(10);
  }

  @Test
  void saysWhenOnlyTheOtherTalks() {
    ArrayProcessor processor = processor(ARRAY);
    beam(processor, room(0));
    assertThat(processor.estimate().sinrDb()).isNull();
    assertThat(processor.estimate().warnings().get(0).message())
        .containsPattern("azimuth -(39|40|41)");
  }

  @Test
  void resynthesisIsExactAndOfTheSameLength() {
    float[] same = new float[SENSORS * LENGTH];
    IntStream.range(0, same.length).forEach(i -> same[i] = ROOM[i / SENSORS]);
    String broadside = ARRAY.replace("[0, 20]}", "[0, 0]}, algorithm: das");
    assertThat(beam(processor(broadside), same))
        .containsExactly(Arrays.copyOf(ROOM, LENGTH), within(1e-4f));
    ArrayProcessor brief = processor(broadside);
    assertThat(brief.process(same, 0, 5)).isEmpty();
    assertThat(brief.flush()).containsExactly(Arrays.copyOf(ROOM, 5), within(1e-4f));
  }

  @Test
  void theBeamIgnoresSplitsAndRestores() throws IOException {
    FloatBuffer beam = FloatBuffer.allocate(LENGTH);
    ArrayProcessor processor = processor(ARRAY);
    for (int first = 0; first < LENGTH; first += 1777) {
      beam.put(processor.process(ROOM, first, Math.min(1777, LENGTH - first)));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      processor.save(new DataOutputStream(bytes));
      processor = processor(ARRAY);
      processor.restore(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())));
    }
    assertThat(beam.put(processor.flush()).array()).isEqualTo(beam(processor(ARRAY), ROOM));
  }
}
