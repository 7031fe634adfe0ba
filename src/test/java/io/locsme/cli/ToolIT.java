package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.locsme.Shell;
import io.locsme.array.ArraySpec;
import io.locsme.beamform.Field;
import io.locsme.beamform.Soundscape;
import io.locsme.capture.BeamFile;
import io.locsme.capture.Capture;
import io.locsme.capture.Fixtures;
import io.locsme.capture.ReadOptions;
import io.locsme.capture.SacFile;
import io.locsme.linalg.Kernels;
import io.locsme.wire.Samples;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteOrder;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built tool, as a user runs it. */
class ToolIT {
  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void start() {
    shell = new Shell(folder);
  }

  @Test
  void theUnpackedArchiveRunsTheDemoNearTheOptimum() throws Exception {
    try (DirectoryStream<Path> archives =
        Files.newDirectoryStream(Path.of("target").toAbsolutePath(), "locsme-*.tar.gz")) {
      shell.run("tar", "xzf", archives.iterator().next(), "--strip-components=1").succeeded();
    }
    Shell.Result demo = shell.run(folder.resolve("bin/locsme"), "demo", "--out", "out").succeeded();
    assertThat(demo.err()).doesNotContainIgnoringCase("warning");
    assertThat(folder.resolve("locsme/locsme.log"))
        .content()
        .contains("Beamforming kernels: " + Kernels.CHOSEN.description());
    assertThat(folder.resolve("out/status.jsonl")).content().doesNotContain("\"code\"");
    List<String> rows = demo.out().lines().skip(1).toList();
    assertThat(rows)
        .hasSize(9)
        .allSatisfy(
            row -> {
              double[] sinr =
                  Arrays.stream(row.split(" +")).skip(1).mapToDouble(Double::parseDouble).toArray();
              // These two stations have no strong interferer on their channels.
              boolean clear = row.matches("crowded-band.(strong|next) .*");
              assertThat(sinr[2])
                  .as(row)
                  .isGreaterThan(sinr[1] + (clear ? -0.2 : 10))
                  .isCloseTo(sinr[3], within(1.0))
                  .isCloseTo(sinr[4], within(1.0));
            });
    assertThat(folder.resolve("out/report.html")).isNotEmptyFile();
    assertThat(shell.temporary()).isEmptyDirectory();
  }

  @Test
  void sacFilesNeedNoGeometryAndGiveBearingsAndClips() throws Exception {
    double[][] degrees = {{0, 0}, {0.0011, 0.0003}, {0.0002, 0.0014}, {0.0003, 0.0007}};
    // At the equator: meters east and north.
    double[][] meters =
        Arrays.stream(degrees)
            .map(d -> new double[] {111_319 * d[1], 110_574 * d[0], 0})
            .toArray(double[][]::new);
    Soundscape scene = new Soundscape(meters, 100, 1);
    double[] event = scene.hiss(1, 5);
    Arrays.setAll(event, t -> Math.abs(t - 30_000) < 1500 ? event[t] : 0);
    float[] samples = scene.add(event, 1, 130).noise(0.3).samples();
    for (int m = 0; m < 4; m++) {
      float[] channel = new float[Soundscape.LENGTH - 70 * m];
      for (int t = 0; t < channel.length; t++) {
        channel[t] = 5000 * m + samples[4 * (t + 70 * m) + m];
      }
      new SacFile(ByteOrder.BIG_ENDIAN, degrees[m][0], degrees[m][1], 0.7 * m)
          .write(folder.resolve("air" + m + ".sac"), channel);
    }
    String files = "air0.sac air1.sac air2.sac air3.sac";
    assertThat(shell.locsme("inspect " + files).succeeded().out())
        .containsPattern("(129|130)\\.\\d +(319|320)\\.\\d .* (28|29|30)\\d +bearing: \\[312, 328]")
        .contains("Channel 3 lacks 70 values")
        .containsPattern("\n +3 +-8\\.7 ")
        .doesNotContain("Fault", "dead");
    Files.writeString(folder.resolve("air.array.yaml"), "sector: {bearing: [305, 335]}");
    assertThat(shell.locsme("run " + files + " --out out --direct").succeeded().err())
        .containsPattern("was heard at azimuth .* last near .*bearing (319|320)");
    assertThat(folder.resolve("out/status.jsonl")).content().contains("\"bearing_deg\":3");
    assertThat(folder.resolve("out/report.html"))
        .content()
        .contains("\"speed\":80.0,\"beam\":\"UklGR", "\"sensor\":\"UklGR", "\"geographic\":true")
        .contains(
            "{\"code\":\"input\",\"message\":\"the recording starts at 2020-02-01T03:04:07",
            "lacks 70 of");
    Files.writeString(
        folder.resolve("places.csv"),
        Arrays.stream(meters).map(p -> p[0] + "," + p[1]).collect(Collectors.joining("\n")));
    Files.writeString(folder.resolve("air.array.yaml"), "geometry: {positions: places.csv}");
    assertThat(shell.locsme("inspect " + files).succeeded().out()).contains("azimuth: [122, 138]");
  }

  @Test
  void theSameSamplesGiveTheSameBeamInEveryFormat() throws Exception {
    shell.locsme("simulate --out a.npy --snapshots 1001").succeeded();
    byte[] npy = Files.readAllBytes(folder.resolve("a.npy"));
    Path raw = Files.write(folder.resolve("b.cf32"), Arrays.copyOfRange(npy, 128, npy.length));
    Files.copy(raw, folder.resolve("c.sigmf-data"));
    Files.writeString(
        folder.resolve("c.sigmf-meta"),
        "{\"global\": {\"core:datatype\": \"cf32_le\", \"core:num_channels\": 12}}");
    String command =
        "run a.npy b.cf32 c.sigmf-meta c.sigmf-data --array a.array.yaml --out out --block 64"
            + " --direct";
    assertThat(shell.locsme(command).succeeded().out().lines().takeWhile(line -> !line.isEmpty()))
        .hasSize(4);
    assertThat(folder.resolve("out/a.sigmf-data"))
        .hasSize(8 * 1001)
        .hasSameBinaryContentAs(folder.resolve("out/b.sigmf-data"))
        .hasSameBinaryContentAs(folder.resolve("out/c.sigmf-data"));
    assertThat(shell.locsme(command).err()).contains("exists", "--force");
  }

  @Test
  void soundInOneFileAChannelBecomesAWavOfTheSameLength() throws Exception {
    // Faded in and out, and well above the lowest frequencies, which go out with the offsets.
    double[] hiss = new Soundscape(Soundscape.line(2, 0.1), 16_000, 1).hiss(300, 7500);
    float[] talk = new float[16_002];
    for (int t = 0; t < talk.length; t++) {
      talk[t] = (float) (hiss[t] * Math.sin(Math.PI * t / talk.length));
    }
    for (String name : List.of("take_c1", "take_c2")) {
      BeamFile channel = new BeamFile(folder.resolve(name), true, 16_000, Duration.ZERO, "");
      channel.add(0, Samples.encode(talk).asReadOnlyByteBuffer(), null, 0);
      channel.flush();
    }
    Files.writeString(
        folder.resolve("take.array.yaml"),
        "{geometry: {line: {sensors: 2, spacing: 0.1}, unit: meters}, sector: {azimuth: [-8, 8]}}");
    assertThat(shell.locsme("inspect take_c1.wav take_c2.wav").succeeded().out())
        .contains("2 real channels", "azimuth: [-8, 8]");
    shell.locsme("run take_c1.wav take_c2.wav --out out --no-report --direct").succeeded();
    Capture beam = Capture.open(folder.resolve("out/take.wav"), ReadOptions.of(() -> folder, null));
    assertThat(beam.length()).isEqualTo(talk.length);
    float[] heard = beam.read(0, talk.length);
    for (int t = 0; t < talk.length; t++) {
      assertThat(heard[t]).isCloseTo(talk[t], within(1e-3f));
    }
  }

  @Test
  void aRetunedRecordingKeepsItsSegmentsInASmallHeap() throws Exception {
    String array = "{geometry: {line: {sensors: 8, spacing: 15 cm}}, sector: {azimuth: [25, 35]}}";
    Files.writeString(folder.resolve("take.array.yaml"), array);
    Field[] parts = new Field[2];
    for (int k = 0; k < 2; k++) {
      double interferer = k == 0 ? -20 : 65;
      parts[k] =
          new Field(ArraySpec.parse(array).manifold(k == 0 ? 1e9 : 6e8), k)
              .source(t -> 30, t -> 10)
              .interferer(t -> interferer, t -> 30);
    }
    Files.write(
        folder.resolve("take.sigmf-data"),
        Fixtures.joined(
            Fixtures.encode(parts[0].samples(), "cf32"),
            Fixtures.encode(Fixtures.noise(16 * 500, 1), "cf32"),
            Fixtures.encode(parts[1].samples(), "cf32")));
    Files.writeString(
        folder.resolve("take.sigmf-meta"),
        """
        {"global": {"core:datatype": "cf32_le", "core:num_channels": 8, "core:sample_rate": 1e3},
         "captures": [{"core:frequency": 1e9, "core:datetime": "2026-01-31T12:00:00Z"},
          {"core:sample_start": 30000, "spatial:calibration": {"caltype": "xcorr"}},
          {"core:sample_start": 30500, "core:frequency": 6e8}]}
        """);
    Shell.Result result =
        shell
            .run(
                "env",
                "LOCSME_JAVA_OPTS=-Xmx256m",
                Shell.LOCSME,
                "run",
                "take.sigmf-meta",
                "--out",
                "out")
            .succeeded();
    assertThat(result.out() + result.err())
        .containsOnlyOnce("warning:")
        .doesNotContain("[warning]");
    Capture beam =
        Capture.open(folder.resolve("out/take.sigmf-meta"), ReadOptions.of(() -> folder, null));
    assertThat(beam.stretches())
        .map(
            part ->
                part.length() + " " + part.metadata().frequencyHz() + " " + part.metadata().start())
        .containsExactly(
            "30000 1.0E9 2026-01-31T12:00:00Z", "30000 6.0E8 2026-01-31T12:00:30.500Z");
    for (int k = 0; k < 2; k++) {
      assertThat(parts[k].sinrDb(beam.read(k * Field.LENGTH, Field.LENGTH), 1000))
          .isGreaterThan(18);
    }
  }

  @Test
  void aTableWhoseRowsOutgrowTheHeapIsRead() throws Exception {
    try (Writer out = Files.newBufferedWriter(folder.resolve("rows.csv"))) {
      for (int row = 0; row < 2; row++) {
        out.write(("0.5,-0.25," + row + ",").repeat(700_000) + "\n");
      }
    }
    assertThat(
            shell
                .run("env", "LOCSME_JAVA_OPTS=-Xmx96m", Shell.LOCSME, "inspect", "rows.csv")
                .succeeded()
                .out())
        .contains("2 real channels, 2100000 snapshots");
  }

  @Test
  void badInputGetsOneClearLine() throws Exception {
    shell.locsme("simulate --out a.npy --snapshots 100").succeeded();
    Map<String, String> reasons =
        Map.of(
            "run absent.npy --out o",
            "no such file",
            "run a.npy --out o --algorithm best",
            "choose from",
            "run a.npy --out o --block 70000",
            "--block must be",
            "run a.npy --out a.npy",
            "cannot be made a folder",
            "run a.npy --out o --array " + Path.of("examples/krakensdr.yaml").toAbsolutePath(),
            "12 channels, but the geometry has 5",
            "run kraken://127.0.0.1 --out o --direct --array "
                + Path.of("examples/krakensdr.yaml").toAbsolutePath(),
            "leave out --direct",
            "cluster stop",
            "no cluster",
            "dmeo",
            "demo");
    for (Map.Entry<String, String> one : reasons.entrySet()) {
      Shell.Result result = shell.locsme(one.getKey());
      assertThat(result.err()).contains(one.getValue()).doesNotContain("Exception");
      assertThat(result.code()).isEqualTo(2);
    }
    assertThat(folder.resolve("o")).doesNotExist();
  }

  @Test
  void soDoesAnOptionThatJavaRefuses() throws Exception {
    ProcessBuilder builder = shell.builder(Shell.LOCSME, "demo");
    builder.environment().put("LOCSME_JAVA_OPTS", "-Xmx1q");
    assertThat(builder.start().getErrorStream()).asString(UTF_8).contains("-Xmx1q");
  }

  @Test
  void anInterruptedRunLeavesNothingBehind() throws Exception {
    shell.locsme("simulate --out a.npy --snapshots 2000000").succeeded();
    Process run =
        shell
            .builder(Shell.LOCSME, "run", "a.npy", "--out", "out", "--algorithm", "locsme")
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> Files.exists(folder.resolve("out/a.sigmf-data")));
      List<ProcessHandle> filter = run.descendants().toList(); // of Java's standard error
      assertThat(filter).hasSize(1);
      run.destroy(); // Java handles it as it does Ctrl-C, which a background shell would block
      assertThat(run.waitFor()).isEqualTo(130);
      // An ended process has no command, even while it waits to be reaped.
      await().until(() -> filter.get(0).info().command().isEmpty());
    } finally {
      run.destroyForcibly();
    }
    assertThat(shell.temporary()).isEmptyDirectory();
  }

  @Test
  void evaluateWritesEachFigure() throws Exception {
    assertThat(
            shell
                .locsme("evaluate --trials 2")
                .succeeded()
                .out()
                .lines()
                .filter(line -> line.endsWith(".csv")))
        .hasSize(12);
    for (String kind : List.of("random", "outdoor")) {
      List<String> random = Files.readAllLines(folder.resolve("figures/" + kind + "-arrays.csv"));
      assertThat(random).hasSize(9).element(1).asString().matches("locsme-sg,[01]\\.\\d\\d,.*");
    }
    List<String> lines = Files.readAllLines(folder.resolve("figures/coherent-inr30-snr.csv"));
    assertThat(lines).hasSize(10).first().asString().startsWith("SNR (dB),optimum,locsme-sg,");
    assertThat(Double.parseDouble(lines.get(5).split(",")[2])).isCloseTo(20.7, within(1.0));
  }

  @Test
  void theJobJarHoldsNoRuntimeBrokerOrCommandLine() throws IOException {
    try (ZipFile jar = new ZipFile("target/locsme-job.jar")) {
      assertThat(jar.stream().map(ZipEntry::getName))
          .contains("io/locsme/job/JobMain.class")
          .noneMatch(
              name ->
                  name.matches(
                      "(org/apache/flink/runtime|kafka/server|picocli|io/locsme/cli|org/slf4j)/.*"));
    }
  }
}
