package io.locsme.kafka;

import java.io.Closeable;
import java.time.Duration;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks Kafka something each second, in the background, and outlasts its failures. */
public final class EverySecond implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(EverySecond.class);
  private static final String TIMEOUT_MILLIS = "5000";

  public interface Errand {
    void run(Admin admin) throws ExecutionException, InterruptedException;
  }

  private final ScheduledExecutorService clock;
  private final Admin admin;
  private long steadySince = System.currentTimeMillis();
  private boolean failing;

  public EverySecond(Properties kafka, String name) {
    clock = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, name));
    admin =
        Admin.create(
            KafkaSettings.overridden(
                kafka,
                "client.id",
                name + "-" + UUID.randomUUID(),
                "default.api.timeout.ms",
                TIMEOUT_MILLIS,
                "request.timeout.ms",
                TIMEOUT_MILLIS));
  }

  /** The consequence is logged when the errand begins to fail. */
  @SuppressWarnings("FutureReturnValueIgnored") // it runs until it is closed
  public void start(Errand errand, String consequence) {
    clock.scheduleWithFixedDelay(() -> attempt(errand, consequence), 0, 1, TimeUnit.SECONDS);
  }

  private void attempt(Errand errand, String consequence) {
    try {
      errand.run(admin);
      failing = false;
    } catch (ExecutionException | RuntimeException e) {
      if (!failing && !clock.isShutdown()) {
        LOG.warn("{} until Kafka answers again: {}", consequence, e.getMessage());
      }
      failing = true;
      steadySince = System.currentTimeMillis();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** When the errand last failed, or was made. Only the errand may ask. */
  public long steadySince() {
    return steadySince;
  }

  @Override
  public void close() {
    clock.shutdownNow();
    admin.close(Duration.ofSeconds(1));
  }
}
