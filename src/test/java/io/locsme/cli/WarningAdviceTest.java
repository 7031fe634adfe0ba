package io.locsme.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.Air;
import io.locsme.beamform.Field;
import io.locsme.beamform.Soundscape;
import io.locsme.capture.Fixtures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Provokes each warning about a beam, does what it says, and gets none. */
class WarningAdviceTest {
  private static final String LINE =
      "geometry: {line: {sensors: 8, spacing: 0.5}, unit: wavelengths}\n"
          + "sector: {azimuth: [25, 35]}\n";

  private Desk desk;
  private Field field;

  @BeforeEach
  void start(@TempDir Path folder) {
    desk = new Desk(folder);
    desk.array = LINE;
    field = scene(30, -30);
  }

  private Field scene(double source, double interferer) {
    return new Field(ArraySpec.parse(desk.array).manifold(0), 1)
        .source(t -> source, t -> 10)
        .interferer(t -> interferer, t -> 40);
  }

  private void record() throws IOException {
    desk.npy(field.samples(), ArraySpec.parse(desk.array).wiring().listed(), true);
  }

  private void record(IntToDoubleFunction value) throws IOException {
    float[] samples = new float[16 * Field.LENGTH];
    IntStream.range(0, samples.length).forEach(i -> samples[i] = (float) value.applyAsDouble(i));
    desk.npy(samples, 8, true);
  }

  private void hasABeamOf(double sinrDb) throws IOException {
    desk.isClean();
    assertThat(field.sinrDb(desk.beam, 1000)).isGreaterThan(sinrDb);
  }

  /** Sensor 1 is left out already, and the data's channels are reversed. */
  @ParameterizedTest
  @ValueSource(
      strings = {"dead_channel", "clipped_channel", "noisy_channel", "copied_channel", "gain_step"})
  void aFaultySensorIsExcluded(String code) throws IOException {
    float[] clean = field.samples();
    float[] noise = Fixtures.noise(clean.length, 1);
    record(
        at -> {
          int i = at / 16 * 16 + 14 - at % 16 / 2 * 2 + at % 2;
          return i % 16 / 2 != 5
              ? clean[i]
              : switch (code) {
                case "dead_channel" -> 0;
                case "clipped_channel" -> Math.max(-90, Math.min(90, clean[i]));
                case "noisy_channel" -> clean[i] + 10 * noise[i];
                case "copied_channel" -> clean[i - 4];
                default -> clean[i] * (i < clean.length / 2 ? 1 : 2);
              };
        });
    desk.array += "channels: [7, 6, 5, 4, 3, 2, 1, 0]\nexclude: [1]";
    String advice = desk.advice(code + ": [^\n]*\\[5][^\n]*'(exclude: .*?)'");
    assertThat(advice).isEqualTo("exclude: [1, 5]");
    if (!code.equals("noisy_channel")) {
      assertThat(desk.inspect()).contains(advice);
    }
    desk.replace("exclude: [1]", advice);
    hasABeamOf(17);
    assertThat(desk.inspect()).contains("(not used)").doesNotContain("Fault");
  }

  @Test
  void anImbalanceIsUndoneByWhatInspectPrints() throws IOException {
    record();
    desk.isClean();
    double balanced = field.sinrDb(desk.beam, 1000);
    float[] clean = field.samples();
    record(i -> i % 2 == 0 ? clean[i] : (1.03 + 0.005 * (i % 16)) * clean[i] + 0.05 * clean[i - 1]);
    desk.advice("iq_imbalance: .*'locsme inspect'");
    assertThat(field.sinrDb(desk.beam, 1000)).isLessThan(3);
    desk.inspect();
    desk.array += desk.quoted("calibration:\n.*?]\n.*?]\n");
    hasABeamOf(balanced - 1);
  }

  @Test
  void offsetsAreRemovedByTheDefaultAlgorithmOrTheReceiver() throws IOException {

    desk.array += "algorithm: das";
    field = new Field(ArraySpec.parse(LINE).manifold(0), 1).source(t -> 30, t -> 10);
    float[] alone = field.samples();
    record(i -> alone[i] + (i % 16 == 0 ? 30 : 0));
    desk.replace("das", desk.advice("dc_offset: .*algorithm (\\S+),"));
    hasABeamOf(18.5);
    desk.array = LINE.replace("25, 35", "-5, 5");
    field = scene(0, 40);
    float[] broadside = field.samples();
    record(i -> broadside[i] + 3);
    desk.advice("dc_offset: .*DC removal");
    record();
    hasABeamOf(18.5);
  }

  @Test
  void theSectorIsMovedToTheSourceOrWidened() throws IOException {
    field = new Field(ArraySpec.parse(LINE).manifold(0), 1).source(t -> -30, t -> 10);
    record();
    double heard =
        Double.parseDouble(desk.advice("no_source: .*azimuth (\\S+)°.*check the sector"));
    desk.replace("25, 35", (heard - 5) + ", " + (heard + 5));
    hasABeamOf(18.5);
    desk.array =
        "geometry: {circle: {sensors: 5, radius: 0.29}, unit: wavelengths}\n"
            + "sector: {azimuth: [20, 40]}";
    field = new Field(ArraySpec.parse(desk.array).manifold(0), 1).source(t -> 46, t -> 20);
    record();
    desk.advice("source_outside_sector: .*widen it");
    desk.replace("40", "50");
    hasABeamOf(26);
  }

  @Test
  void aLeakIsNulledByTheDefaultAlgorithm() throws IOException {
    field = scene(30, -22);
    record();
    desk.array += "algorithm: das";
    desk.advice("interference_leak: .*the algorithm");
    desk.replace("das", "locsme-sg");
    hasABeamOf(18);
  }

  @Test
  void aPoorFitIsMendedByACalibration() throws IOException {
    String calibration = "calibration: {phase_deg: [40, -40, -40, 40, 40, -40, -40, 40]}";
    field = new Field(ArraySpec.parse(LINE + calibration).manifold(0), 1).source(t -> 30, t -> 10);
    record();
    desk.advice("poor_fit: .*calibration");
    desk.array += calibration;
    hasABeamOf(18.5);
  }

  @Test
  void aSlipOfUnitIsMendedAsTheWarningSays() throws IOException {
    desk.array =
        "geometry: {circle: {sensors: 5, radius: 20}, unit: cm}\n"
            + "sector: {azimuth: [20, 40]}\n"
            + "frequency_hz: 433.92 MHz";
    field = scene(30, 140);
    record();
    desk.replace("unit: cm", "unit: m");
    desk.replace("unit: m", desk.advice("ambiguous_geometry: .*?write '(.*?)'"));
    hasABeamOf(16);
    desk.replace(" MHz", "");
    desk.array += " " + desk.advice("ambiguous_geometry: .*If (MHz)");
    hasABeamOf(16);
  }

  @Test
  void soundsLayoutIsMendedAsTheWarningsSay() throws IOException {
    double[][] centred = Soundscape.line(4, 0.25);
    Soundscape scene = new Soundscape(centred, 16_000, 1);
    desk.npy(scene.add(scene.hiss(200, 3000), 1, 20).noise(0.1).samples(), 4, false);
    String rest = ", unit: m}\nsample_rate_hz: 16 kHz\nsector: {azimuth: [10, 30], range: 50}\n";
    desk.array = "geometry: {positions: " + Arrays.deepToString(centred) + rest + "frame: 64";
    desk.advice("short_frame: .*longer frame");
    desk.replace("frame: 64", "frame: 1024");
    desk.isClean();
    desk.replace("[0.0,", "[3.0,");
    desk.advice("far_origin: .*leave the range out");
    desk.replace(", range: 50", "");
    desk.isClean();
  }

  @Test
  void aCrowdedBandIsMendedByTheBeamsThatInspectPrints() throws IOException {
    desk.npy(new Air(Air.crowd().subList(0, 12), 1).samples(), Air.SENSORS, true);
    String receiver =
        "geometry: {circle: {sensors: 5, radius: 26 cm}}\n"
            + "frequency_hz: 434 MHz\n"
            + "sample_rate_hz: 240 kHz\n";
    desk.array = receiver + "sector: {azimuth: [24, 40]}";
    desk.advice("crowded_band: .*band_hz.*'locsme inspect'");
    assertThat(desk.inspect()).contains("too crowded", "tx12:").doesNotContain("tx13");
    desk.array = receiver + desk.quoted("\nbeams:\n(?:  tx[^\n]*\n)*");
    desk.isClean();
  }
}
