package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.simulate.CrowdedBand.Station;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Channels and sub-bands depend on the samples and the array file alone. */
class RadioBeamformerTest {
  private static final int LENGTH = 1 << 16;
  private static final List<Station> STATIONS = Air.crowd();
  private static final Air AIR = new Air(Air.config("beams: {}"), STATIONS, LENGTH, 1);
  private static final String CHANNELS =
      "beams: {"
          + Air.beam("a", STATIONS.get(0))
          + ", whole: {azimuth: [0, 20]}, "
          + Air.beam("b", STATIONS.get(5))
          + "}";

  static Stream<String> keys() {
    return Stream.of(
        CHANNELS,
        CHANNELS + ", subbands: auto",
        "sector: {azimuth: [24, 40]}, band_offset_hz: [-115k, -65k], subbands: 16",
        "sector: {azimuth: [24, 40]}, band_offset_hz: [-119k, 100k], algorithm: smi");
  }

  private static RadioBeamformer beamformer(String keys) {
    return new RadioBeamformer(Air.config(keys), Air.SENSORS, 0, 0);
  }

  private static float[][] inOrder(Map<String, float[]> beams) {
    return beams.values().toArray(float[][]::new);
  }

  private static float[][] beams(RadioBeamformer beamformer, float[] samples) {
    return Air.joined(List.of(inOrder(beamformer.process(samples)), inOrder(beamformer.flush())));
  }

  private static byte[] saved(RadioBeamformer beamformer) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    beamformer.save(new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  private static RadioBeamformer restored(String keys, byte[] state) throws IOException {
    RadioBeamformer beamformer = beamformer(keys);
    beamformer.restore(new DataInputStream(new ByteArrayInputStream(state)));
    return beamformer;
  }

  @ParameterizedTest
  @MethodSource("keys")
  void neitherBlockSizesNorRestoresNorQuestionsChangeABit(String keys) throws IOException {
    RadioBeamformer whole = beamformer(keys);
    float[][] expected = beams(whole, AIR.samples());
    Random random = new Random(1);
    RadioBeamformer split = beamformer(keys);
    List<float[][]> parts = new ArrayList<>();
    for (int from = 0, to; from < LENGTH; from = to) {
      to = Math.min(LENGTH, from + random.nextInt(1 << random.nextInt(14)));
      parts.add(inOrder(split.process(AIR.samples(from, to))));
      split.beams().forEach(split::estimate);
      split = random.nextInt(5) == 0 ? restored(keys, saved(split)) : split;
    }
    parts.add(inOrder(split.flush()));
    assertThat(Air.joined(parts)).isDeepEqualTo(expected);
    for (String beam : whole.beams()) {
      assertThat(split.transmitters(beam)).isNotEmpty().isEqualTo(whole.transmitters(beam));
      assertThat(split.estimate(beam)).usingRecursiveComparison().isEqualTo(whole.estimate(beam));
    }
  }

  @ParameterizedTest
  @MethodSource("keys")
  void theScaleOfTheSamplesOnlyScalesTheBeams(String keys) {
    float[][] expected = beams(beamformer(keys), AIR.samples());
    for (float scale : new float[] {0x1p-60f, 0x1p60f}) {
      float[] samples = AIR.samples().clone();
      IntStream.range(0, samples.length).forEach(i -> samples[i] *= scale);
      float[][] beams = beams(beamformer(keys), samples);
      for (int b = 0; b < beams.length; b++) {
        double error = 0;
        double energy = 0;
        for (int i = 0; i < beams[b].length; i++) {
          error += Math.pow(beams[b][i] / scale - expected[b][i], 2);
          energy += Math.pow(expected[b][i], 2);
        }
        assertThat(error).isLessThan(1e-8 * energy);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("keys")
  void silenceAndBrokenSnapshotsLeaveTheBeamsFinite(String keys) {
    float[] samples = AIR.samples().clone();
    Arrays.fill(samples, 0, 100_000, 0);
    samples[200_001] = Float.NaN;
    samples[250_002] = Float.NEGATIVE_INFINITY;
    for (float[] beam : beams(beamformer(keys), samples)) {
      assertThat(IntStream.range(0, beam.length).allMatch(i -> Float.isFinite(beam[i]))).isTrue();
      assertThat(beam[beam.length - 100]).isNotZero();
    }
  }

  @Test
  void itNamesItsBeamsAndGivesTheirRatesFrequenciesAndTransmitters() {
    RadioBeamformer beamformer =
        new RadioBeamformer(
            "{" + Air.GEOMETRY + ", " + CHANNELS + "}", Air.SENSORS, Air.RATE, Air.TUNING);
    assertThat(beamformer.transmitters("a")).isEmpty();
    assertThat(beamformer.process(AIR.samples()).keySet()).containsExactly("a", "whole", "b");
    assertThat(beamformer.beams())
        .map(beamformer::sampleRateHz)
        .containsExactly(7500.0, 240e3, 7500.0);
    assertThat(beamformer.beams())
        .map(beamformer::frequencyHz)
        .containsExactly(433.895e6, 434e6, 433.965e6);
    assertThat(beamformer.transmitters("a"))
        .hasSize(2)
        .allSatisfy(one -> assertThat(one.frequencyHz()).isCloseTo(433.895e6, within(0.01)));
    assertThatThrownBy(() -> beamformer.estimate("c"))
        .hasMessageContaining("choose from 'a', 'whole', 'b'");
    assertThatThrownBy(() -> beamformer.process(new float[7]))
        .hasMessageContaining("not whole snapshots");
  }

  @Test
  void theStateOfOtherBandsIsRefused() throws IOException {
    RadioBeamformer beamformer = beamformer(CHANNELS);
    beamformer.process(AIR.samples());
    byte[] state = saved(beamformer);
    assertThatThrownBy(() -> restored("subbands: auto", state))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("another array");
  }
}
