package io.locsme.local;

import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.util.SerializedThrowable;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;
import org.jspecify.annotations.Nullable;

/**
 * Notices the first error that an embedded service cannot survive. Kafka and Flink catch such
 * errors in their own threads and only log them, so this listens to the log.
 */
public final class FatalErrors {
  private static final long PROBE_NANOS = 200_000_000;

  /** A heap that lacks this much after a full collection is of no more use. */
  private static final int PROBE_BYTES = 1 << 18;

  private final Thread watchdog;
  private volatile @Nullable Throwable first;

  /** Given up at the error, so that the handler has memory to work with. */
  @SuppressWarnings("UnusedVariable")
  private volatile byte @Nullable [] reserve = new byte[2 << 20];

  @SuppressWarnings("UnusedVariable")
  private volatile byte @Nullable [] probe;

  private FatalErrors(Consumer<Throwable> handler) {
    watchdog = new Thread(() -> handler.accept(awaitFirst()), "watchdog");
    watchdog.setDaemon(true);
  }

  /** The handler is called once, in a thread that exists before it is needed. */
  public static FatalErrors watch(Consumer<Throwable> handler) {
    FatalErrors errors = new FatalErrors(handler);
    errors.watchdog.start();
    Thread.setDefaultUncaughtExceptionHandler((thread, error) -> errors.report(error));
    AbstractAppender listener =
        new AbstractAppender("fatal-errors", null, null, true, Property.EMPTY_ARRAY) {
          @Override
          public void append(LogEvent event) {
            if (event.getThrown() != null && isFatal(event)) {
              errors.report(event.getThrown());
            }
          }
        };
    listener.start();
    ((Logger) LogManager.getRootLogger()).addAppender(listener);
    return errors;
  }

  /** Out of memory anywhere, a thread that has died, or a part of Flink that has given up. */
  private static boolean isFatal(LogEvent event) {
    return isOutOfMemory(event.getThrown())
        || (event.getLevel().isMoreSpecificThan(Level.WARN)
            && (event.getLoggerName().equals(MiniCluster.class.getName())
                || event
                    .getMessage()
                    .getFormattedMessage()
                    .toLowerCase(Locale.ROOT)
                    .contains("uncaught exception")));
  }

  /** Whether that is among its causes, perhaps in the form in which Flink passes errors on. */
  public static boolean isOutOfMemory(Throwable error) {
    return error instanceof OutOfMemoryError
        || ExceptionUtils.stream(error)
            .anyMatch(
                cause ->
                    cause instanceof OutOfMemoryError
                        || (cause instanceof SerializedThrowable sent
                            && sent.getOriginalErrorClassName()
                                .equals(OutOfMemoryError.class.getName())));
  }

  /** It allocates nothing. */
  public void report(Throwable error) {
    if (first == null) {
      first = error;
    }
    LockSupport.unpark(watchdog);
  }

  /** On a full heap the log fails too, so this also tries the heap itself. */
  private Throwable awaitFirst() {
    Throwable error = first;
    while (error == null) {
      LockSupport.parkNanos(PROBE_NANOS);
      try {
        probe = first == null ? new byte[PROBE_BYTES] : null;
      } catch (OutOfMemoryError e) {
        report(e);
      }
      error = first;
    }
    reserve = null;
    return error;
  }
}
