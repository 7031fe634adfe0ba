package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What must hold whatever a file's bytes are: it is read to its end, or refused in words. */
final class AnyFile {
  private static final Path RESOURCES = Path.of("src/test/resources");
  private static final byte[] NUMBERS = Fixtures.encode(Fixtures.noise(360, 1), "rf32");
  private static final String SEGMENTS =
      """
      {"global": {"core:datatype": "cf32_le", "core:num_channels": 3, "core:sample_rate": 1e3,
        "core:offset": 0, "core:trailing_bytes": 0, "spatial:channel_index": 0},
       "captures": [{"core:sample_start": 0, "core:header_bytes": 0, "core:frequency": 1e9,
         "core:datetime": "2026-01-31T12:00:00Z", "spatial:element_geometry": [{"point": [0, 1, 0]}]},
        {"core:sample_start": 9, "spatial:calibration": {}},
        {"core:sample_start": 20, "core:global_index": 99, "spatial:aperture_azimuth": 12,
         "core:geolocation": {"type": "Point", "coordinates": [20, 10]}, "spatial:phase_offset": 5}]}
      """;

  private AnyFile() {}

  /** Some good files of a kind, and all that fuzzing has found. */
  static Stream<byte[]> inputs(String kind) throws IOException {
    List<byte[]> inputs = new ArrayList<>(seeds(kind));
    Path found = RESOURCES.resolve("io/locsme/capture/FileFuzzInputs").resolve(kind);
    if (Files.isDirectory(found)) {
      try (Stream<Path> files = Files.list(found)) {
        for (Path file : files.sorted().toList()) {
          inputs.add(Files.readAllBytes(file));
        }
      }
    }
    return inputs.stream();
  }

  private static List<byte[]> seeds(String kind) throws IOException {
    return switch (kind) {
      case "wav" ->
          List.of(
              Fixtures.joined(
                  Fixtures.wavHeader(1440), NUMBERS, "LIST\4\0\0\0INFO".getBytes(UTF_8)),
              Fixtures.joined(Fixtures.wavHeader(-1), new byte[12]));
      case "npy" ->
          Stream.of("120, 3", "3, 60, 2", "10, 3, 12")
              .map(shape -> Fixtures.npy(1, "<f4", shape.startsWith("3"), shape, NUMBERS))
              .toList();
      case "csv" ->
          texts(
              "# a\n,0,1,2\n0,1+2i,(3-4j),\"5\"\r\n1,nan,1e3,.5\n",
              "1;2;3\n" + "0,5;-1;7\n".repeat(30));
      case "sac" -> {
        Path file = Files.createTempFile("seed", ".sac");
        byte[] bytes =
            Files.readAllBytes(
                new SacFile(ByteOrder.BIG_ENDIAN, 1, 2, 0.004).write(file, new float[50]));
        Files.delete(file);
        yield List.of(bytes);
      }
      case "mseed" ->
          MiniseedTest.forms()
              .map(
                  form ->
                      SeedFiles.file(
                          Stream.of("XX.A..BHZ", "XX.B..BHZ")
                              .flatMap(
                                  code ->
                                      SeedFiles.records(
                                          code,
                                          SeedFiles.START,
                                          IntStream.range(0, 70).toArray(),
                                          form)
                                          .stream())
                              .toList()))
              .toList();
      case "xml" ->
          texts(
              SeedFiles.stations(
                  List.of(
                      SeedFiles.channel(
                          "XX.A..BHN",
                          new double[2],
                          5,
                          0,
                          "startDate='2024-01-01T00:00:00' endDate='2024-02-29T23:50:01Z'"),
                      SeedFiles.channel("XX.B..BHN", new double[] {9, 9}, -2, 0, ""))));
      case "sigmf" ->
          texts(
              SEGMENTS, "{\"collection\": {\"core:streams\": [{\"name\": \"b\"}, [\"b\", \"\"]]}}");
      case "raw" ->
          List.of(NUMBERS, Fixtures.joined("some text, and more of it\n".getBytes(UTF_8), NUMBERS));
      default ->
          texts(
              "channel;x;y;z\n2;0,5;1;2\n1;3;4;5\n",
              "# lat lon\n1 2\n3 4",
              "<a><pos x='1' y='2' z='3'/></a>");
    };
  }

  private static List<byte[]> texts(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
  }

  /** The folder is left empty. */
  static void check(String kind, byte[] bytes, Path folder) throws IOException {
    Fixtures files = new Fixtures(folder);
    Path file =
        files.write("a." + kind.replace("sigmf", "sigmf-meta").replace("raw", "ci16"), bytes);
    if (kind.equals("sigmf")) {
      files.write("a.sigmf-data", NUMBERS);
      files.write("b.sigmf-data", NUMBERS);
      files.write("b.sigmf-meta", SEGMENTS);
    }
    if (kind.equals("positions")) {
      attempt(
          () ->
              assertThat(PositionsFile.read(file).places())
                  .isNotEmpty()
                  .allMatch(p -> p.length == 3));
    } else if (kind.equals("xml")) {
      Path data =
          files.write(
              "a.mseed",
              SeedFiles.file(
                  Stream.of("XX.A..BHN", "XX.B..BHN")
                      .flatMap(
                          code ->
                              SeedFiles.records(
                                  code, SeedFiles.START, new int[70], SeedFiles.Form.USUAL)
                                  .stream())
                      .toList()));
      attempt(
          () ->
              readAll(
                  Capture.open(
                      data,
                      SeedFiles.options(
                          folder,
                          new StationOptions(
                              new Inventory(file), new ChannelChoice(List.of()), 0)))));
    } else {
      attempt(() -> readAll(files.open(file, "", null, true)));
      attempt(() -> readAll(files.open(file, null, null, false)));
      attempt(
          () ->
              readAll(
                  Capture.ofChannels(
                      List.of(files.open(file), other(kind, files, file)),
                      ReadOptions.of(() -> folder, null))));
    }
    try (Stream<Path> left = Files.list(folder)) {
      for (Path one : left.toList()) {
        Files.delete(one);
      }
    }
  }

  private static Capture other(String kind, Fixtures files, Path file) throws IOException {
    SacFile station = new SacFile(ByteOrder.LITTLE_ENDIAN, 1, 2, 0);
    return files.open(
        kind.equals("sac") ? station.write(file.resolveSibling("b.sac"), new float[50]) : file);
  }

  private static void readAll(Capture capture) {
    assertThat(Fixtures.all(capture).length)
        .isEqualTo(capture.length() * capture.channels() * (capture.complex() ? 2 : 1));
    assertThat(capture.warnings()).allMatch(warning -> warning.length() < 1000);
  }

  private interface Reading {
    void run() throws IOException;
  }

  private static void attempt(Reading reading) throws IOException {
    try {
      reading.run();
    } catch (BadInputException e) {
      assertThat(e.getMessage())
          .isNotBlank()
          .hasSizeLessThan(1000)
          .doesNotContain("no longer be read");
      // The net that catches a library's exceptions must not be what catches ours.
      if (e.getMessage().matches("(?s).*: (the file is damaged or cut off|it is damaged, or too).*")
          && !(e.getCause() instanceof IOException
              && !(e.getCause() instanceof JsonProcessingException))) {
        throw new AssertionError(e.getMessage(), e);
      }
    }
  }
}
