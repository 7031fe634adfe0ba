package io.locsme.job;

import java.io.Serializable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;

/**
 * A subtask's threads for the arrays that are behind. Costly arrays have their own, so that their
 * long steps never delay a small array that is catching up.
 */
record Workers(ExecutorService forSmall, ExecutorService forCostly) implements AutoCloseable {
  interface Factory extends Serializable {
    Workers make();
  }

  /** With two, one array's long step leaves a thread to the other costly arrays. */
  private static final int COSTLY_THREADS = 2;

  static Workers threads() {
    return new Workers(
        Executors.newSingleThreadExecutor(new ExecutorThreadFactory("locsme-behind")),
        Executors.newFixedThreadPool(COSTLY_THREADS, new ExecutorThreadFactory("locsme-costly")));
  }

  @Override
  public void close() {
    forSmall.shutdownNow();
    forCostly.shutdownNow();
  }
}
