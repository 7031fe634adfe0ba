package io.locsme.local;

import io.locsme.connect.SnapshotSource;
import io.locsme.job.JobOptions;
import io.locsme.job.Pipeline;
import io.locsme.job.Processors;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import java.util.stream.StreamSupport;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/** A broker and a Flink MiniCluster in this process, on free loopback ports. */
public final class Embedded implements AutoCloseable {
  /**
   * A starting broker waits out several heartbeats. A full segment is forced to the disk, which
   * stalls the broker and is of no use to data that are thrown away.
   */
  private static final Map<String, String> QUICK =
      Map.of(
          "controlled.shutdown.enable",
          "false",
          "broker.heartbeat.interval.ms",
          "100",
          "log.segment.bytes",
          "2000000000");

  /** What a live run has read is deleted within seconds, and an idle controller writes nothing. */
  private static final Map<String, String> ENDLESS =
      Map.of(
          "log.segment.bytes", Integer.toString(32 << 20),
          "log.roll.ms", "5000",
          "log.index.size.max.bytes", Integer.toString(1 << 17),
          "log.initial.task.delay.ms", "1000",
          "log.retention.check.interval.ms", "500",
          "log.retention.ms", "-1",
          "log.segment.delete.delay.ms", "500",
          "metadata.max.idle.interval.ms", "0");

  private final Path folder;
  private final int port;
  private final FutureTask<Broker> broker;
  private final FutureTask<MiniCluster> flink;

  /** A submitted job. */
  public final class Job implements AutoCloseable {
    private final org.apache.flink.api.common.JobID id;
    private final CompletableFuture<JobResult> result;

    private Job(JobGraph graph) throws InterruptedException, ExecutionException {
      id = flink.get().submitJob(graph).get().getJobID();
      result = flink.get().requestJobResult(id);
    }

    /** Waits until its tasks run, so that a live source starts without a backlog. */
    public void awaitRunning() throws ExecutionException, InterruptedException {
      while (isRunning()
          && !StreamSupport.stream(
                  flink.get().getExecutionGraph(id).get().getAllExecutionVertices().spliterator(),
                  false)
              .map(vertex -> vertex.getExecutionState() == ExecutionState.RUNNING)
              .reduce(Boolean::logicalAnd)
              .orElse(false)) {
        Thread.sleep(20);
      }
    }

    /** Whether it still runs. If it failed, this throws the cause. */
    public boolean isRunning() {
      if (result.isDone() && result.join().getSerializedThrowable().isPresent()) {
        Throwable cause = result.join().getSerializedThrowable().get();
        while (cause.getCause() != null) {
          cause = cause.getCause();
        }
        throw new IllegalStateException("the Flink job failed: " + cause.getMessage(), cause);
      }
      return !result.isDone();
    }

    @Override
    public void close() throws ExecutionException, InterruptedException {
      if (!result.isDone()) {
        flink.get().cancelJob(id).get();
        result.get();
      }
    }
  }

  /** Starts both in the background, side by side. They keep their files in this folder. */
  public Embedded(Path folder) throws IOException {
    this(folder, false);
  }

  /** An endless one's broker is ready to {@link #forget}. */
  public Embedded(Path folder, boolean endless) throws IOException {
    Map<String, String> settings = new HashMap<>(QUICK);
    settings.putAll(endless ? ENDLESS : Map.of());
    this.folder = folder;
    port = Ports.free();
    Files.createDirectories(folder.resolve("flink"));
    broker = new FutureTask<>(() -> Broker.start(folder.resolve("kafka"), port, settings));
    flink = new FutureTask<>(this::startFlink);
    new Thread(broker, "start-broker").start();
    new Thread(flink, "start-flink").start();
  }

  /** One subtask for each two cores leaves the rest to the broker and the clients. */
  public static int parallelism() {
    return Math.max(1, Math.min(8, Runtime.getRuntime().availableProcessors() / 2));
  }

  private MiniCluster startFlink() throws Exception {
    Configuration settings = ClusterFiles.loopback();
    settings.setString("rest.bind-port", "0");
    settings.setString("web.submit.enable", "false");
    settings.setString("io.tmp.dirs", folder.resolve("flink").toString());
    settings.setString("web.tmpdir", folder.resolve("flink").toString());
    String network = Math.max(32, 8 * parallelism()) + "m";
    settings.setString("taskmanager.memory.network.min", network);
    settings.setString("taskmanager.memory.network.max", network);
    settings.setString("taskmanager.memory.segment-size", "128kb"); // as config.yaml explains
    settings.setString("heartbeat.timeout", "10min"); // a suspended process is not a lost one
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setCommonBindAddress(Broker.LOOPBACK)
                .setNumSlotsPerTaskManager(8)
                .build());
    cluster.start();
    return cluster;
  }

  public Properties kafka() {
    return Broker.clientFor(port);
  }

  public void createTopics(Topics topics, int partitions)
      throws InterruptedException, ExecutionException {
    broker.get();
    Broker.createTopics(kafka(), topics, partitions);
  }

  /**
   * The job, from the start of its topic, at least once and without checkpoints, unless the
   * settings say otherwise.
   */
  public JobGraph plan(Map<String, String> settings, Processors processors) {
    return plan(settings, processors, options -> options);
  }

  /** The same for {@code run}, whose arrays all belong to one user. */
  public JobGraph planForOneUser() {
    return plan(Map.of(), Processors.BEAMFORMERS, JobOptions::withEndlessTurns);
  }

  private JobGraph plan(
      Map<String, String> settings, Processors processors, UnaryOperator<JobOptions> change) {
    Configuration configuration = new Configuration();
    configuration.setString("locsme.brokers", kafka().getProperty("bootstrap.servers"));
    configuration.setString("locsme.delivery", "at-least-once");
    configuration.setString("locsme.start", "earliest");
    configuration.setString("parallelism.default", Integer.toString(parallelism()));
    configuration.setString("restart-strategy.type", "none");

    configuration.setString(
        "execution.checkpointing.dir", folder.resolve("checkpoints").toUri().toString());
    settings.forEach(configuration::setString);
    StreamExecutionEnvironment environment = new StreamExecutionEnvironment(configuration);
    Pipeline.build(
        environment,
        change.apply(new JobOptions(configuration)),
        processors,
        SnapshotSource.Companion.NONE);
    return environment.getStreamGraph().getJobGraph();
  }

  /**
   * Deletes the records before these offsets, in the background. A later call makes up for a
   * failure.
   */
  public static void forget(Admin admin, Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, RecordsToDelete> before = new HashMap<>();
    offsets.forEach(
        (partition, offset) -> before.put(partition, RecordsToDelete.beforeOffset(offset)));
    admin.deleteRecords(before);
  }

  public Job submit(JobGraph graph) throws InterruptedException, ExecutionException {
    return new Job(graph);
  }

  @Override
  public void close() throws Exception {
    try (Broker running = broker.get()) {
      flink.get().close();
    }
  }
}
