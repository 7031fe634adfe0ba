package io.locsme.beamform.detection;

import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.realDot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.linalg.PackedHermitian;
import io.locsme.wire.DetectionRecord;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SoundDetectorTest {
  private static final String INFRASOUND = "band_hz: [1, 5], speed: [280, 500]";

  private static Wavefield station(double seconds, long seed) {
    return new Wavefield(Wavefield.STATION, 20, seconds, seed).withGainErrors(0.03).noise(0.9);
  }

  private static Wavefield event(
      Wavefield field, double start, double seconds, double azimuth, double speed, double snrDb) {
    return field.wave(
        field.rumble(seconds, 1, 5, field.noisePower(0.9, 1, 5) * Math.pow(10, snrDb / 10)),
        start,
        azimuth,
        speed);
  }

  private static void assertIs(
      DetectionRecord found, double start, double end, double azimuth, double within) {
    assertThat(found.startS()).isCloseTo(start, within(within));
    assertThat(found.endS()).isCloseTo(end, within(within));
    assertThat(Detected.degreesOff(found, azimuth))
        .isLessThan(Math.min(3, 0.2 + 4 * found.azimuthSdDeg()));
  }

  @Test
  void anEventHasItsTimesItsDirectionItsSpeedAndItsLevel() {
    List<DetectionRecord> found =
        event(station(600, 1), 300, 20, -160, 410, 10).detections(INFRASOUND);
    assertThat(found).hasSize(1);
    DetectionRecord one = found.get(0);
    assertIs(one, 300, 320, -160, 0.5);
    assertThat(one.speed()).isCloseTo(410, withinPercentage(2));
    assertThat(one.elevationDeg()).isNull();
    assertThat(one.snrDb()).isCloseTo(10, within(1.5));
    assertThat(one.fisher()).isBetween(25.0, 55.0);
    assertThat(one.frequencyHz()).isCloseTo(3, within(0.5));
  }

  @Test
  void twoArrivalsFromNearbyBearingsAreTwoEvenIfTheFirstHasACoda() {
    Wavefield field = event(station(600, 2), 300, 15, 40, 345, 15);
    List<DetectionRecord> found =
        event(event(field, 315, 21, 40, 345, 0), 336, 20, 44, 345, 15).detections(INFRASOUND);
    assertThat(found).hasSize(2);
    assertIs(found.get(0), 300, 336, 40, 1.5);
    assertIs(found.get(1), 336, 356, 44, 1.5);
  }

  @Test
  void twoEventsAtOnceAreTwo() {
    List<DetectionRecord> found =
        event(event(station(600, 3), 300, 60, 40, 345, 5), 320, 20, 170, 380, 8)
            .detections(INFRASOUND);
    assertThat(found).hasSize(2);
    assertIs(found.get(0), 300, 360, 40, 2);
    assertIs(found.get(1), 320, 340, 170, 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-3, 10, 30})
  void aTremorOfHoursIsOneSourceInPiecesThatMeet(double snrDb) {
    List<DetectionRecord> found =
        event(station(9000, 4), 600, 7200, 75, 345, snrDb).detections(INFRASOUND);
    assertThat(found)
        .filteredOn(one -> Detected.degreesOff(one, 75) > 2 || one.endS() - one.startS() > 240)
        .isEmpty();
    assertThat(found).map(DetectionRecord::source).containsOnly(found.get(0).source());
    IntStream.range(1, found.size())
        .forEach(i -> assertThat(found.get(i).startIndex()).isEqualTo(found.get(i - 1).endIndex()));
    assertThat(found.get(0).startS()).isCloseTo(600, within(3.0));
    assertThat(found.get(found.size() - 1).endS()).isCloseTo(7800, within(60.0));
    assertThat(found.get(found.size() / 2).snrDb()).isCloseTo(snrDb, within(4.0));
  }

  @Test
  void gustyRedNoiseGivesNothingAndASteadySourceOnlyItself() {
    assertThat(station(7200, 5).gusts(4, 10).detections(INFRASOUND)).isEmpty();
    Wavefield field = event(station(7200, 6), 0, 7200, -30, 345, 15);
    List<DetectionRecord> others =
        event(field, 4000, 20, 100, 400, 3).detections(INFRASOUND).stream()
            .filter(one -> Detected.degreesOff(one, -30) > 2)
            .toList();
    assertThat(others).hasSize(1);
    assertIs(others.get(0), 4000, 4020, 100, 2);
  }

  @Test
  void aBlastFromWhereATremorComesIsADetectionOfItsOwn() {
    List<DetectionRecord> found =
        event(event(station(900, 12), 0, 900, -60, 345, 10), 500, 20, -60, 345, 30)
            .detections(INFRASOUND);
    assertThat(found)
        .filteredOn(one -> one.snrDb() > 15)
        .singleElement()
        .satisfies(one -> assertIs(one, 500, 520, -60, 1));
    IntStream.range(1, found.size())
        .forEach(i -> assertThat(found.get(i).startIndex()).isEqualTo(found.get(i - 1).endIndex()));
  }

  @Test
  void theWavesOfALargeArrayAreThoseOfTheirBins() {
    ArraySpec spec = ArraySpec.parse("{geometry: {grid: {rows: 4, columns: 4, spacing: 4 cm}}}");
    SoundLayout layout =
        SoundLayout.of(
            new WidebandModel(spec, 48_000).searchGrid(), 48_000, 1024, new double[] {300, 20_000});
    for (int bin : new int[] {0, 1, 57, 400}) {
      double[] wave = layout.steering(layout.grid().advances(99), bin);
      float[][] rows = layout.waves(bin);
      assertThat(IntStream.range(0, rows.length).mapToDouble(i -> rows[i][99]).toArray())
          .containsExactly(wave, within(1e-2));
    }
  }

  @Test
  void theScanOfAllDirectionsGivesTheOddsOfAPlainSolve() {
    Wavefield field = event(station(100, 13), 0, 100, 30, 345, 10);
    SoundLayout layout =
        SoundLayout.of(
            ((WidebandModel) field.model("").stream()).searchGrid(), 20, 64, new double[] {1, 5});
    Spectrogram spectrogram = new Spectrogram(layout);
    float[] samples = field.samples();
    double[][] matrices = new double[layout.band().size()][16];
    for (int frame = 1; frame <= 60; frame++) {
      spectrogram.add(new Snapshots(samples, 32 * (frame - 1), 32), 32 * (frame - 1));
      for (int k = 0; k < matrices.length && frame > 1; k++) {
        PackedHermitian.blend(matrices[k], 1, 1, spectrogram.spectrum(frame)[k]);
      }
    }
    // With so many frames nothing is shrunk.
    Whitener whitener =
        new Whitener(
            layout, matrices, Arrays.stream(matrices).mapToDouble(matrix -> 1e12).toArray());
    double[] x = spectrogram.spectrum(60)[5];
    ZMatrixRMaj inverse =
        new ZMatrixRMaj(
            4,
            4,
            false,
            Arrays.stream(PackedHermitian.columns(matrices[5], 4))
                .flatMapToDouble(Arrays::stream)
                .toArray());
    CommonOps_ZDRM.invert(inverse);
    float[] scanned = whitener.beamPowers(5, whitener.whiten(5, x));
    for (int point = 0; point < scanned.length; point += 7) {
      double[] a = layout.steering(layout.grid().advances(point), 5);
      ZMatrixRMaj w = new ZMatrixRMaj(4, 1);
      CommonOps_ZDRM.mult(inverse, new ZMatrixRMaj(4, 1, true, a), w);
      assertThat((double) scanned[point])
          .isCloseTo(dotPower(w.data, x) / realDot(w.data, a), within(2e-3));
    }
  }

  @Test
  void theStandardDeviationIsHonest() {
    Wavefield field = station(8000, 7);
    IntStream.range(1, 40).forEach(n -> event(field, 200 * n, 20, 37 * n, 350, n % 3 * 5));
    List<DetectionRecord> found = field.detections(INFRASOUND);
    assertThat(found).hasSize(39);
    double meanSquare =
        found.stream()
            .mapToDouble(
                one ->
                    Math.pow(
                        Detected.degreesOff(one, 37 * Math.rint(one.startS() / 200))
                            / one.azimuthSdDeg(),
                        2))
            .average()
            .orElseThrow();
    assertThat(Math.sqrt(meanSquare)).isBetween(0.6, 1.6);
  }

  @Test
  void aWaveOutsideTheRangeOfSpeedsIsNotListed() {
    assertThat(
            event(event(station(900, 8), 300, 20, 10, 3000, 15), 600, 20, 10, 255, 15)
                .detections(INFRASOUND))
        .isEmpty();
  }

  @Test
  void eachPingIsFoundBesideAThruster() {
    Wavefield sea =
        new Wavefield(
                new double[][] {{0.012, 0}, {0, 0.012}, {-0.012, 0}, {0, -0.012}}, 192_000, 2.5, 9)
            .noise(0);
    sea.wave(sea.rumble(2.5, 100, 60_000, 100), 0, 160, 1500);
    IntStream.range(0, 4)
        .forEach(n -> sea.wave(sea.tone(0.004, 30_000, 500), 0.5 + 0.5 * n, 40, 1500));
    List<DetectionRecord> found = sea.detections("speed: water");
    assertThat(found).hasSize(5);
    assertIs(found.get(0), 0, 2.5, 160, 0.02);
    IntStream.range(1, 5).forEach(n -> assertIs(found.get(n), 0.5 * n, 0.5 * n + 0.004, 40, 0.002));
  }

  @Test
  void theDetectionsDependOnNeitherBlocksNorRestoresNorScale() {
    Wavefield field =
        event(
            event(event(station(900, 10), 0, 900, -90, 345, 3), 200, 300, 30, 400, 5),
            700,
            10,
            170,
            350,
            10);
    float[] samples = field.samples();
    IntStream.range(5000, 5600).forEach(t -> samples[4 * t + 2] = Float.NaN);
    ArrayModel model = field.model(INFRASOUND + ", sector: {azimuth: [20, 40]}");
    Detected whole = Detected.of(model, samples, 18_000);
    Detected restored =
        Detected.of(model, samples, 77, processor -> Detected.restored(model, processor));
    assertThat(whole.detections()).map(DetectionRecord::source).contains(1L, 2L, 3L);
    assertThat(restored.detections()).isEqualTo(whole.detections());
    assertThat(restored.beam()).isEqualTo(whole.beam());
    IntStream.range(0, samples.length).forEach(i -> samples[i] *= 0x1p-40f);
    assertThat(Detected.of(model, samples, 1000).detections()).isEqualTo(whole.detections());
  }

  @Test
  void aBeamIsSteeredToTheSpeedOfItsSource() {
    double[][] wide =
        Arrays.stream(Wavefield.STATION)
            .map(place -> new double[] {20 * place[0], 20 * place[1]})
            .toArray(double[][]::new);
    Wavefield field = new Wavefield(wide, 20, 900, 11).noise(0);
    double[] wave = field.rumble(900, 1, 5, 1);
    float[] samples = field.wave(wave, 0, 40, 9000).samples();
    float[] beam =
        Detected.of(
                field.model("band_hz: [1, 5], speed: [3000, 20000], sector: {azimuth: [30, 50]}"),
                samples,
                1000)
            .beam();
    assertThat(
            IntStream.range(9000, 18_000)
                .mapToDouble(t -> Math.pow(beam[t] - wave[t], 2))
                .average()
                .orElseThrow())
        .isLessThan(0.2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "speed: [500, 300] | [low, high]",
        "speed: [300, 500], sector: {azimuth: [0, 9], elevation: [5, 9]} | no elevation",
        "speed: [300, 500], exclude: [0, 1] | along one line",
        "heading_deg: 400 | a bearing"
      })
  void whatARangeOrAHeadingCannotBeIsRefused(String keys, String advice) {
    assertThatThrownBy(() -> station(1, 1).model(keys))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }
}
