package io.locsme.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.KafkaSettings;
import io.locsme.wire.Limits;
import io.locsme.wire.Topics;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.slf4j.LoggerFactory;

/** A single-node KRaft broker in this process. */
public final class Broker implements AutoCloseable {
  static final String LOOPBACK = "127.0.0.1";

  private final KafkaRaftServer server;
  private final int port;

  private Broker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /**
   * Starts a broker on the data in this folder, if there are any. Settings override the usual ones.
   */
  public static Broker start(Path folder, int port, Map<String, String> settings) throws Exception {
    String controller = LOOPBACK + ":" + Ports.free();
    Properties properties = new Properties();
    properties.putAll(
        Map.ofEntries(
            Map.entry("process.roles", "broker,controller"),
            Map.entry("node.id", "1"),
            Map.entry("controller.quorum.voters", "1@" + controller),
            Map.entry("controller.listener.names", "CONTROLLER"),
            Map.entry(
                "listeners", "CLIENT://" + LOOPBACK + ":" + port + ",CONTROLLER://" + controller),
            Map.entry("listener.security.protocol.map", "CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT"),
            Map.entry("inter.broker.listener.name", "CLIENT"),
            Map.entry("log.dirs", folder.toString()),
            Map.entry("auto.create.topics.enable", "false"),
            Map.entry("offsets.topic.replication.factor", "1"),
            Map.entry("offsets.topic.num.partitions", "1"),
            Map.entry("transaction.state.log.replication.factor", "1"),
            Map.entry("transaction.state.log.min.isr", "1"),
            Map.entry("transaction.state.log.num.partitions", "1"),
            Map.entry("num.network.threads", "2"),
            Map.entry("num.io.threads", "2"),
            Map.entry("socket.send.buffer.bytes", "-1"),
            Map.entry("socket.receive.buffer.bytes", "-1"),
            // This is also how long the broker waits for its controller to answer.
            Map.entry("broker.heartbeat.interval.ms", "1000"),
            Map.entry("broker.session.timeout.ms", "6000"),
            Map.entry("log.cleaner.dedupe.buffer.size", "2097152")));
    properties.putAll(settings);
    if (!Files.exists(folder.resolve("meta.properties"))) {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .setControllerListenerName("CONTROLLER")
          .addDirectory(folder.toString())
          .setMetadataLogDirectory(folder.toString())
          .run();
    }
    KafkaRaftServer server =
        new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
    server.startup();
    return new Broker(server, port);
  }

  /** The broker of {@code locsme cluster}: its folder and port are the arguments. */
  public static void main(String[] arguments) throws Exception {
    Thread.currentThread()
        .setUncaughtExceptionHandler(
            (thread, failure) -> {
              LoggerFactory.getLogger(Broker.class).error("The broker failed", failure);
              Runtime.getRuntime().halt(1); // Kafka's other threads would keep the process alive
            });
    Broker broker = start(Path.of(arguments[0]), Integer.parseInt(arguments[1]), Map.of());
    Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
    broker.server.awaitShutdown();
  }

  public static Properties clientFor(int port) {
    return KafkaSettings.withDefaults(new Properties(), "bootstrap.servers", LOOPBACK + ":" + port);
  }

  public Properties client() {
    return clientFor(port);
  }

  /** Creates those of the topics that are missing. */
  public static void createTopics(Properties kafka, Topics topics, int partitions)
      throws InterruptedException, ExecutionException {
    try (Admin admin = Admin.create(kafka)) {
      List<NewTopic> wanted =
          topics.all().stream().map(name -> new NewTopic(name, partitions, (short) 1)).toList();
      wanted
          .get(0)
          .configs(Map.of("max.message.bytes", Integer.toString(Limits.RECORD_BYTES + 4096)));
      for (Future<Void> created : admin.createTopics(wanted).values().values()) {
        try {
          created.get();
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof TopicExistsException)) {
            throw e;
          }
        }
      }
      awaitReady(admin, topics);
    }
  }

  /**
   * The controller confirms new topics before the broker leads them. A producer that comes in
   * between may have its second batch taken and its first refused for ever.
   */
  private static void awaitReady(Admin admin, Topics topics)
      throws InterruptedException, ExecutionException {
    Instant deadline = Instant.now().plusSeconds(30);
    while (!admin.listTopics().names().get().containsAll(topics.all())
        && Instant.now().isBefore(deadline)) {
      Thread.sleep(20);
    }
    for (TopicDescription topic :
        admin.describeTopics(topics.all()).allTopicNames().get().values()) {
      List<Integer> all = IntStream.range(0, topic.partitions().size()).boxed().toList();
      KafkaAccess.offsets(admin, topic.name(), all, OffsetSpec.latest())
          .get(); // only a leader answers
    }
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
