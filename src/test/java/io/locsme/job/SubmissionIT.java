package io.locsme.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.locsme.Shell;
import io.locsme.kafka.KafkaSettings;
import io.locsme.local.Broker;
import io.locsme.local.Ports;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What would restart for ever is refused at submission, with its remedy. */
@ExtendWith(TestCluster.Shared.class)
class SubmissionIT {
  private final TestCluster cluster;

  SubmissionIT(TestCluster cluster) {
    this.cluster = cluster;
  }

  private static void assertRefused(Shell.Result result, int code, String... words) {
    assertThat(result.err()).contains(words).doesNotContain("\tat ");
    assertThat(result.code()).isEqualTo(code);
  }

  @Test
  void whatIsMissingOrImpossibleIsNamed() throws Exception {
    assertRefused(
        cluster.run("-Dexecution.checkpointing.dir=", "--start earliest"),
        2,
        "no checkpoint folder");
    assertRefused(cluster.run("", "--topic-prefix absent"), 3, "no topic absent.snapshots");
    assertRefused(
        cluster.run("", "--brokers 127.0.0.1:" + Ports.free()), 3, "no Kafka broker answered");
    assertRefused(
        cluster.run("", "--kafka.transaction.timeout.ms 3600000"), 3, "transaction.max.timeout.ms");
  }

  @Test
  void ofTwoSubmissionsOneRunsEvenIfTheyComeTogether() throws Exception {
    try (TopicClient client = cluster.client("twice", 1)) {
      FutureTask<Shell.Result> rival =
          new FutureTask<>(() -> cluster.run("", "--topic-prefix twice"));
      new Thread(rival).start();
      Shell.Result own = cluster.run("", "--topic-prefix twice");
      assertThat(List.of(own.code(), rival.get().code())).containsExactlyInAnyOrder(0, 2);
      await().atMost(TestCluster.PATIENCE).until(() -> cluster.unfinishedJobs().size() == 1);
      client.sendTwelfths(0, 6);
      assertRefused(
          cluster.run("", "--topic-prefix twice"),
          2,
          "locsme on twice.*",
          "already runs",
          cluster.unfinishedJobs().get(0));
      client.sendTwelfths(6, 12);
      client.assertUndisturbed();
    }
  }

  @Test
  @Tag("slow")
  void aBareClusterNeedsTheReadmesLineAndNoticesTheJobOnAnother(@TempDir Path folder)
      throws Exception {
    try (TestCluster bare =
            new TestCluster(
                folder, " -Dhigh-availability.type=NONE -Dexecution.checkpointing.dir=");
        TopicClient client = bare.client("locsme", 1)) {
      assertRefused(
          bare.run("", "--start earliest"),
          2,
          "no checkpoint folder",
          "-Dexecution.checkpointing.dir=");
      String line =
          Files.readAllLines(Path.of("README.md")).stream()
              .filter(text -> text.startsWith("flink run"))
              .findFirst()
              .orElseThrow();
      Files.createSymbolicLink(folder.resolve("target"), Path.of("target").toAbsolutePath());
      String job =
          bare.shell
              .run(
                  "sh",
                  "-c",
                  "PATH=locsme-cluster/bin; "
                      + line.replace("kafka:9092", bare.brokers())
                      + " --gap-timeout 1h")
              .succeeded()
              .find("JobID (\\w+)");
      float[] samples = Blocks.samples(1, 200_000);
      List<SnapshotBlock> blocks = Blocks.split(samples, 10_000);
      client.send("a", blocks.subList(1, blocks.size())); // 9 MB wait in the state
      assertRefused(
          cluster.run("", "--brokers " + bare.brokers()),
          2,
          "already runs, on the JobManager at 127.0.0.1");
      assertThat(
              bare.web("/jobs/" + job + "/checkpoints").at("/latest/completed/state_size").asLong())
          .isGreaterThan(9_000_000);
      client.send("a", blocks.subList(0, 1));
      client.readUntilEnded(1);
      assertThat(client.beam("a")).isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, samples));
    }
  }

  private static String login(String user, String password) {
    return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\""
        .formatted(user, password);
  }

  private static Path loginFile(Path folder, String user, String password) throws IOException {
    return Files.writeString(
        folder.resolve(user + password.length()),
        "security.protocol=SASL_PLAINTEXT\n"
            + "sasl.mechanism=PLAIN\n"
            + "compression.type=lz4\n"
            + "sasl.jaas.config="
            + login(user, password)
            + ";");
  }

  private static void allow(
      Admin admin,
      AclOperation operation,
      ResourceType type,
      PatternType pattern,
      List<String> names)
      throws Exception {
    List<AclBinding> bindings =
        names.stream()
            .map(
                name ->
                    new AclBinding(
                        new ResourcePattern(type, name, pattern),
                        new AccessControlEntry(
                            "User:job", "*", operation, AclPermissionType.ALLOW)))
            .toList();
    admin.createAcls(bindings).all().get();
    await()
        .until(() -> admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(bindings));
  }

  @Test
  @Tag("slow")
  void theDocumentedPermissionsAreCheckedAndAreEnough(@TempDir Path folder) throws Exception {
    Map<String, String> secured =
        Map.of(
            "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms", "PLAIN",
            "sasl.mechanism.inter.broker.protocol", "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
                login("admin", "sesame") + " user_admin=\"sesame\" user_job=\"sesame\";",
            "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "super.users", "User:admin;User:ANONYMOUS");
    Topics topics = Topics.withPrefix("locsme");
    try (Broker broker = Broker.start(folder.resolve("kafka"), Ports.free(), secured)) {
      String address = broker.client().getProperty("bootstrap.servers");
      Properties root =
          new KafkaSettings(
                  Map.of(
                      "brokers",
                      address,
                      "kafka-config",
                      loginFile(folder, "admin", "sesame").toString()))
              .client();
      Broker.createTopics(root, topics, 1);
      String asJob =
          "--brokers " + address + " --kafka-config " + loginFile(folder, "job", "sesame");
      Shell.Result wrong =
          cluster.run(
              "", "--brokers " + address + " --kafka-config " + loginFile(folder, "job", "oats"));
      assertRefused(wrong, 3, "refused the login", "password");
      assertThat(wrong.err()).doesNotContain("oats");
      try (Admin admin = Admin.create(root);
          TopicClient client = new TopicClient(root, topics)) {
        allow(
            admin,
            AclOperation.READ,
            ResourceType.TOPIC,
            PatternType.LITERAL,
            List.of(topics.snapshots()));
        allow(admin, AclOperation.WRITE, ResourceType.TOPIC, PatternType.LITERAL, topics.outputs());
        assertRefused(
            cluster.run("", asJob),
            3,
            "Read on the topic locsme.beams",
            "Read on the groups",
            "Write on the transactional ids");
        allow(admin, AclOperation.READ, ResourceType.TOPIC, PatternType.LITERAL, topics.outputs());
        allow(
            admin,
            AclOperation.READ,
            ResourceType.GROUP,
            PatternType.PREFIXED,
            List.of("locsme.beams.job"));
        allow(
            admin,
            AclOperation.WRITE,
            ResourceType.TRANSACTIONAL_ID,
            PatternType.PREFIXED,
            List.of("locsme.beams.job"));
        Shell.Result accepted = cluster.run("", asJob).succeeded();
        assertThat(accepted.err()).doesNotContain("locsme: ");
        client.sendTwelfths(0, 6);
        client.readTwelfths(6);
        cluster.submit("-s " + cluster.stop(accepted.find("JobID (\\w+)")), asJob);
        client.sendTwelfths(6, 12);
        client.assertUndisturbed();
      } finally {
        cluster.cancelAll();
      }
    }
    assertThat(cluster.file("log/taskmanager-1.log")).content(ISO_8859_1).doesNotContain("sesame");
  }
}
