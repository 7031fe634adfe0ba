package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.ArraySpec;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What receivers do to the samples is named, and nothing else is taken for it. */
class ReceiverTest {
  private static final double OFF = Double.NEGATIVE_INFINITY;
  private static final Set<String> FAULTS =
      Set.of("copied_channel", "iq_imbalance", "gain_step", "dc_offset");

  private static ArraySpec line(int sensors, int from, int to) {
    return ArraySpec.parse(
        "{geometry: {line: {sensors: %d, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: [%d, %d]}}"
            .formatted(sensors, from, to));
  }

  private static Field mirrored(ArraySpec spec) {
    return new Field(spec.manifold(0), 1).source(t -> 30, t -> 0).interferer(t -> -30, t -> 40);
  }

  /** The last warnings, of a processor that is saved and restored again and again. */
  private static List<Warning> warnings(ArraySpec spec, boolean sound, float[] samples)
      throws IOException {
    ArrayModel model = new ArrayModel(spec, sound, 0, 0);
    int length = samples.length / spec.sensors() / (sound ? 1 : 2);
    StreamProcessor processor = new StreamProcessor(model);
    for (int first = 0, step = sound ? 9001 : 101; first < length; first += step) {
      processor.process(samples, first, Math.min(step, length - first));
      processor = Saved.again(model, processor);
    }
    StreamProcessor whole = new StreamProcessor(model);
    whole.process(samples, 0, length);
    assertThat(processor.estimate().warnings()).isEqualTo(whole.estimate().warnings());
    return whole.estimate().warnings();
  }

  private static String message(List<Warning> warnings, String code) {
    assertThat(warnings)
        .extracting(Warning::code)
        .filteredOn(FAULTS::contains)
        .containsExactly(code);
    return warnings.stream().filter(w -> w.code().equals(code)).findFirst().orElseThrow().message();
  }

  @ParameterizedTest
  @CsvSource({
    "4, 1.06, 0.05, 1[0-2] dB",
    "8, 1.015, 0, [12] dB",
    "21, 1, 0.2, (19|20) dB",
    "8, 0, 0, full strength"
  })
  void anImbalanceIsNamedWithItsImage(int sensors, double gain, double skew, String image)
      throws IOException {
    ArraySpec spec = line(sensors, 25, 35);
    float[] samples = mirrored(spec).samples();
    for (int i = 0; i < samples.length; i += 2) {
      samples[i + 1] = (float) (gain * samples[i + 1] + skew * samples[i]);
    }
    assertThat(message(warnings(spec, false, samples), "iq_imbalance"))
        .containsPattern(" " + image);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "-0.5, 0", "0.3, 0.6"})
  void aCopyOfARadioChannelIsNamed(double re, double im) throws IOException {
    ArraySpec spec = line(6, 25, 35);
    Field field =
        mirrored(spec)
            .received(
                t ->
                    x -> {
                      set(x, 4, entry(x, 1).times(new Complex(re, im)));
                      return x;
                    });
    assertThat(message(warnings(spec, false, field.samples()), "copied_channel"))
        .contains("[4] (from 0) are copies of sensors [1]");
  }

  @ParameterizedTest
  @CsvSource({"2, 6, 0", "5, -3, 0", "12, 2, 1"})
  void aStepOfGainIsNamedWithItsSizeAndTime(int sensors, int decibels, double phase)
      throws IOException {
    ArraySpec spec = line(sensors, 25, 35);
    Complex gain = Complex.phasor(phase).times(Math.pow(10, decibels / 20.0));
    Field field =
        mirrored(spec)
            .received(
                t ->
                    x -> {
                      set(x, 1, t < 20_500 ? entry(x, 1) : entry(x, 1).times(gain));
                      return x;
                    });
    assertThat(message(warnings(spec, false, field.samples()), "gain_step"))
        .contains("[1]", "%+d.0 dB".formatted(decibels))
        .containsPattern("near snapshot (19|20)\\d{3}\\b");
  }

  @Test
  void theSameChecksServeSound() throws IOException {
    Soundscape scene = new Soundscape(Soundscape.line(4, 0.05), 16_000, 1);
    scene.add(scene.talker(200, 5000), 3000, 20).add(scene.hiss(200, 5000), 1000, -40).noise(30);
    ArraySpec spec = scene.spec("azimuth: [10, 30]", "");
    assertThat(warnings(spec, true, scene.samples())).isEmpty();
    float[] copied = scene.samples();
    float[] stepped = scene.samples();
    for (int i = 0; i < copied.length; i += 4) {
      copied[i] = Math.round(copied[i]);
      copied[i + 1] = Math.round(copied[i + 1]);
      copied[i + 2] = Math.round(copied[i + 2]);
      copied[i + 3] = Math.round(-0.3 * copied[i]) + 500;
      stepped[i + 2] *= i < 4 * 40_000 ? 1 : 2;
    }
    assertThat(message(warnings(spec, true, copied), "copied_channel")).contains("[3]");
    assertThat(message(warnings(spec, true, stepped), "gain_step"))
        .containsPattern("\\[2].* \\+[56]\\.\\d dB near snapshot (39|40)");
  }

  @ParameterizedTest
  @ValueSource(doubles = {OFF, 0})
  void anOffsetThatAllChannelsShareIsNoSignal(double sourceDb) throws IOException {
    ArraySpec spec = line(8, -5, 5);
    float[] samples =
        new Field(spec.manifold(0), 1)
            .source(t -> 0, t -> sourceDb)
            .interferer(t -> 50, t -> 30)
            .samples();
    IntStream.range(0, samples.length).forEach(i -> samples[i] += 3);
    Beamformer beamformer = new Beamformer(spec.manifold(0), Algorithm.LOCSME_SG);
    beamformer.process(samples);
    assertThat(message(beamformer.estimate().warnings(), "dc_offset")).contains("DC offset");
    Double sinr = beamformer.estimate().sinrDb();
    assertThat(sinr == null ? OFF : sinr).isBetween(sourceDb + 8, sourceDb + 10);
  }

  @Test
  void aChannelThatIsStuckAtAnOffsetIsDead() {
    Beamformer beamformer = new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG);
    beamformer.process(Scenes.withChannel(Scenes.of(10, 10, 1, 50).next(2000), 3, i -> -127.5));
    assertThat(Scenes.codes(beamformer)).containsExactly("dead_channel");
  }

  @Test
  void burstsAreRecalledWithTheirTimeAndPlaceButAnInterferersAreNot() throws IOException {
    ArraySpec spec = line(8, 5, 15);
    for (double azimuth : new double[] {10, 30}) {
      Field field =
          new Field(spec.manifold(0), 1)
              .source(t -> azimuth, t -> t > 4000 && t < 22_000 && t % 4100 < 200 ? 15 : OFF)
              .interferer(t -> -30, t -> 30);
      assertThat(warnings(spec, false, field.samples()))
          .singleElement()
          .extracting(Warning::message)
          .asString()
          .containsPattern(
              azimuth == 10
                  ? "heard at azimuth (9\\.9|10\\.[01])°, first near snapshot [34]\\d{3} and last"
                      + " near 2[0-3]\\d{3}\\."
                  : "Nothing in the sector stands above the noise");
    }
  }

  /** Sources that are real, blink, or lie at broadside, on sensors that differ. */
  @Test
  void noSceneIsTakenForAFault() {
    Random random = new Random(1);
    Set<String> codes = new TreeSet<>();
    for (int trial = 0; trial < 24; trial++) {
      int sensors = 4 + random.nextInt(9);
      Manifold manifold =
          new Manifold(
              trial % 2 == 0
                  ? Geometry.line(sensors, 0.5)
                  : Geometry.circle(sensors, 0.07 * sensors),
              Sector.azimuth(-5, 5));
      Field field = new Field(manifold, trial);
      double[][] waves = new double[3][];
      int[] periods = random.ints(3, 1500, 6000).toArray();
      for (int k = 0; k < 3; k++) {
        waves[k] = Scenes.source(manifold, k * random.nextDouble(25, 40), random.nextDouble(0, 60));
        addScaled(waves[k], trial % 3 * 0.1 * Math.abs(waves[k][0]), field.gaussian(sensors));
      }
      int real = random.nextInt(4);
      float[] samples =
          field
              .received(
                  t ->
                      x -> {
                        for (int k = 0; k < 3; k++) {
                          Complex sent =
                              k == real
                                  ? new Complex(random.nextBoolean() ? 1 : -1, 0)
                                  : Complex.phasor(7 * random.nextGaussian());
                          addScaled(x, sent.times(t / periods[k] % 2), waves[k]);
                        }
                        return x;
                      })
              .samples();
      Beamformer beamformer = new Beamformer(manifold, Algorithm.LOCSME_SG);
      for (int first = 0; first < Field.LENGTH; first += 1000) {
        beamformer.process(samples, first, 1000, new float[2000]);
        codes.addAll(Scenes.codes(beamformer));
      }
    }
    assertThat(codes).isNotEmpty().doesNotContainAnyElementsOf(FAULTS);
  }
}
