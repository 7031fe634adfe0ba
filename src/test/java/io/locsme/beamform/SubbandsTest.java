package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import io.locsme.simulate.CrowdedBand.Station;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A beam with weights for each sub-band, and the list of transmitters. */
class SubbandsTest {
  private static final String KEYS = "sector: {azimuth: [92, 108]}, subbands: 64";

  /** It fills the band, so that its SINR is at most 7 dB more than its SNR. */
  private static Station wide(double snrDb) {
    return new Station(0, 230e3, 103, snrDb);
  }

  private static List<Station> among(Station wanted, List<Station> others) {
    return Stream.concat(Stream.of(wanted), others.stream()).toList();
  }

  /** Twelve, none of them near the wanted source. */
  private static List<Station> narrowJammers() {
    return IntStream.range(0, 12)
        .mapToObj(k -> new Station(18e3 * k - 100e3, 4e3, 10 - 15 * k, 45))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-10, 0, 10, 30})
  void aWideSignalIsReceivedAmongMoreJammersThanAntennas(double snrDb) {
    Air air = new Air(among(wide(snrDb), narrowJammers()), 1);
    StreamProcessor processor = new StreamProcessor(Air.model(KEYS));
    float[] beam = air.beams(processor)[0];
    Air.Reception reception = air.reception(0, beam, 0);
    assertThat(beam).hasSize(2 * Air.LENGTH);
    assertThat(reception.sinrDb()).isGreaterThan(snrDb + 7 - (snrDb > 20 ? 5 : 1.5));
    assertThat(reception.gain().minus(new Complex(1, 0)).power()).isLessThan(0.01);
    // The estimate of a very strong source errs on the low side.
    assertThat(processor.estimate().sinrDb() - reception.sinrDb())
        .isBetween(snrDb > 20 ? -7.0 : -2.0, 2.0);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(103, within(2.0));
    assertThat(processor.estimate().warnings()).isEmpty();
  }

  @Test
  void aJammerThatStartsIsNulledFromItsStart() {
    Air quiet = new Air(List.of(wide(10)), 1);
    Air jammed = new Air(List.of(wide(10), new Station(20e3, 100e3, -30, 50)), 1);
    int onset = 100_001;
    float[] samples = jammed.samples().clone();
    System.arraycopy(quiet.samples(), 0, samples, 0, 2 * Air.SENSORS * onset);
    float[] beam = Air.beams(new StreamProcessor(Air.model(KEYS)), samples, Air.SENSORS)[0];
    assertThat(quiet.reception(0, beam, 0, onset - 500, onset + 1500).sinrDb()).isGreaterThan(8);
    assertThat(quiet.reception(0, beam, 0, onset + 1500, onset + 20_000).sinrDb())
        .isGreaterThan(15.5);
  }

  @Test
  void aSourceThatStartsBetweenTwoSurveysIsNotCancelled() {
    Air air = new Air(List.of(wide(20), new Station(0, 230e3, -30, 30)), 1);
    int onset = 70_000;
    float[] samples = air.samples().clone();
    System.arraycopy(
        new Air(List.of(new Station(0, 230e3, -30, 30)), 2).samples(),
        0,
        samples,
        0,
        2 * Air.SENSORS * onset);
    float[] beam = Air.beams(new StreamProcessor(Air.model(KEYS)), samples, Air.SENSORS)[0];
    Air.Reception reception = air.reception(0, beam, 0, onset + 5000, onset + 50_000);
    assertThat(reception.sinrDb()).isGreaterThan(23);
    assertThat(reception.gain().re()).isCloseTo(1, within(0.05));
  }

  @Test
  void aSourceThatMovesIsNotCancelled() {
    float[] samples = new float[2 * Air.SENSORS * Air.LENGTH];
    int step = Air.LENGTH / 8;
    Air air = null;
    for (int k = 0; k < 8; k++) {
      air = new Air(List.of(new Station(0, 230e3, 96 + k, 20)), 1);
      System.arraycopy(
          air.samples(k * step, (k + 1) * step),
          0,
          samples,
          2 * Air.SENSORS * k * step,
          2 * Air.SENSORS * step);
    }
    float[] beam = Air.beams(new StreamProcessor(Air.model(KEYS)), samples, Air.SENSORS)[0];
    assertThat(air.reception(0, beam, 0).sinrDb()).isGreaterThan(20);
  }

  @Test
  void aTransmitterJustOutsideTheSectorIsNotFollowedWhileOneIsInside() {
    StreamProcessor processor = new StreamProcessor(Air.model(KEYS));
    new Air(List.of(new Station(-60e3, 40e3, 100, 15), new Station(60e3, 40e3, 115, 30)), 1)
        .beams(processor);
    assertThat(processor.sources(0)).extracting(Source::wanted).containsExactly(true, false);
  }

  @Test
  void aJammerThatItsEchoMakesALittleLikeAWaveFromTheSectorIsNotFollowed() {
    Station wanted = new Station(-60e3, 40e3, 100, 15);
    float[] samples =
        new Air(
                List.of(wanted, new Station(60e3, 20e3, 100, 30), new Station(60e3, 20e3, -30, 35)),
                1)
            .samples();
    // With the same seed, the second station sends the same again.
    float[] echo =
        new Air(List.of(new Station(0, 1, 0, -100), new Station(60e3, 20e3, -140, 25)), 1)
            .samples();
    IntStream.range(0, samples.length).forEach(i -> samples[i] += echo[i]);
    StreamProcessor processor = new StreamProcessor(Air.model(KEYS));
    processor.process(samples, 0, Air.LENGTH);
    assertThat(processor.sources(0))
        .filteredOn(source -> Math.abs(source.direction().azimuth() - 100) < 8)
        .extracting(Source::wanted)
        .containsExactly(true, false);
  }

  @Test
  void anEmptySectorIsSaidToBeEmpty() {
    StreamProcessor processor = new StreamProcessor(Air.model(KEYS));
    new Air(narrowJammers(), 1).beams(processor);
    assertThat(processor.estimate().sinrDb()).isNull();
    assertThat(processor.estimate().warnings())
        .extracting(Warning::code)
        .containsExactly("no_source");
  }

  @Test
  void eachTransmitterIsListedOnceAndKeepsItsId() {
    List<Station> stations = new ArrayList<>(Air.crowd());
    stations.add(new Station(40e3, 90e3, -115, 15));
    Air air = new Air(stations, 1);
    StreamProcessor processor = new StreamProcessor(Air.model("subbands: auto"));
    processor.process(air.samples(), 0, Air.LENGTH / 2);
    List<Source> earlier = processor.sources(0);
    processor.process(air.samples(), Air.LENGTH / 2, Air.LENGTH / 2);
    assertThat(processor.sources(0)).hasSameSizeAs(stations);
    for (Station station : stations) {
      Source source = nearest(processor.sources(0), station);
      assertThat(source.frequencyHz()).isCloseTo(station.offsetHz(), within(1e3));
      assertThat(source.bandwidthHz()).isCloseTo(station.widthHz(), within(2e3));
      assertThat(source.direction().azimuth()).isCloseTo(station.azimuth(), within(2.0));
      assertThat(10 * Math.log10(source.snr())).isCloseTo(station.snrDb(), within(2.5));
      assertThat(source.id()).isEqualTo(nearest(earlier, station).id());
    }
  }

  private static List<Source> listed(float[] samples) {
    StreamProcessor processor = new StreamProcessor(Air.model("subbands: auto"));
    processor.process(samples, 0, Air.LENGTH);
    return processor.sources(0);
  }

  @Test
  void sideLobesAreNotListedButWeakStationsOnTheSameMastAre() {
    List<Station> stations = new ArrayList<>();
    for (int lobe = -3; lobe <= 3; lobe++) {
      stations.add(
          new Station(-60e3 + 15e3 * lobe, 6e3, 40, lobe == 0 ? 45 : 35 - 5 * Math.abs(lobe)));
    }
    stations.add(new Station(5e3, 6e3, -80, -2));
    stations.add(new Station(60e3, 6e3, -80, 45));
    stations.add(new Station(75e3, 6e3, -80, 25));
    assertThat(listed(new Air(stations, 1).samples()))
        .extracting(source -> Math.round(source.frequencyHz() / 5e3) * 5)
        .containsExactly(-60L, 5L, 60L, 75L);
  }

  @Test
  void aReceiversSpurIsNotListedButAStationAsFaintIs() {
    float[] samples = new Air(List.of(new Station(-50e3, 4e3, 40, 0)), 1).samples();
    for (int t = 0; t < Air.LENGTH; t++) {
      samples[2 * Air.SENSORS * t] += (float) (0.2 * Math.cos(t));
      samples[2 * Air.SENSORS * t + 1] += (float) (0.2 * Math.sin(t));
    }
    assertThat(listed(samples))
        .singleElement()
        .satisfies(source -> assertThat(source.frequencyHz()).isCloseTo(-50e3, within(1e3)));
  }

  @Test
  void aLoneSourceIsKeptEvenIfItFitsNoWave() {
    String line =
        "{geometry: {line: {sensors: 5, spacing: 0.3}, unit: meters}, frequency_hz: 434e6,"
            + " sample_rate_hz: 240e3, sector: {azimuth: [-60, 60]}, subbands: 64, calibration:"
            + " {phase_deg: [%s]}}";
    Air air =
        new Air(
            line.formatted("0, 0, 0, 0, 0"), List.of(new Station(0, 230e3, 3, 20)), Air.LENGTH, 1);
    ArraySpec wrong = ArraySpec.parse(line.formatted("0, 30, -20, 160, 20"));
    StreamProcessor processor = new StreamProcessor(new ArrayModel(wrong, false, 0, 0));
    assertThat(air.reception(0, air.beams(processor)[0], 0).sinrDb()).isGreaterThan(22);
    assertThat(processor.sources(0))
        .singleElement()
        .matches(one -> one.wanted() && one.fit() < 0.5);
  }

  private static Source nearest(List<Source> sources, Station station) {
    return Collections.min(
        sources,
        Comparator.comparingDouble(
            one ->
                Math.abs(one.frequencyHz() - station.offsetHz()) / 1e3
                    + Math.abs(one.direction().azimuth() - station.azimuth())));
  }

  @Test
  void aCarrierAtTheCentreOfAChannelIsListedAndTheOffsetsBesideItAreNot() {
    float[] samples = new Air(List.of(new Station(15e3, 1, 40, 65)), 1).samples();
    IntStream.range(0, samples.length).forEach(i -> samples[i] += i % 10);
    StreamProcessor processor =
        new StreamProcessor(Air.model("subbands: auto, band_offset_hz: [-10k, 40k]"));
    processor.process(samples, 0, Air.LENGTH);
    assertThat(processor.sources(0))
        .singleElement()
        .satisfies(source -> assertThat(source.frequencyHz()).isCloseTo(15e3, within(100.0)));
  }

  @Test
  void noiseAndTheReceiversOffsetsAreNoTransmitters() {
    float[] samples = new Air(List.of(), 1).samples();
    IntStream.range(0, samples.length).forEach(i -> samples[i] += i % 10);
    assertThat(listed(samples)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          5  | subbands: 100                 | a power of two from 4 to 4096
          5  | subbands: 64, algorithm: smi  | leave out algorithm or subbands
          16 | subbands: 2048                | at most 1024
          65 | subbands: auto                | at most 64 sensors
          """)
  void aLimitIsRefusedWithItsRemedy(int sensors, String keys, String reason) {
    String config =
        "{geometry: {line: {sensors: "
            + sensors
            + ", spacing: 0.5}, unit: wavelengths}, "
            + keys
            + "}";
    assertThatThrownBy(() -> new ArrayModel(ArraySpec.parse(config), false, 1e6, 1e9))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
  }
}
