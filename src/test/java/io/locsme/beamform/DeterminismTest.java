package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.Manifold;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DeterminismTest {
  @ParameterizedTest
  @EnumSource(Algorithm.class)
  void theBeamIgnoresSplitsRestoresAndEstimates(Algorithm algorithm) throws IOException {
    for (int sensors : new int[] {5, 24}) {
      Manifold manifold = Scenes.line(sensors, 5, 15);
      float[] samples =
          new Scenario(manifold, Mismatch.COHERENT, 10, 30, List.of(50.0)).draw(1).next(6000);
      assertRepeats(manifold, algorithm, samples);
    }
  }

  @Test
  void soDoesItWhileTheSceneChanges() throws IOException {
    for (int sensors : new int[] {5, 24}) {
      Manifold manifold = Scenes.line(sensors, 5, 15);
      double[] offsets = Scenes.source(manifold, 0, 15);
      Field field =
          new Field(manifold, 1)
              .source(t -> 8 + 2e-4 * t, t -> t % 9000 < 7000 ? 10 : -100)
              .interferer(t -> 40 + 5e-4 * t, t -> 30)
              .interferer(t -> -30, t -> t % 7001 > 6800 ? 40 : -100)
              .received(
                  t ->
                      x ->
                          scaled(
                              difference(x, offsets), t / 10 == 400 ? 1000 : t > 20_000 ? 3 : 1));
      assertRepeats(manifold, Algorithm.LOCSME_SG, field.samples());
      assertRepeats(manifold, Algorithm.LOCSME_SG, MovementTest.rolling(manifold, 1).samples());
    }
  }

  @Test
  void soDoesItWhileSourcesAreSeparatedAndNullsAreSwitched() throws IOException {
    float[] bursts = Outdoors.withBursts(20, 4, t -> t % 2900 < 1600, 1).samples();
    assertRepeats(Outdoors.CIRCLE, Algorithm.LOCSME_SG, Arrays.copyOf(bursts, 10 * 16_000));
    assertRepeats(Outdoors.CIRCLE, Algorithm.LOCSME_SG, Outdoors.withEchoes(1).samples());
    assertRepeats(Outdoors.CIRCLE, Algorithm.POWER_INVERSION, Arrays.copyOf(bursts, 10 * 6000));
  }

  private static void assertRepeats(Manifold manifold, Algorithm algorithm, float[] samples)
      throws IOException {
    int length = samples.length / 2 / manifold.sensors();
    float[] whole = new Beamformer(manifold, algorithm).process(samples);
    Random random = new Random(length);
    Beamformer beamformer = new Beamformer(manifold, algorithm);
    for (int first = 0; first < length; ) {
      int count = Math.min(length - first, 1 + random.nextInt(random.nextBoolean() ? 3 : 200));
      float[] beam = new float[2 * count];
      beamformer.process(samples, first, count, beam);
      assertThat(beam).isEqualTo(Arrays.copyOfRange(whole, 2 * first, 2 * (first + count)));
      first += count;
      Double sinr = beamformer.estimate().sinrDb();
      List<Warning> warnings = beamformer.estimate().warnings();
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      beamformer.save(new DataOutputStream(bytes));
      beamformer = new Beamformer(manifold, algorithm);
      beamformer.restore(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())));
      assertThat(beamformer.estimate().sinrDb()).isEqualTo(sinr);
      assertThat(beamformer.estimate().warnings()).isEqualTo(warnings);
    }
  }

  /** The heap backend copies a state while a checkpoint is writing it. */
  @Test
  void twoThreadsMaySaveOneStateAtOnce() throws Exception {
    Station radio = Station.line(12, Station.beams(10));
    radio.processor.process(MovementTest.rolling(Scenes.LINE, 1).samples(), 0, 20_005);
    StreamProcessor sound = SoundMigrationTest.processor("extract");
    sound.process(SoundMigrationTest.SAMPLES, 0, SoundMigrationTest.SAVED);
    for (StreamProcessor processor : List.of(radio.processor, sound)) {
      byte[] expected = Saved.bytes(processor);
      Supplier<Boolean> repeats =
          () ->
              IntStream.range(0, 500)
                  .allMatch(i -> Arrays.equals(Saved.bytes(processor), expected));
      CompletableFuture<Boolean> other = CompletableFuture.supplyAsync(repeats);
      assertThat(List.of(repeats.get(), other.get())).containsOnly(true);
    }
  }

  @Test
  void refusesTheStateOfAnotherArray() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new Beamformer(Scenes.line(4, 0, 5), Algorithm.LOCSME_SG).save(new DataOutputStream(bytes));
    assertThatThrownBy(
            () ->
                new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG)
                    .restore(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()))))
        .hasMessageContaining("another array");
  }
}
