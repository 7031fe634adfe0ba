package io.locsme.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.Shell;
import io.locsme.kafka.KafkaSettings;
import io.locsme.local.Broker;
import io.locsme.local.Ports;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.apache.kafka.common.security.plain.PlainLoginModule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A broker that takes only SASL over TLS, and a login module that comes in a jar of its own. */
@ExtendWith(TestCluster.Shared.class)
class TlsIT {
  private static final String PASSWORD = "open-sesame";
  private static final String LOGIN =
      " required username=\"job\" password=\"" + PASSWORD + "\" user_job=\"" + PASSWORD + "\";";

  /** Like a cloud's module, it needs Kafka's classes. */
  public static final class OwnLoginModule extends PlainLoginModule {}

  private final TestCluster cluster;
  @TempDir Path folder;

  TlsIT(TestCluster cluster) {
    this.cluster = cluster;
  }

  /** A key for 127.0.0.1 with a certificate that it signs itself, so it is its own trust store. */
  private Path keyStore() throws Exception {
    Path store = folder.resolve("broker.p12");
    String command =
        "\"$0\" -genkeypair -keyalg EC -dname CN=broker -ext SAN=ip:127.0.0.1 -keystore \"$1\""
            + " -storepass \"$2\"";
    Path keytool = Path.of(System.getProperty("java.home"), "bin", "keytool");
    cluster.shell.run("sh", "-c", command, keytool, store, PASSWORD).succeeded();
    return store;
  }

  private Path moduleJar() throws IOException {
    Path jar = folder.resolve("login.jar");
    String name = OwnLoginModule.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry(name));
      Files.copy(Path.of("target/test-classes", name), out);
    }
    return jar;
  }

  private Path clientFile(String name, String trust) throws IOException {
    return Files.writeString(
        folder.resolve(name),
        "security.protocol=SASL_SSL\nsasl.mechanism=PLAIN\nsasl.jaas.config=\\\n\""
            + OwnLoginModule.class.getName()
            + "\""
            + LOGIN
            + "\n"
            + trust);
  }

  private Shell.Result withModule(String arguments) throws Exception {
    return cluster.shell.run(
        "sh", "-c", "LOCSME_CLASSPATH=\"$1/*\" \"$0\" " + arguments, Shell.LOCSME, folder);
  }

  @Test
  void theJobAndTheCommandsWorkThroughItAndSayWhatTheyLack() throws Exception {
    Path store = keyStore();
    Path jar = moduleJar();
    Path trusting =
        clientFile(
            "trusting",
            "ssl.truststore.location=" + store + "\nssl.truststore.password=" + PASSWORD);
    Map<String, String> secured =
        Map.of(
            "listener.security.protocol.map",
            "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "sasl.mechanism.inter.broker.protocol",
            "PLAIN",
            "listener.name.client.plain.sasl.jaas.config",
            PlainLoginModule.class.getName() + LOGIN,
            "ssl.keystore.location",
            store.toString(),
            "ssl.keystore.password",
            PASSWORD,
            "ssl.truststore.location",
            store.toString(),
            "ssl.truststore.password",
            PASSWORD);
    try (Broker broker = Broker.start(folder.resolve("kafka"), Ports.free(), secured)) {
      String address = broker.client().getProperty("bootstrap.servers");
      Properties kafka =
          new KafkaSettings(Map.of("brokers", address, "kafka-config", trusting.toString()))
              .client();
      Broker.createTopics(kafka, Topics.withPrefix("locsme"), 1);
      String brokers = "--brokers " + address + " --kafka-config ";
      cluster.shell.locsme("simulate --out secret.npy --snapshots 1000").succeeded();
      String replay = "replay secret.npy " + brokers;
      assertRefused(cluster.shell.locsme(replay + trusting), "LOCSME_CLASSPATH");
      assertRefused(withModule(replay + clientFile("wary", "")), "check the trust store");
      withModule(replay + trusting).succeeded();
      try {
        cluster.submit("-C " + jar.toUri(), brokers + trusting);
        withModule("collect --out secrets --streams 1 " + brokers + trusting).succeeded();
      } finally {
        cluster.cancelAll();
      }
    }
    assertThat(cluster.folder.resolve("secrets/secret.sigmf-data")).hasSize(8 * 1000);
    assertThat(cluster.file("log/taskmanager-1.log")).content(ISO_8859_1).doesNotContain(PASSWORD);
  }

  private static void assertRefused(Shell.Result result, String remedy) {
    assertThat(result.err()).contains(remedy).doesNotContain("\tat ", PASSWORD);
    assertThat(result.code()).isEqualTo(3);
  }
}
