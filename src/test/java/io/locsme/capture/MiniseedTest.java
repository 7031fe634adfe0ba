package io.locsme.capture;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MiniseedTest {
  private static final Observatory STATION = new Observatory();
  @TempDir Path folder;

  private Capture open(List<byte[]> records, List<String> channels, String... select)
      throws IOException {
    Inventory inventory =
        channels == null
            ? null
            : new Inventory(
                Files.writeString(folder.resolve("a.xml"), SeedFiles.stations(channels)));
    return Capture.open(
        Files.write(folder.resolve("day.001"), SeedFiles.file(records)),
        SeedFiles.options(
            folder, new StationOptions(inventory, new ChannelChoice(List.of(select)), 0)));
  }

  private static void assertWhole(Capture capture, int channels, IntPredicate absent) {
    float[] expected = new float[channels * Observatory.LENGTH];
    for (int i = 0; i < expected.length; i++) {
      expected[i] = absent.test(i) ? Float.NaN : STATION.value(i % channels, i / channels);
    }
    assertThat(Arrays.mismatch(Fixtures.all(capture), expected)).isEqualTo(-1);
    assertThat(capture.metadata().start()).isEqualTo(SeedFiles.START);
  }

  static Stream<SeedFiles.Form> forms() {
    return Stream.concat(
        IntStream.of(SeedFiles.STEIM_1, SeedFiles.STEIM_2)
            .boxed()
            .flatMap(
                steim ->
                    Stream.of(
                        new SeedFiles.Form(2, steim, BIG_ENDIAN, 40),
                        new SeedFiles.Form(3, steim, BIG_ENDIAN, 40))),
        IntStream.of(SeedFiles.INT_16, SeedFiles.INT_32, SeedFiles.FLOAT_32, SeedFiles.FLOAT_64)
            .boxed()
            .flatMap(
                plain ->
                    Stream.of(
                        new SeedFiles.Form(2, plain, BIG_ENDIAN, 40),
                        new SeedFiles.Form(2, plain, LITTLE_ENDIAN, 40),
                        new SeedFiles.Form(3, plain, LITTLE_ENDIAN, 40))));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void everyVersionEncodingAndByteOrderGivesTheSameSamples(SeedFiles.Form form) throws IOException {
    int[] counts = new SplittableRandom(1).ints(333, -30_000, 30_000).toArray();
    Capture capture = open(SeedFiles.records("XX.A.00.BHZ", SeedFiles.START, counts, form), null);
    float[] samples = Fixtures.all(capture);
    assertThat(IntStream.range(0, samples.length).map(t -> (int) samples[t]).toArray())
        .isEqualTo(counts);
    assertThat(capture.metadata().sampleRateHz()).isEqualTo(40);
    assertThat(capture.metadata().start()).isEqualTo(SeedFiles.START);
    assertThat(capture.metadata().names()).containsExactly("XX.A.00.BHZ");
    assertThat(capture.warnings()).isEmpty();
  }

  @Test
  void recordsMayComeInAnyOrderAndMoreThanOnce() throws IOException {
    List<byte[]> records = STATION.records();
    records.addAll(STATION.records(2).subList(10, 90));
    records.addAll(
        SeedFiles.records(
            Observatory.code(0),
            SeedFiles.START.plusSeconds(1),
            Arrays.copyOfRange(STATION.counts[0], 20, 200),
            SeedFiles.Form.USUAL));
    Collections.shuffle(records, new Random(1));
    Capture capture = open(records, Observatory.channels());
    assertWhole(capture, 4, i -> false);
    assertThat(capture.warnings()).isEmpty();
    assertThat(capture.metadata().coordinates().get(1))
        .containsExactly(10 + 78 / 110_607.8, 20 - 32 / 109_639.4, 5);
  }

  @Test
  void aSensorThatStartsLateOrHasAGapOrADamagedRecordLacksOnlyThoseSamples() throws IOException {
    List<byte[]> records = new ArrayList<>(STATION.records(0));
    records.addAll(STATION.records(1).subList(10, 240));
    records.addAll(STATION.records(2).subList(0, 100));
    records.add("a line of a log".getBytes(UTF_8));
    records.addAll(STATION.records(2).subList(104, 200));
    List<byte[]> last = STATION.records(3);
    last.get(50)[90] ^= 4;
    records.addAll(last);
    Capture capture = open(records, Observatory.channels());
    assertWhole(
        capture,
        4,
        i ->
            switch (i % 4) {
              case 1 -> i / 4 < 500;
              case 2 -> (i / 4 >= 5000 && i / 4 < 5200) || i / 4 >= 10_000;
              case 3 -> i / 4 / SeedFiles.SAMPLES == 50;
              default -> false;
            });
    assertThat(String.join("\n", capture.warnings()))
        .contains(
            "XX.S3..BDF has 1 damaged records",
            "Steim's check",
            "bytes that are no whole record",
            "XX.S1..BDF lacks 500 of 12000",
            "XX.S2..BDF lacks 2200");
  }

  @Test
  void aTimeThatAllSensorsLackIsAGap() throws IOException {
    List<byte[]> records = STATION.records();
    records.subList(400, 440).clear();
    Capture capture = open(records, null);
    assertThat(capture.stretches()).map(Capture.Stretch::lost).containsExactly(0L, 500L);
    assertThat(capture.stretches().get(1).metadata().start())
        .isEqualTo(SeedFiles.START.plusSeconds(275));
    assertThat(capture.indexOf(5000)).isEqualTo(5500);
  }

  @Test
  void aClockThatStepsWithinASampleIsInterpolated() throws IOException {
    IntFunction<int[]> sine =
        tenths ->
            IntStream.range(0, 1000)
                .map(t -> (int) (1e6 + 1e4 * Math.sin(0.7 * (t + tenths / 10.0))))
                .toArray();
    List<byte[]> records =
        new ArrayList<>(
            SeedFiles.records("XX.A..BDF", SeedFiles.START, sine.apply(0), SeedFiles.Form.USUAL));
    records.addAll(
        SeedFiles.records("XX.B..BDF", SeedFiles.START, sine.apply(0), SeedFiles.Form.USUAL)
            .subList(0, 10));
    records.addAll(
        SeedFiles.records(
                "XX.B..BDF", SeedFiles.START.plusMillis(35), sine.apply(7), SeedFiles.Form.USUAL)
            .subList(10, 20));
    float[] samples = Fixtures.all(open(records, null));
    assertThat(samples).hasSize(2000).doesNotContain(Float.NaN);
    IntStream.range(600, 900)
        .forEach(t -> assertThat(samples[2 * t + 1]).isCloseTo(samples[2 * t], within(20f)));
  }

  @Test
  void eachEpochHasItsOwnGainAndPolarity() throws IOException {
    String change = SeedFiles.START.plusSeconds(101).toString();
    List<String> channels =
        List.of(
            SeedFiles.channel("XX.A..BHZ", new double[] {0, 0}, 2, -90, "endDate='" + change + "'"),
            SeedFiles.channel(
                "XX.A..BHZ",
                new double[] {0, 0},
                4,
                90,
                "startDate='" + change.replace("Z", "") + "'"));
    int[] counts = new int[4000];
    Arrays.fill(counts, 8);
    float[] samples =
        Fixtures.all(
            open(
                SeedFiles.records("XX.A..BHZ", SeedFiles.START, counts, SeedFiles.Form.USUAL),
                channels));
    assertThat(Arrays.copyOf(samples, 2020)).containsOnly(4);
    assertThat(Arrays.copyOfRange(samples, 2020, 4000)).containsOnly(-2);
  }

  @Test
  void aChannelWithoutAPlaceOrAtAnotherRateIsNamedAndTheRestAreUsed() throws IOException {
    Capture placed = open(STATION.records(), Observatory.channels().subList(0, 3));
    assertWhole(placed, 3, i -> false);
    assertThat(placed.warnings())
        .singleElement()
        .asString()
        .contains("XX.S3..BDF is not in", "fetch the file");
    List<byte[]> records = STATION.records();
    records.addAll(
        SeedFiles.records(
            "XX.S4..HDF",
            SeedFiles.START,
            new int[900],
            new SeedFiles.Form(2, SeedFiles.INT_32, BIG_ENDIAN, 100)));
    Capture mixed = open(records, null);
    assertThat(mixed.channels()).isEqualTo(4);
    assertThat(mixed.warnings())
        .singleElement()
        .asString()
        .contains("XX.S4..HDF at 100", "resample");
  }

  @Test
  void theComponentsOfAStationAreNotSensors() throws IOException {
    List<byte[]> records = new ArrayList<>();
    for (String code : List.of("A..BHE", "A..BHN", "A..BHZ", "B..BHE", "B..BHN", "B..BHZ")) {
      records.addAll(
          SeedFiles.records("XX." + code, SeedFiles.START, STATION.counts[0], SeedFiles.Form.USUAL)
              .subList(0, 3));
    }
    Capture vertical = open(records, null);
    assertThat(vertical.metadata().names()).containsExactly("XX.A..BHZ", "XX.B..BHZ");
    assertThat(vertical.warnings()).singleElement().asString().contains("XX.A..BHE", "--select");
    Capture north = open(records, null, "xx.?.--.*N");
    assertThat(north.metadata().names()).containsExactly("XX.A..BHN", "XX.B..BHN");
    assertThat(north.warnings()).isEmpty();
    assertThatThrownBy(() -> open(records, null, "*.*.*.BDF"))
        .hasMessageContainingAll("matches no channel", "XX.A..BHE");
    assertThatThrownBy(() -> open(records, null, "BHZ"))
        .hasMessageContaining("NETWORK.STATION.LOCATION.CHANNEL");
  }

  @Test
  void aRecordOfVersion3WhoseChecksumIsWrongIsLeftOut() throws IOException {
    List<byte[]> records =
        SeedFiles.records(
                "XX.A..BDF",
                SeedFiles.START,
                STATION.counts[0],
                new SeedFiles.Form(3, SeedFiles.INT_32, LITTLE_ENDIAN, 20))
            .subList(0, 3);
    records.get(2)[100] ^= 1;
    Capture capture = open(records, null);
    assertThat(capture.length()).isEqualTo(100);
    assertThat(capture.warnings()).singleElement().asString().contains("XX.A..BDF", "checksum");
  }

  @Test
  void stationXmlReadsNoOtherFile() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "12.5");
    String text =
        SeedFiles.stations(Observatory.channels())
            .replace(
                "<FDSNStationXML",
                "<!DOCTYPE a [<!ENTITY x SYSTEM '" + secret.toUri() + "'>]><FDSNStationXML")
            .replace("<Elevation>5", "<Elevation>&x;");
    Path file = Files.writeString(folder.resolve("a.xml"), text);
    assertThatThrownBy(() -> new Inventory(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("as StationXML");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 2.5, 19.9873, 20, 96_000})
  void aBeamKeepsItsRateItsStartAndItsGaps(double rate) throws IOException {
    float[] samples = Fixtures.noise(3000, 1);
    Instant start = Instant.parse("2024-12-31T23:59:59.123456Z");
    MiniseedWriter writer = new MiniseedWriter(folder.resolve("beam"), "a-station", rate);
    for (int at = 0; at < samples.length; at += 300) {
      long index = at + (at < 1500 ? 0 : 700);
      writer.add(
          index,
          ByteBuffer.wrap(Fixtures.encode(Arrays.copyOfRange(samples, at, at + 300), "rf32")),
          Trace.after(start, index, rate));
      writer.flush();
    }
    Capture read = new Fixtures(folder).open(folder.resolve("beam.mseed"));
    assertThat(read.metadata().sampleRateHz()).isCloseTo(rate, withinPercentage(1e-4));
    assertThat(read.metadata().start()).isEqualTo(start);
    assertThat(read.stretches()).map(Capture.Stretch::lost).containsExactly(0L, 700L);
    assertThat(Fixtures.all(read))
        .usingComparatorWithPrecision(rate > 1e4 ? 0.3f : 0f)
        .containsExactly(samples);
  }
}
