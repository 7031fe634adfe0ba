package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.connect.SnapshotSource;
import io.locsme.kafka.KafkaAccess;
import io.locsme.kafka.KafkaSettings;
import io.locsme.kafka.Permissions;
import io.locsme.kafka.Presence;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptionsInternal;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.JobListener;
import org.jspecify.annotations.Nullable;

/**
 * The checks before {@code flink run} hands the job over. Each failure would else be a job that
 * restarts for ever.
 */
final class Submission implements AutoCloseable {

  private final Configuration flink;
  private final JobOptions options;
  private final Presence presence;
  private final SessionCluster cluster;

  Submission(Configuration flink, JobOptions options) {
    this.flink = flink;
    this.options = options;
    presence = Presence.of(options.kafka());
    cluster = new SessionCluster(flink);
  }

  /** Makes the job known through Kafka while it runs. */
  SnapshotSource.Companion companion() {
    Presence shown = presence;
    String name =
        "the JobManager at "
            + flink.getString("jobmanager.rpc.address", "an unknown address")
            + fixedId().map(id -> ", as " + id).orElse("");
    return () -> shown.show(name);
  }

  /** In application mode this program runs again after each failover, and must know its own job. */
  private Optional<String> fixedId() {
    return flink.getOptional(PipelineOptionsInternal.PIPELINE_FIXED_JOB_ID);
  }

  void check(boolean checkpoints) throws InterruptedException {
    KafkaSettings settings = options.kafka();
    try (KafkaAccess kafka = new KafkaAccess(settings.client())) {
      Permissions.check(
          kafka,
          settings,
          KafkaConnectors.producer(settings),
          options.exactlyOnce()
              ? KafkaConnectors.transactionalIds(settings, Integer.MAX_VALUE)
              : List.of());
      if (checkpoints) {
        checkStorage();
      }
      refuseTwin(cluster.running(options.jobName()).stream().findFirst());
      checkOtherClusters(kafka);
      if (options.exactlyOnce()
          && flink.contains(StateRecoveryOptions.SAVEPOINT_PATH)
          && kafka.isUnknownTransaction(KafkaConnectors.transactionalIds(settings, 0).get(0))) {
        warn(
            "Kafka does not know the savepoint's transactions. The job resumes without them; unless"
                + " they were committed at the time, the output of the last checkpoint interval"
                + " before the savepoint is missing");
      }
    }
  }

  /** Without a folder, Flink keeps checkpoints in the JobManager, and fails each one over 5 MiB. */
  private void checkStorage() {
    Configuration merged = cluster.settings();
    merged.addAll(flink);
    String storage =
        merged.getOptional(CheckpointingOptions.CHECKPOINT_STORAGE).orElse("filesystem");
    if (storage.equalsIgnoreCase("jobmanager")) {
      throw new BadInputException(
          "execution.checkpointing.storage is jobmanager, which holds only 5 MiB of state; put"
              + " -Dexecution.checkpointing.storage=filesystem before the jar");
    }
    if (storage.equalsIgnoreCase("filesystem")
        && merged.getOptional(CheckpointingOptions.CHECKPOINTS_DIRECTORY).orElse("").isBlank()) {
      throw new BadInputException(
          "the cluster has no checkpoint folder, so Flink would hold only 5 MiB of state; put"
              + " -Dexecution.checkpointing.dir=file:///FOLDER before the jar, or set it in"
              + " config.yaml. All of the cluster's machines must share the folder");
    }
  }

  private void refuseTwin(Optional<JobID> twin) {
    if (twin.isPresent()) {
      throw new BadInputException(
          "the job '"
              + options.jobName()
              + "' already runs, as "
              + twin.get()
              + ". To upgrade it, 'flink stop "
              + twin.get()
              + "' and submit with -s SAVEPOINT; for a second job, give it its own topics");
    }
  }

  private void checkOtherClusters(KafkaAccess kafka) throws InterruptedException {
    if (!presence.isAllowed(kafka)) {
      warn(
          "this Kafka user lacks Read on the group "
              + presence.group()
              + ", so a copy of the job on another cluster would go unnoticed");
      return;
    }
    String other = presence.watch(kafka);
    if (other != null && fixedId().filter(other::endsWith).isEmpty()) {
      throw new BadInputException(
          "a job with the group "
              + options.kafka().group()
              + " already runs, on "
              + other
              + ". Stop it first, or give this one its own topics and group");
    }
  }

  /** Of two that were submitted at the same moment, the later withdraws. */
  JobListener tieBreaker() {
    return new JobListener() {
      @Override
      public void onJobSubmitted(@Nullable JobClient job, @Nullable Throwable failure) {
        if (job != null) {
          Optional<JobID> earlier =
              cluster.running(options.jobName()).stream()
                  .takeWhile(id -> !id.equals(job.getJobID()))
                  .findFirst();
          earlier.ifPresent(twin -> job.cancel().join());
          refuseTwin(earlier);
        }
      }

      @Override
      public void onJobExecuted(@Nullable JobExecutionResult result, @Nullable Throwable failure) {}
    };
  }

  private static void warn(String message) {
    System.err.println("locsme: warning: " + message);
  }

  @Override
  public void close() {
    cluster.close();
  }
}
