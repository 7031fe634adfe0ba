package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.Shell;
import io.locsme.beamform.Air;
import io.locsme.wire.Samples;
import io.locsme.wire.Topics;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The tool's clients and the Python examples, against a running job. */
@ExtendWith(TestCluster.Shared.class)
class ClientsIT {
  private final TestCluster cluster;
  private final Shell shell;
  private final String brokers;

  ClientsIT(TestCluster cluster) {
    this.cluster = cluster;
    shell = cluster.shell;
    brokers = " --brokers " + cluster.brokers();
  }

  @Test
  void replayConfigureAndCollectWorkAgainstTheRunningJob() throws Exception {
    Files.writeString(cluster.folder.resolve("six.yaml"), Blocks.CONFIG);
    Files.writeString(cluster.folder.resolve("eight.yaml"), Blocks.CONFIG.replace("6", "8"));
    assertThat(shell.locsme("configure typed --array six.yaml" + brokers).succeeded().err())
        .contains("no job seems to run");
    cluster.submit("", "--delivery at-least-once");
    shell.locsme("simulate --out scene.npy --snapshots 3000").succeeded();
    shell.locsme("replay scene.npy" + brokers).succeeded();
    shell.locsme("replay scene.npy --block 7" + brokers).succeeded();
    float[] samples = Blocks.samples(1, 500);
    try (TopicClient client = cluster.client(Topics.DEFAULT_PREFIX, 4)) {
      client.send("typed", List.of(Blocks.plain(samples, 0, 200).build()));
      Shell.Result slip = shell.locsme("configure typed --array eight.yaml" + brokers);
      assertThat(slip.err()).contains("refused", "6 channels", "8 sensors");
      Shell.Result typo = shell.locsme("configure typed tyepd --live --array six.yaml" + brokers);
      assertThat(typo.out() + typo.err())
          .contains("typed: applied", "tyepd: no samples are coming");
      assertThat(List.of(slip.code(), typo.code())).containsOnly(2);
      client.send("typed", List.of(Blocks.block(samples, 200, 500)));
    }
    shell.locsme("collect --out collected --streams 3" + brokers).succeeded();
    Path collected = cluster.folder.resolve("collected");
    assertThat(collected.resolve("scene.sigmf-data"))
        .hasSize(8 * 3000)
        .hasSameBinaryContentAs(collected.resolve("scene~2.sigmf-data"));
    assertThat(collected.resolve("typed.sigmf-data")).hasSize(8 * 500);
    assertThat(collected.resolve("report.html"))
        .content(UTF_8)
        .contains("\"typed\"")
        .doesNotContain("tyepd");
  }

  @Test
  void thePythonExamplesGiveTheLibrarysBeam() throws Exception {
    float[] samples = Blocks.samples(7, 5001);
    Files.write(cluster.folder.resolve("python.cf32"), Samples.encode(samples).toByteArray());
    Files.writeString(cluster.folder.resolve("python.yaml"), Blocks.CONFIG);
    Path proto = Path.of("src/main/proto/locsme/v1").toAbsolutePath();
    shell.run("protoc", "-I" + proto, "--python_out=.", "locsme.proto").succeeded();
    cluster.client("python", 4).close();
    cluster.submit("", "--topic-prefix python");
    String options = brokers + " --topic-prefix python";
    python("producer.py roof-ä --array python.yaml --channels 6" + options + " < python.cf32");
    Shell.Result consumer = python("consumer.py roof-ä" + options + " > python.beam");
    assertThat(cluster.folder.resolve("python.beam"))
        .hasBinaryContent(
            Samples.encode(Blocks.expectedBeam(Blocks.CONFIG, samples)).toByteArray());
    assertThat(consumer.err()).containsPattern("snapshot 5001: SINR \\d+\\.\\d dB");

    try (TopicClient client = new TopicClient(cluster.kafka(), Topics.withPrefix("python"))) {
      client.send("radio", RadioStream.blocks(0, Air.LENGTH, 5000));
    }
    python("consumer.py radio --beam a" + options + " > channel.beam");
    assertThat(cluster.folder.resolve("channel.beam"))
        .hasBinaryContent(Samples.encode(RadioStream.expected("a")).toByteArray());
  }

  /** Debian's packages are for its own Python. */
  private Shell.Result python(String words) throws Exception {
    Path script = cluster.folder.resolve("python.sh");
    Files.writeString(script, "LC_ALL=C.UTF-8 PYTHONPATH=. /usr/bin/python3 \"$1\"/" + words);
    return shell.run("sh", script, Path.of("examples").toAbsolutePath()).succeeded();
  }
}
