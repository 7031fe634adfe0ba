package io.locsme.local;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.job.JobOptions;
import io.locsme.kafka.KafkaSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.runtime.taskexecutor.TaskExecutorResourceUtils;

/** A local cluster's settings and its {@code flink} command, as files in its folder. */
final class ClusterFiles {
  private static final String BROKERS = JobOptions.PREFIX + KafkaSettings.BROKERS;
  private static final String QUORUM = "high-availability.zookeeper.quorum";

  private final Path folder;
  private final Installation installation = Installation.find();

  ClusterFiles(Path folder) {
    this.folder = folder;
  }

  static Configuration loopback() {
    Configuration settings = new Configuration();
    for (String key :
        List.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.host",
            "taskmanager.bind-host",
            "rest.address",
            "rest.bind-address")) {
      settings.setString(key, Broker.LOOPBACK);
    }
    return settings;
  }

  Path conf() {
    return folder.resolve("conf");
  }

  Path zooKeeperSettings() {
    return conf().resolve("zoo.cfg");
  }

  Path flinkCommand() {
    return folder.resolve("bin").resolve("flink");
  }

  boolean exists() {
    return Files.exists(conf().resolve("config.yaml"));
  }

  Configuration settings() {
    return GlobalConfiguration.loadConfiguration(conf().toString());
  }

  private String setting(String key) {
    return settings().getString(key, "");
  }

  String brokers() {
    return setting(BROKERS);
  }

  int kafkaPort() {
    return Integer.parseInt(brokers().substring(brokers().lastIndexOf(':') + 1));
  }

  String webUi() {
    return "http://" + Broker.LOOPBACK + ":" + setting("rest.port");
  }

  boolean usesZooKeeper() {
    return setting("high-availability.type").equalsIgnoreCase("zookeeper");
  }

  /** Writes flink-conf's settings, then what a local cluster needs, then the overrides. */
  void write(int kafkaPort, int webPort, Map<String, String> overrides) throws IOException {
    for (String name : List.of("conf", "bin", "log", "run", "tmp")) {
      Files.createDirectories(folder.resolve(name));
    }
    Configuration settings =
        GlobalConfiguration.loadConfiguration(installation.home().resolve("flink-conf").toString());
    settings.addAll(loopback());
    // All are held at once, so that no two are the same.
    try (ServerSocket kafka = reserveKafka(kafkaPort);
        ServerSocket web = reserve(webPort, "--web-port");
        ServerSocket rpc = reserve(0, "");
        ServerSocket zooKeeper = reserve(0, "")) {
      settings.setString(BROKERS, Broker.LOOPBACK + ":" + kafka.getLocalPort());
      settings.setString("rest.port", Integer.toString(web.getLocalPort()));
      settings.setString("jobmanager.rpc.port", Integer.toString(rpc.getLocalPort()));
      settings.setString(QUORUM, Broker.LOOPBACK + ":" + zooKeeper.getLocalPort());
      writeZooKeeper(zooKeeper.getLocalPort());
    }
    settings.setString("high-availability.type", "zookeeper");
    settings.setString("zookeeper.sasl.disable", "true");
    settings.setString("io.tmp.dirs", folder.resolve("tmp").toString());
    settings.setString("web.tmpdir", folder.resolve("tmp").toString());
    Map.of(
            "high-availability.storageDir", "recovery",
            "execution.checkpointing.dir", "checkpoints",
            "execution.checkpointing.savepoint-dir", "savepoints")
        .forEach((key, name) -> settings.setString(key, "file://" + folder.resolve(name)));
    overrides.forEach(settings::setString);
    // Flink's start scripts would work these out.
    TaskExecutorResourceUtils.adjustForLocalExecution(settings);
    Files.write(
        conf().resolve("config.yaml"),
        ConfigurationUtils.convertConfigToWritableLines(settings, true));
    try (InputStream logging =
        requireNonNull(getClass().getResourceAsStream("/log4j2.properties"))) {
      Files.copy(logging, conf().resolve("log4j2.properties"), StandardCopyOption.REPLACE_EXISTING);
    }
    writeFlinkCommand();
  }

  /** A job that resumes looks for Kafka where it was, so "any port" is first that one. */
  private ServerSocket reserveKafka(int port) {
    try {
      return reserve(port == 0 && exists() ? kafkaPort() : port, "--kafka-port");
    } catch (BadInputException taken) {
      return reserve(port, "--kafka-port");
    }
  }

  private static ServerSocket reserve(int port, String flag) {
    try {
      return Ports.hold(port);
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "port "
              + port
              + " is taken or not allowed; choose another with "
              + flag
              + ", or 0 for any free one",
          e);
    }
  }

  private void writeZooKeeper(int port) throws IOException {
    Properties settings =
        KafkaSettings.overridden(
            new Properties(),
            "clientPortAddress",
            Broker.LOOPBACK,
            "clientPort",
            Integer.toString(port),
            "dataDir",
            folder.resolve("zookeeper").toString(),
            "tickTime",
            "1000",
            "maxSessionTimeout",
            "120000",
            "admin.enableServer",
            "false");
    try (OutputStream out = Files.newOutputStream(zooKeeperSettings())) {
      settings.store(out, null);
    }
  }

  private void writeFlinkCommand() throws IOException {
    List<String> client =
        new ArrayList<>(
            List.of(
                Installation.java(),
                "-XX:TieredStopAtLevel=1",
                "-Dsun.misc.unsafe.memory.access=allow", // Java 24 and later would warn
                "-Dlocsme.level=info",
                "-Dlocsme.log=" + folder.resolve("log").resolve("client.log")));
    client.addAll(flinkArguments("org.apache.flink.client.cli.CliFrontend"));
    String words = client.stream().map(ClusterFiles::quoted).collect(Collectors.joining(" "));
    Files.writeString(
        flinkCommand(),
        "#!/bin/sh\nFLINK_CONF_DIR=" + quoted(conf().toString()) + " exec " + words + " \"$@\"\n");
    Files.setPosixFilePermissions(flinkCommand(), PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  /** Those that the configuration gives for all of Flink's programs, or for one kind. */
  List<String> javaOptions(String kind) throws IOException {
    List<String> words =
        new ArrayList<>(List.of(setting("env.java.opts." + kind).strip().split("\\s+")));
    words.remove("");
    return words;
  }

  /** Java's arguments for one of Flink's programs. */
  List<String> flinkArguments(String mainClass, String... arguments) throws IOException {
    List<String> words = javaOptions("all");
    words.addAll(
        List.of(
            "-Djava.io.tmpdir=" + folder.resolve("tmp"),
            "-Dlog4j2.configurationFile=" + conf().resolve("log4j2.properties"),
            "-cp",
            installation.flinkClasspath(),
            mainClass));
    words.addAll(List.of(arguments));
    return words;
  }
}
