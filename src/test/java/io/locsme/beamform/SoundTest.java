package io.locsme.beamform;

import static io.locsme.beamform.Soundscape.LENGTH;
import static io.locsme.beamform.Soundscape.beam;
import static io.locsme.beamform.Soundscape.circle;
import static io.locsme.beamform.Soundscape.line;
import static io.locsme.beamform.Soundscape.processor;
import static io.locsme.beamform.Soundscape.qualityDb;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The beam of sound. */
class SoundTest {
  private static final int RATE = 16_000;
  private static final String SECTOR = "azimuth: [0, 20]";
  private static final Soundscape ROOM = new Soundscape(line(6, 0.04), RATE, 1);
  private static final double[] TALKER = ROOM.talker(300, 4000);
  private static final float[] TALK =
      ROOM.add(TALKER, 1, 17).add(ROOM.talker(300, 4000), 2, -40).noise(0.03).samples();

  private static float[] beamOf(String more, float[] samples) {
    return beam(processor(ROOM.spec(SECTOR, more)), samples);
  }

  private static float[] changed(float[] samples, IntToDoubleFunction value) {
    float[] result = new float[samples.length];
    IntStream.range(0, result.length).forEach(i -> result[i] = (float) value.applyAsDouble(i));
    return result;
  }

  @Test
  void theDefaultExtractsTheTalkerInItsSector() {
    StreamProcessor processor = processor(ROOM.spec(SECTOR, ""));
    double quality = qualityDb(beam(processor, TALK), TALKER);
    assertThat(processor.algorithm(0)).isEqualTo("extract");
    assertThat(quality).isGreaterThan(12);
    assertThat(qualityDb(beamOf("algorithm: smi", TALK), TALKER)).isBetween(4.0, quality);
    assertThat(qualityDb(beamOf("algorithm: das", TALK), TALKER)).isLessThan(quality - 8);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(17, within(1.5));
    assertThat(processor.estimate().sinrDb()).isCloseTo(quality, within(6.0));
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 7", "0.03, 0, 30", "0.1, 10, 15"})
  void aSteadySourceIsKeptAndItsSinrKnown(double noise, double jammer, double least) {
    Soundscape scene = new Soundscape(circle(8, 0.1), RATE, 2);
    double[] source = scene.hiss(300, 7500);
    scene.add(source, 1, 17).add(scene.hiss(300, 7500), jammer, -80).noise(noise);
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    double quality = qualityDb(beam(processor, scene.samples()), source);
    assertThat(quality).isGreaterThan(least);
    assertThat(processor.estimate().sinrDb()).isCloseTo(quality, within(5.0));
    assertThat(processor.estimate().signalPower()).isCloseTo(1, within(0.3));
    assertThat(processor.estimate().noisePower() / (noise * noise)).isBetween(0.5, 2.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"extract", "smi"})
  void offsetsReachNeitherTheBeamNorTheEstimate(String algorithm) {
    StreamProcessor plain = processor(ROOM.spec(SECTOR, "algorithm: " + algorithm));
    StreamProcessor offset = processor(ROOM.spec(SECTOR, "algorithm: " + algorithm));
    assertThat(beam(offset, changed(TALK, i -> TALK[i] + 100.0 * (i % 6))))
        .containsExactly(beam(plain, TALK), within(0.02f));
    assertThat(offset.estimate().sinrDb()).isCloseTo(plain.estimate().sinrDb(), within(0.2));
    assertThat(offset.estimate().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"algorithm: extract", "algorithm: smi"})
  void theOriginDoesNotMatter(String algorithm) {
    double[][] plan =
        Arrays.stream(line(6, 0.04))
            .map(p -> new double[] {p[0] + 4, p[1] + 3, 1.2})
            .toArray(double[][]::new);
    Soundscape moved = new Soundscape(plan, RATE, 0);
    assertThat(beam(processor(moved.spec(SECTOR, algorithm)), TALK))
        .containsExactly(beamOf(algorithm, TALK), within(0.02f));
    assertThat(processor(moved.spec(SECTOR + ", range: 2", algorithm)).estimate().warnings())
        .extracting(Warning::code)
        .containsExactly("far_origin");
  }

  @ParameterizedTest
  @ValueSource(strings = {"algorithm: extract", "algorithm: smi"})
  void knownGainsAreTakenOut(String algorithm) {
    String gains =
        ", calibration: {gain_db: [0, 6.0206, 0, 0, 0, 0], phase_deg: [0, 0, 180, 0, 0, 0]}";
    float[] uneven = changed(TALK, i -> TALK[i] * (i % 6 == 1 ? 2 : i % 6 == 2 ? -1 : 1));
    assertThat(qualityDb(beamOf(algorithm + gains, uneven), TALKER))
        .isCloseTo(qualityDb(beamOf(algorithm, TALK), TALKER), within(2.5));
  }

  @Test
  void theFrameGrowsWithTheArrayAndAShortOneIsWarnedOf() {
    Soundscape wide = new Soundscape(circle(4, 80), 100, 3);
    double[] event = wide.hiss(0.5, 10);
    float[] samples = wide.add(event, 1, 10).noise(0.3).samples();
    StreamProcessor free = processor(wide.spec(SECTOR, ""));
    StreamProcessor cramped = processor(wide.spec(SECTOR, "frame: 64"));
    assertThat(qualityDb(beam(free, samples), event))
        .isGreaterThan(14)
        .isGreaterThan(qualityDb(beam(cramped, samples), event) + 3);
    assertThat(free.estimate().warnings()).isEmpty();
    assertThat(cramped.estimate().warnings()).extracting(Warning::code).contains("short_frame");
  }

  @Test
  void onlyTheBandIsSearchedAndKept() {
    Soundscape scene = new Soundscape(line(6, 0.04), RATE, 4);
    double[] inside = scene.tone(1500);
    scene.add(inside, 1, 5).add(scene.hiss(2500, 6000), 10, 15).noise(0.01);
    StreamProcessor processor = processor(scene.spec(SECTOR, "band_hz: [1000, 2000]"));
    assertThat(qualityDb(beam(processor, scene.samples()), inside)).isGreaterThan(25);
    assertThat(processor.found()).hasSize(1);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(5, within(0.5));
    assertThatThrownBy(() -> processor(scene.spec(SECTOR, "band_hz: [9000, 12000]")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("only up to 8000");
  }

  @Test
  void whatIsForSoundIsRefusedForRadio() {
    assertThatThrownBy(() -> new ArrayModel(ROOM.spec(SECTOR, "algorithm: extract"), false, 0, 1e9))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is for sound");
  }

  @ParameterizedTest
  @ValueSource(strings = {"band_offset_hz: [-1k, 1k]", "subbands: 64"})
  void whatIsForRadioIsRefusedForSound(String key) {
    assertThatThrownBy(() -> processor(ROOM.spec(SECTOR, key)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is for complex");
  }

  @ParameterizedTest
  @ValueSource(strings = {"extract", "das"})
  void resynthesisIsExactAndOfTheSameLength(String algorithm) {
    Soundscape scene = new Soundscape(line(6, 0.04), RATE, 5);
    double[] source = scene.hiss(500, 7900);
    float[] samples = scene.add(source, 1, 0).samples();
    ArraySpec broadside = scene.spec("azimuth: [0, 0]", "algorithm: " + algorithm);
    assertThat(qualityDb(beam(processor(broadside), samples), source)).isGreaterThan(55);
    StreamProcessor brief = processor(broadside);
    assertThat(brief.process(samples, 0, 5)[0]).isEmpty();
    assertThat(brief.flush()[0]).hasSize(5);
    assertThat(brief.flush()[0]).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"algorithm: extract", "algorithm: smi"})
  void theBeamIgnoresSplitsRestoresAndScale(String algorithm) throws IOException {
    FloatBuffer beam = FloatBuffer.allocate(LENGTH);
    ArrayModel model = new ArrayModel(ROOM.spec(SECTOR, algorithm), true, 0, 0);
    StreamProcessor processor = new StreamProcessor(model);
    for (int first = 0; first < LENGTH; first += 2777) {
      beam.put(processor.process(TALK, first, Math.min(2777, LENGTH - first))[0]);
      Estimate before = processor.estimate();
      processor = Saved.again(model, processor);
      assertThat(processor.estimate()).usingRecursiveComparison().isEqualTo(before);
    }
    float[] whole = beamOf(algorithm, TALK);
    assertThat(beam.put(processor.flush()[0]).array()).isEqualTo(whole);
    float[] faint = beamOf(algorithm, changed(TALK, i -> TALK[i] * 0x1p-40));
    assertThat(changed(faint, t -> faint[t] * 0x1p40)).containsExactly(whole, within(1e-3f));
  }

  @Test
  void silenceHolesAndABangDoNoLastingHarm() {
    float[] samples = TALK.clone();
    Arrays.fill(samples, 0, 6 * 3000, 0);
    Arrays.fill(samples, 6 * 9000, 6 * 11_000, Float.NaN);
    samples[6 * 15_000] = Float.MAX_VALUE;
    StreamProcessor processor = processor(ROOM.spec(SECTOR, ""));
    float[] beam = beam(processor, samples);
    assertThat(IntStream.range(0, LENGTH)).allMatch(t -> Float.isFinite(beam[t]));
    assertThat(processor.invalidSnapshots()).isEqualTo(2000);
    assertThat(qualityDb(beam, TALKER)).isGreaterThan(8);
    processor.process(TALK, 0, LENGTH);
    assertThat(processor.estimate().sinrDb()).isGreaterThan(10);
  }

  @Test
  void sixteenMicrophonesAt48KilohertzStoreUnder30Megabytes() throws IOException {
    Soundscape scene = new Soundscape(circle(16, 0.1), 48_000, 6);
    StreamProcessor processor = processor(scene.spec(SECTOR, ""));
    processor.process(scene.add(scene.talker(300, 8000), 1, 10).noise(0.1).samples(), 0, LENGTH);
    assertThat(Saved.bytes(processor).length).isBetween(20_000_000, 30_000_000);
  }
}
