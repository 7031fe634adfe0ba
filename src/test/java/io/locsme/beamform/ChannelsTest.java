package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import io.locsme.simulate.CrowdedBand.Station;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Beams on the channels of a band that has more stations than the array has antennas. */
class ChannelsTest {
  private static final List<Station> STATIONS = Air.crowd();
  private static final Air AIR = new Air(STATIONS, 1);
  private static final int HALF = Air.LENGTH / 2 + 77;

  private static String beams(int... stations) {
    return Arrays.stream(stations)
        .mapToObj(k -> Air.beam("s" + k, STATIONS.get(k)))
        .collect(Collectors.joining(", ", "beams: {", "}"));
  }

  /** With five antennas' gain, and the noise of 5 kHz for a station of 4 kHz. */
  private static double optimalDb(Station station) {
    return station.snrDb() + 10 * Math.log10(5 * 4 / 5.0);
  }

  @Test
  void sixteenBeamsEachReceiveTheirStationWithUnitGainAndNoLag() {
    StreamProcessor processor =
        new StreamProcessor(Air.model(beams(IntStream.range(0, 16).toArray())));
    float[][] beams = AIR.beams(processor);
    for (int b = 0; b < 16; b++) {
      Station station = STATIONS.get(b);
      Air.Reception reception = AIR.reception(b, beams[b], station.offsetHz() / Air.RATE);
      assertThat(beams[b]).hasSize(2 * Air.LENGTH / 32);
      assertThat(reception.sinrDb()).as("%s", station).isGreaterThan(optimalDb(station) - 1.5);
      assertThat(reception.gain().minus(new Complex(1, 0)).power()).isLessThan(0.01);
      Estimate estimate = processor.estimate(b, Air.LENGTH);
      assertThat(estimate.sinrDb()).isCloseTo(reception.sinrDb(), within(1.5));
      assertThat(estimate.warnings()).isEmpty();
      assertThat(processor.sources(b))
          .filteredOn(Source::wanted)
          .singleElement()
          .satisfies(
              source ->
                  assertThat(source.frequencyHz()).isCloseTo(station.offsetHz(), within(1.0)));
    }
  }

  @Test
  void beamsOnOneChannelShareAFitHoweverTheChannelIsWritten() {
    ArrayModel model =
        Air.model(
            "band_offset_hz: [-107.5k, -102.5k], beams: {weak: {azimuth: [24, 40]}, "
                + Air.beam("strong", STATIONS.get(16))
                + "}");
    assertThat(model.bands()).hasSize(1);
    StreamProcessor processor = new StreamProcessor(model);
    float[][] beams = AIR.beams(processor);
    assertThat(AIR.reception(0, beams[0], -105 / 240.0).sinrDb()).isGreaterThan(19.5);
    assertThat(AIR.reception(16, beams[1], -105 / 240.0).sinrDb()).isGreaterThan(48);
  }

  /** It is a constant on all sensors, as a DC offset can be. But offsets lie at the tuning. */
  @Test
  void aCarrierFromBroadsideAtTheCentreOfAChannelIsASource() {
    String config =
        "{geometry: {line: {sensors: 5, spacing: 0.3}, unit: m}, frequency_hz: 434 MHz,"
            + " sample_rate_hz: 240 kHz, sector: {azimuth: [-5, 5]}, band_offset_hz: [12.5 kHz,"
            + " 17.5 kHz]}";
    StreamProcessor processor =
        new StreamProcessor(new ArrayModel(ArraySpec.parse(config), false, 0, 0));
    Air air =
        new Air(
            config,
            List.of(new Station(15_001, 2, 0, 55), new Station(15e3, 4e3, 50, 30)),
            Air.LENGTH,
            1);
    Air.Reception reception = air.reception(0, air.beams(processor)[0], 15e3 / Air.RATE);
    assertThat(reception.sinrDb()).isGreaterThan(20);
    assertThat(processor.estimate().sinrDb()).isCloseTo(reception.sinrDb(), within(1.5));
    assertThat(processor.estimate().warnings()).isEmpty();
  }

  /** At the tuning's wavelength, this station would seem to lie at 58°. */
  @Test
  void aChannelIsSteeredAtItsOwnFrequency() {
    String config =
        "{geometry: {line: {sensors: 5, spacing: 5}, unit: m}, frequency_hz: 27 MHz,"
            + " sample_rate_hz: 2.4 MHz, sector: {azimuth: [45, 65]}, band_hz: [27.98 MHz, 28.02"
            + " MHz]}";
    StreamProcessor processor =
        new StreamProcessor(new ArrayModel(ArraySpec.parse(config), false, 0, 0));
    new Air(config, List.of(new Station(1e6, 30e3, 55, 20)), Air.LENGTH, 1).beams(processor);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(55, within(0.3));
  }

  @Test
  void channelsAreAddedMovedAndRemovedWithoutDisturbingTheOthers() {
    StreamProcessor processor = new StreamProcessor(Air.model(beams(0, 1, 2)));
    float[][] before = processor.process(AIR.samples(), 0, HALF);
    ArrayModel next =
        Air.model(
            beams(3, 1, 0)
                .replace(Air.beam("s1", STATIONS.get(1)), Air.beam("s1", STATIONS.get(4))));
    float[][] rest = processor.flushBefore(next);
    assertThat(rest[0]).isEmpty();
    assertThat(before[1].length + rest[1].length).isEqualTo(2 * (HALF / 32 + 1));
    processor = processor.continuedWith(next);
    processor.seek(HALF);
    float[][] after = Air.beams(processor, AIR.samples(HALF, Air.LENGTH), Air.SENSORS);

    assertThat(Air.joined(List.of(new float[][] {before[0]}, new float[][] {after[2]}))[0])
        .isEqualTo(AIR.beams(new StreamProcessor(Air.model(beams(0))))[0]);
    for (int b = 0; b < 2; b++) {
      Station station = STATIONS.get(3 + b);
      float[] whole =
          Air.joined(
              List.of(new float[][] {new float[2 * (HALF / 32 + 1)]}, new float[][] {after[b]}))[0];
      Air.Reception reception =
          AIR.reception(3 + b, whole, station.offsetHz() / Air.RATE, 2600, 4000);
      assertThat(reception.sinrDb()).isGreaterThan(optimalDb(station) - 1.5);
      assertThat(reception.gain().re()).isCloseTo(1, within(0.05));
    }
  }

  @Test
  void aChannelStaysOnItsStationWhenTheReceiverIsRetuned() {
    ArraySpec spec = ArraySpec.parse("{" + Air.GEOMETRY + ", " + beams(8) + "}");
    StreamProcessor processor =
        new StreamProcessor(new ArrayModel(spec, false, Air.RATE, Air.TUNING));
    processor.process(AIR.samples(), 0, HALF);
    long id = processor.sources(0).get(0).id();
    ArrayModel retuned = new ArrayModel(spec, false, Air.RATE, Air.TUNING + 15e3);
    Station moved = new Station(-8e3, 4e3, STATIONS.get(8).azimuth(), STATIONS.get(8).snrDb());
    Air later = new Air(List.of(moved, new Station(7e3, 4e3, moved.azimuth(), 50)), 2);
    processor.flushBefore(retuned);
    assertThat(processor.canContinueWith(retuned)).isTrue();
    processor = processor.continuedWith(retuned);
    processor.seek(Air.LENGTH * 15L);
    float[] beam = later.beams(processor)[0];
    assertThat(retuned.bandOf(0).centreHz()).isEqualTo(Air.TUNING + 7e3);
    assertThat(later.reception(0, beam, -8e3 / Air.RATE, 40, 400).sinrDb())
        .isGreaterThan(optimalDb(moved) - 1.5);
    assertThat(processor.sources(0)).extracting(Source::id).containsExactly(id);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          band_hz: [434.1M, 434.2M]      | 240e3 | 434e6 | 434.1 MHz to 434.2 MHz   | 433.88 MHz to 434.12 MHz | retune
          band_hz: [433.9, 434.0]        | 240e3 | 434e6 | 433.9 Hz to 434 Hz       | 433.88 MHz to 434.12 MHz | if MHz are meant
          band_offset_hz: [-130k, -110k] | 240e3 | 434e6 | -130 kHz to -110 kHz     | -120 kHz to 120 kHz      | move the band
          band_hz: [434M, 434.00001M]    | 240e3 | 434e6 | 434 MHz to 434.00001 MHz | 433.88 MHz to 434.12 MHz | at least 24 Hz
          band_hz: [434M, 434.1M]        | 240e3 | 0     | 434 MHz to 434.1 MHz     | -120 kHz to 120 kHz      | add frequency_hz
          band_hz: [434M, 434.1M]        | 0     | 434e6 | 434 MHz to 434.1 MHz     | the samples state none   | add sample_rate_hz
          """)
  void aRefusalGivesBothRangesAndTheRemedy(
      String band, double rate, double tuning, String asked, String recorded, String remedy) {
    ArraySpec spec =
        ArraySpec.parse(
            "{geometry: {line: {sensors: 4, spacing: 0.5}, unit: wavelengths}, " + band + "}");
    assertThatThrownBy(() -> new ArrayModel(spec, false, rate, tuning))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(asked, recorded, remedy);
  }

  @Test
  void withoutAChannelTheBandIsSaidToBeCrowdedAndNoSinrIsClaimed() {
    StreamProcessor processor = new StreamProcessor(Air.model("sector: {azimuth: [24, 40]}"));
    AIR.beams(processor);
    assertThat(processor.estimate().sinrDb()).isNull();
    assertThat(processor.estimate().warnings()).extracting(Warning::code).contains("crowded_band");
  }

  @Test
  void aBandThatOneSetOfWeightsServesIsNotSaidToBeCrowded() {
    StreamProcessor processor = new StreamProcessor(Air.model("sector: {azimuth: [24, 40]}"));
    new Air(List.of(STATIONS.get(0), STATIONS.get(1), STATIONS.get(16)), 1).beams(processor);
    assertThat(processor.estimate().sinrDb()).isNotNull();
    assertThat(processor.estimate().warnings()).isEmpty();
  }

  @Test
  void dcOffsetsDoNotCrowdABandThatHasOneDimensionLeft() {
    float[] white = new Air(STATIONS.subList(4, 8), 1).samples();
    float[] samples = white.clone();
    for (int i = 2 * Air.SENSORS; i < samples.length; i++) {
      samples[i] +=
          0.7f * white[i - 2 * Air.SENSORS]
              + i % 10 * 7 % 10; // the receivers' roll-off and offsets
    }
    StreamProcessor processor = new StreamProcessor(Air.model("sector: {azimuth: [-13, 3]}"));
    processor.process(samples, 0, Air.LENGTH);
    assertThat(processor.estimate().sinrDb()).isNotNull();
  }

  @Test
  void theSpectrumShowsEveryChannel() {
    StreamProcessor processor = new StreamProcessor(Air.model("beams: {}"));
    AIR.beams(processor);
    double[] spectrum = processor.spectra(0).sensorsDb();
    for (Station station : STATIONS) {
      int at = (int) ((0.5 + station.offsetHz() / Air.RATE) * spectrum.length);
      assertThat(spectrum[at]).isGreaterThan(spectrum[at + spectrum.length * 7 / 240] + 8);
    }
  }
}
