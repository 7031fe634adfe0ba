package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.Shell;
import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Soundscape;
import io.locsme.job.Processors;
import io.locsme.live.Heimdall;
import io.locsme.local.Embedded;
import io.locsme.local.Ports;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.wire.Json;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Live sources, through the built tool. Each must give the beam that a file of its samples gives.
 */
class LiveIT {
  private static final String KRAKEN =
      "{geometry: {circle: {sensors: 5, radius: 0.25, clockwise: true}, unit: meters}, sector:"
          + " {azimuth: [20, 40]}}";
  private static final Manifold RING = ArraySpec.parse(KRAKEN).manifold(433.92e6);
  private static final float[] RADIO =
      new Scenario(RING, Mismatch.LOOK, 10, 30, List.of(150.0)).draw(1).next(50_000);
  private static final String RUN_PIPE = "run - --datatype cf32 --array fixed.yaml --beam -";

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void prepare() throws IOException {
    shell = new Shell(folder);
    Files.writeString(folder.resolve("ring.yaml"), KRAKEN);
  }

  private byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(folder.resolve(name));
  }

  private static byte[] beam(Manifold manifold, float[] samples) {
    return Samples.encode(new Beamformer(manifold, Algorithm.LOCSME_SG).process(samples))
        .toByteArray();
  }

  private Status lastStatus(String out) throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve(out).resolve("status.jsonl"));
    return Json.MAPPER.readValue(lines.get(lines.size() - 1), Status.class);
  }

  private String get(String url) throws IOException {
    try (InputStream in = URI.create(url).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static String urlIn(Path printed) throws IOException {
    return new Shell.Result(0, Files.readString(printed), "").find("Watch at (\\S+)");
  }

  @Test
  void aKrakenAndItsFilesGiveTheBeamOfTheirDataAndAnInterruptLeavesItWhole() throws Exception {
    List<byte[]> session = Heimdall.session(RADIO);
    try (Heimdall server = new Heimdall(session);
        Shell.Running run =
            shell.start(
                "run",
                "run "
                    + server.url()
                    + " --array ring.yaml --id take --out live --beam - --watch --port 0")) {
      run.awaitThat(() -> Files.size(run.out()) == 8 * 50_000);
      run.awaitThat(
          () ->
              get(urlIn(run.err()) + "metrics")
                  .contains("locsme_warning{array_id=\"take\",code=\"gap\"} 1"));
      assertThat(run.interrupt()).contains("the connection broke").doesNotContain("\tat ");
      assertThat(bytes("run.out"))
          .isEqualTo(beam(RING, RADIO))
          .isEqualTo(bytes("live/take.sigmf-data"));
    }
    assertThat(lastStatus("live"))
        .extracting(Status::end, one -> one.counts().missingSnapshots())
        .containsExactly(true, 20_000L);
    assertThat(Files.readString(folder.resolve("live/report.html"))).contains("\"live\":false");
    assertThat(shell.temporary()).isEmptyDirectory();

    String files =
        Heimdall.record(session, folder).stream()
            .map(Path::toString)
            .sorted()
            .collect(Collectors.joining(" "));
    shell.locsme("run " + files + " --array ring.yaml --out filed --direct").succeeded();
    assertThat(bytes("filed/take.sigmf-data")).isEqualTo(bytes("run.out"));
    JsonNode segments = Json.MAPPER.readTree(bytes("live/take.sigmf-meta")).get("captures");
    assertThat(segments)
        .isEqualTo(Json.MAPPER.readTree(bytes("filed/take.sigmf-meta")).get("captures"));
    assertThat(segments.findValuesAsText("core:global_index"))
        .containsExactly("0", "20000", "40000", "60000");
  }

  @Test
  void theKrakenExampleCutsItsChannelOutOfLiveFramesAsOutOfTheirFiles() throws Exception {
    List<byte[]> session = Heimdall.session(RADIO);
    String array = " --array " + Path.of("examples/krakensdr.yaml").toAbsolutePath();
    String files =
        Heimdall.record(session, folder).stream()
            .map(Path::toString)
            .collect(Collectors.joining(" "));
    shell.locsme("run " + files + array + " --out filed --direct").succeeded();
    try (Heimdall server = new Heimdall(session);
        Shell.Running run =
            shell.start("run", "run " + server.url() + array + " --id take --out live --beam -")) {
      run.awaitThat(() -> Files.size(run.out()) > 8 * 24_900);
      run.interrupt();
    }
    assertThat(bytes("run.out"))
        .hasSize(8 * 25_000)
        .isEqualTo(bytes("live/take.sigmf-data"))
        .isEqualTo(bytes("filed/take.sigmf-data"));
    JsonNode meta = Json.MAPPER.readTree(bytes("live/take.sigmf-meta"));
    assertThat(meta.at("/global/core:sample_rate").asDouble()).isEqualTo(50_000);
    assertThat(meta.get("captures").findValuesAsText("core:global_index"))
        .hasSize(4)
        .endsWith("20000", "30000");
  }

  @Test
  void soxAndFfmpegPipesGiveTheBeamsOfTheFile() throws Exception {
    Soundscape room = new Soundscape(Soundscape.circle(4, 0.05), 16_000, 1);
    float[] samples =
        room.add(room.talker(300, 5000), 0.02, 20)
            .add(room.talker(300, 5000), 0.02, 140)
            .noise(0.001)
            .samples();
    Files.write(folder.resolve("room.f32"), Samples.encode(samples).toByteArray());
    Files.writeString(
        folder.resolve("room.array.yaml"),
        "{geometry: {circle: {sensors: 4, radius: 0.05}, unit: meters}, beams: {Near: {azimuth:"
            + " [10, 30]}, a/b: {azimuth: [130, 150]}}}");
    String script =
        """
        sox -t f32 -r 16000 -c 4 room.f32 -b 16 -e signed room.wav
        "$0" run room.wav --out filed --direct
        sox room.wav -t wav - | "$0" run - --array room.array.yaml --beam - --pick Near >near.f32
        ffmpeg -v error -i room.wav -f wav - | "$0" run - --array room.array.yaml --id room --out piped
        sox room.wav -t wav - | "$0" inspect - --array room.array.yaml
        """;
    assertThat(shell.run("sh", "-ec", script, Shell.LOCSME).succeeded().out())
        .contains("room.Near ", "room.a/b ", "65536 snapshots");
    assertThat(bytes("piped/room.a%2Fb.wav")).isEqualTo(bytes("filed/room.a%2Fb.wav"));
    assertThat(bytes("filed/room.Near.wav")).endsWith(bytes("near.f32"));
    assertThat(bytes("near.f32")).hasSize(4 * Soundscape.LENGTH);
    assertThat(shell.locsme("run room.wav --beam -").err())
        .contains("--pick with one of room.Near, room.a/b");
  }

  @Test
  void aPipeThatItsReaderClosesEndsTheRunAndOneThatIsEmptyIsRefused() throws Exception {
    Files.write(folder.resolve("take.cf32"), Samples.encode(RADIO).toByteArray());
    writeFixedArray();
    String run = "\"$0\" " + RUN_PIPE;
    String endless =
        "while cat take.cf32; do :; done | (" + run + "; echo $? >code) | head -c 400000 >beam";
    shell.run("sh", "-c", endless, Shell.LOCSME).succeeded();
    assertThat(bytes("beam")).isEqualTo(beam(RING, RADIO));
    assertThat(folder.resolve("code")).hasContent("0");
    Shell.Result empty = shell.run("sh", "-c", run + " </dev/null", Shell.LOCSME);
    assertThat(empty.code()).isEqualTo(2);
    assertThat(empty.err()).contains("before its first snapshot");
  }

  private void writeFixedArray() throws IOException {
    Files.writeString(
        folder.resolve("fixed.yaml"), KRAKEN.replace("sector", "frequency_hz: 433.92e6, sector"));
  }

  @Test
  void aReaderThatStallsDoesNotKeepAnInterruptFromFinishingTheFiles() throws Exception {
    writeFixedArray();
    Path err = folder.resolve("err");
    ProcessBuilder builder =
        shell.builder("sh", "-c", "exec \"$0\" " + RUN_PIPE + " --out out", Shell.LOCSME);
    try (Shell.Running run =
        new Shell.Running(builder.redirectError(err.toFile()).start(), err, err)) {
      // It returns when all but a pipe's buffer has been read.
      Samples.encode(RADIO).writeTo(run.process().getOutputStream());
      run.process().getOutputStream().flush();
      run.awaitThat(() -> run.process().getInputStream().available() > 0);
      assertThat(run.interrupt()).contains("is not being read").doesNotContain("gave up");
    }
    assertThat(bytes("out/stdin.sigmf-data")).hasSizeGreaterThan(8 * 30_000);
    assertThat(beam(RING, RADIO)).startsWith(bytes("out/stdin.sigmf-data"));
    assertThat(lastStatus("out")).matches(Status::end);
  }

  @Test
  void aHeapThatIsTooSmallEndsTheRunWithItsCauseAndJavaMaySpeakToo() throws Exception {
    writeFixedArray();
    Shell.Result run =
        shell.run(
            "sh",
            "-c",
            "LOCSME_JAVA_OPTS='-Xmx40m -showversion' \"$0\" " + RUN_PIPE + " </dev/zero",
            Shell.LOCSME);
    assertThat(run.err())
        .contains("Runtime Environment", "locsme: out of memory")
        .doesNotContain("incubator", "\tat ");
    assertThat(run.code()).isOne();
    assertThat(run.out()).isEmpty();
    assertThat(shell.temporary()).isEmptyDirectory();
  }

  @Test
  void aLiveReplayReachesCollectAndWatch() throws Exception {
    try (Embedded embedded = new Embedded(Files.createDirectory(folder.resolve("services")));
        Heimdall server = new Heimdall(Heimdall.session(RADIO))) {
      embedded.createTopics(Topics.withPrefix("locsme"), 2);
      String brokers = " --brokers " + embedded.kafka().getProperty("bootstrap.servers");
      try (Embedded.Job job = embedded.submit(embedded.plan(Map.of(), Processors.BEAMFORMERS));
          Shell.Running watch = shell.start("watch", "watch --port 0" + brokers);
          Shell.Running replay =
              shell.start(
                  "replay", "replay " + server.url() + " --array ring.yaml --id roof" + brokers)) {
        watch.awaitThat(
            () -> get(urlIn(watch.out()) + "array?id=roof").contains("\"snapshots\":49632"));
        assertThat(get(urlIn(watch.out()) + "metrics"))
            .contains("locsme_sinr_db{array_id=\"roof\"} 1");
        replay.interrupt();
        shell
            .run(
                "sh",
                "-c",
                "\"$0\" collect --streams 1 --beam - --pick roof" + brokers + " >beam",
                Shell.LOCSME)
            .succeeded();
        assertThat(bytes("beam")).isEqualTo(beam(RING, RADIO));
        watch.awaitThat(
            () ->
                get(urlIn(watch.out()) + "metrics").contains("locsme_ended{array_id=\"roof\"} 1"));
        assertThat(job.isRunning()).isTrue();
      }
    }
  }

  @Test
  void theDemoShowsMovingSourcesUntilItIsStopped() throws Exception {
    try (Shell.Running demo = shell.start("demo", "demo --watch --port 0")) {
      Callable<Double> jammer =
          () ->
              Json.MAPPER
                  .readTree(get(urlIn(demo.out()) + "array?id=airfield"))
                  .at("/beam/sources")
                  .findValues("azimuth_deg")
                  .stream()
                  .mapToDouble(JsonNode::asDouble)
                  .max()
                  .orElseThrow();
      demo.awaitThat(() -> jammer.call() > 55);
      assertThat(get(urlIn(demo.out()) + "metrics"))
          .contains("beam=\"ferry\"", "code=\"dead_channel\"");
      demo.interrupt();
      assertThat(Files.readString(demo.out())).contains("harbour.pilot", "rooftop-finder");
    }
  }

  /** Needs Debian's gnuradio. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"pub plain", "push plain", "pub tags", "push tags"})
  void aFlowGraphGivesTheBeamOfItsSamples(String sink) throws Exception {
    assumeTrue(
        shell.run("/usr/bin/python3", "-c", "import gnuradio.zeromq").code() == 0,
        "gnuradio is not installed");
    boolean tags = sink.endsWith("tags");
    Files.write(folder.resolve("take.cf32"), Samples.encode(RADIO).toByteArray());
    Files.writeString(
        folder.resolve("ring.yaml"),
        tags ? KRAKEN : KRAKEN.replace("sector", "frequency_hz: 433e6, sector"));
    int port = Ports.free();
    Path script = Path.of("src/test/scripts/flowgraph.py").toAbsolutePath();
    Process graph =
        shell
            .builder(
                "/usr/bin/python3",
                script,
                "take.cf32",
                5,
                port,
                sink.split(" ")[0],
                sink.split(" ")[1])
            .start();
    try (Shell.Running run =
        shell.start("run", "run zmq://127.0.0.1:" + port + " --array ring.yaml --beam -")) {
      run.awaitThat(
          () -> Files.readString(run.err()).contains("nothing is coming")); // so it has subscribed
      graph.getOutputStream().write('\n');
      graph.getOutputStream().flush();
      run.awaitThat(() -> Files.size(run.out()) == 8 * 50_000);
      run.interrupt();
    } finally {
      graph.destroyForcibly();
    }
    ArraySpec spec = ArraySpec.parse(KRAKEN);
    int retune = tags ? 300_000 : RADIO.length;
    assertThat(bytes("run.out"))
        .startsWith(beam(spec.manifold(433e6), Arrays.copyOf(RADIO, retune)));
    if (tags) {
      assertThat(bytes("run.out"))
          .endsWith(beam(spec.manifold(434e6), Arrays.copyOfRange(RADIO, retune, RADIO.length)));
    }
  }
}
