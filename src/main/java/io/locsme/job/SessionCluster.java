package io.locsme.job;

import io.locsme.kafka.UnavailableException;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.ClusterClientFactory;
import org.apache.flink.client.deployment.ClusterDescriptor;
import org.apache.flink.client.deployment.ClusterRetrieveException;
import org.apache.flink.client.deployment.DefaultClusterClientServiceLoader;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.rest.messages.ClusterConfigurationInfoHeaders;
import org.apache.flink.runtime.rest.messages.EmptyMessageParameters;
import org.apache.flink.runtime.rest.messages.EmptyRequestBody;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The cluster that {@code flink run} submits to. In application mode there is none to ask, and it
 * is empty.
 */
final class SessionCluster implements AutoCloseable {
  private static final Set<String> TARGETS = Set.of("remote", "yarn-session", "kubernetes-session");
  private static final int TIMEOUT_SECONDS = 60;

  private final @Nullable RestClusterClient<?> client;

  SessionCluster(Configuration flink) {
    client =
        TARGETS.contains(flink.getOptional(DeploymentOptions.TARGET).orElse(""))
            ? connect(flink)
            : null;
  }

  private static <T> @Nullable RestClusterClient<T> connect(Configuration flink) {
    ClusterClientFactory<T> factory =
        new DefaultClusterClientServiceLoader().getClusterClientFactory(flink);
    try (ClusterDescriptor<T> descriptor = factory.createClusterDescriptor(flink)) {
      return descriptor.retrieve(factory.getClusterId(flink)).getClusterClient()
              instanceof RestClusterClient<T> rest
          ? rest
          : null;
    } catch (ClusterRetrieveException e) {
      throw unreachable(e);
    }
  }

  Configuration settings() {
    Configuration settings = new Configuration();
    if (client != null) {
      answer(
              client.sendRequest(
                  ClusterConfigurationInfoHeaders.getInstance(),
                  EmptyMessageParameters.getInstance(),
                  EmptyRequestBody.getInstance()))
          .forEach(entry -> settings.setString(entry.getKey(), entry.getValue()));
    }
    return settings;
  }

  /** The unfinished jobs of this name, the earliest first. */
  List<JobID> running(String name) {
    return client == null
        ? List.of()
        : answer(client.listJobs()).stream()
            .filter(
                job ->
                    job.getJobName().equals(name) && !job.getJobState().isGloballyTerminalState())
            .sorted(
                Comparator.comparingLong(JobStatusMessage::getStartTime)
                    .thenComparing(JobStatusMessage::getJobId))
            .map(JobStatusMessage::getJobId)
            .toList();
  }

  private static <T> T answer(CompletableFuture<T> request) {
    try {
      return request.get(TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw unreachable(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw unreachable(e);
    }
  }

  private static UnavailableException unreachable(Exception cause) {
    LoggerFactory.getLogger(SessionCluster.class).warn("The cluster did not answer", cause);
    return new UnavailableException(
        "the Flink cluster does not answer; check that its JobManager runs, and rest.address");
  }

  @Override
  public void close() {
    if (client != null) {
      client.close();
    }
  }
}
