package io.locsme.connect;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits a restored job's transactions, and settles those that the broker has moved on from.
 *
 * <p>One that it has forgotten can never be committed, so failing would only restart the job for
 * ever. And where the id has been used again since, Flink leaves that later transaction open, which
 * blocks all readers of the topic until it times out (FLINK-40626).
 */
final class ResumingCommitter implements Committer<KafkaCommittable> {
  private static final Logger LOG = LoggerFactory.getLogger(ResumingCommitter.class);

  private final Committer<KafkaCommittable> usual;
  private final Properties kafka;
  private final List<String> superseded = new ArrayList<>();

  ResumingCommitter(Committer<KafkaCommittable> usual, Properties kafka) {
    this.usual = usual;
    this.kafka = kafka;
  }

  @Override
  public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
      throws IOException, InterruptedException {
    // Only a restored transaction comes without its producer.
    usual.commit(
        requests.stream()
            .map(
                request ->
                    request.getCommittable().getProducer().isPresent()
                        ? request
                        : new Restored(request))
            .toList());
    if (!superseded.isEmpty()) {
      try (Admin admin = Admin.create(kafka)) {
        admin.fenceProducers(superseded).all().get(); // aborts what is open under these ids
      } catch (ExecutionException e) {
        throw new IOException("the transactions " + superseded + " could not be aborted", e);
      }
      superseded.clear();
    }
  }

  @Override
  public void close() {
    try {
      usual.close();
    } catch (Exception e) {
      LOG.warn("The committer did not close", e);
    }
  }

  private final class Restored implements CommitRequest<KafkaCommittable> {
    private final CommitRequest<KafkaCommittable> request;

    Restored(CommitRequest<KafkaCommittable> request) {
      this.request = request;
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable cause) {
      if (ExceptionUtils.findThrowable(cause, InvalidPidMappingException.class).isEmpty()) {
        request.signalFailedWithUnknownReason(cause);
        return;
      }
      LOG.warn(
          "Kafka no longer knows the transaction {}, so the job goes on without it. Unless it was"
              + " committed at the time, the output of the last checkpoint interval before the"
              + " savepoint is missing.",
          getCommittable().getTransactionalId());
      signalFailedWithKnownReason(cause);
    }

    @Override
    public void signalFailedWithKnownReason(Throwable cause) {
      superseded.add(getCommittable().getTransactionalId());
      request.signalFailedWithKnownReason(cause);
    }

    @Override
    public KafkaCommittable getCommittable() {
      return request.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return request.getNumberOfRetries();
    }

    @Override
    public void retryLater() {
      request.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      request.updateAndRetryLater(committable);
    }

    @Override
    public void signalAlreadyCommitted() {
      request.signalAlreadyCommitted();
    }
  }
}
