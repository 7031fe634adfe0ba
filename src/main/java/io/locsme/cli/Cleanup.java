package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.client.BeamPipe;
import io.locsme.local.Embedded;
import io.locsme.local.FatalErrors;
import io.locsme.local.Scratch;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.common.utils.Exit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Leaves nothing behind, whether a command ends, is interrupted, or loses a service. */
final class Cleanup {
  /** Everything temporary goes here, the embedded broker's topics included. */
  static final Scratch SCRATCH = new Scratch();

  private static final int PATIENCE_MILLIS = 30_000;

  /** After an interrupt, the reader of the beam may keep the command waiting for this long. */
  private static final int PIPE_PATIENCE_MILLIS = 1000;

  private static final int POLL_MILLIS = 50;

  /** Made beforehand, since there may be no memory to make it with. */
  private static final byte[] OUT_OF_MEMORY =
      ("locsme: out of memory; allow more with LOCSME_JAVA_OPTS=-Xmx8g, or take fewer captures at"
              + " once\n")
          .getBytes(UTF_8);

  private static final CountDownLatch COMMAND_DONE = new CountDownLatch(1);
  private static final List<AutoCloseable> AT_EXIT = new CopyOnWriteArrayList<>();
  private static volatile boolean interrupted;
  private static volatile boolean waitsForCommand;
  private static volatile boolean abrupt;
  private static volatile boolean leaving;
  private static volatile @Nullable BeamPipe pipe;

  private static volatile AutoCloseable undo = () -> {};

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Cleanup::onShutdown, "cleanup"));
  }

  private Cleanup() {}

  /**
   * The embedded services end with the process: their data are thrown away, so stopping them in
   * order only costs time.
   */
  static Embedded embedded(boolean endless) throws IOException {
    abrupt = true;
    String advice = "check the free space in " + SCRATCH.get().getParent() + ", or set TMPDIR";
    FatalErrors errors = FatalErrors.watch(Cleanup::fail);
    Exit.Procedure brokerGivesUp =
        (code, message) -> errors.report(new IOException("the broker gave up; " + advice));
    Exit.setHaltProcedure(brokerGivesUp);
    Exit.setExitProcedure(brokerGivesUp);
    return new Embedded(SCRATCH.get(), endless);
  }

  /** Ends the command at once, whatever its other threads are waiting for. */
  static synchronized void fail(Throwable error) {
    if (leaving) {
      return; // the services miss their folder
    }
    try {
      if (FatalErrors.isOutOfMemory(error)) {
        Terminal.error(OUT_OF_MEMORY);
      } else {
        LoggerFactory.getLogger(Cleanup.class).error("An embedded service failed", error);
        Terminal.error(
            "an embedded service failed: "
                + ExceptionUtils.getRootCauseMessage(error)
                + " (details in "
                + System.getProperty("locsme.log")
                + ")");
      }
    } finally {
      abrupt = true;
      leave(Main.FAILED);
    }
  }

  /** From now on, Ctrl-C lets the command see {@link #interrupted} and finish its files. */
  static void finishOnInterrupt() {
    waitsForCommand = true;
  }

  /** A reader that has stalled must not keep it from doing so. */
  static void mayAbandon(BeamPipe beam) {
    pipe = beam;
  }

  /** What to undo if the command fails or is interrupted. */
  static void unlessDone(AutoCloseable action) {
    undo = action;
  }

  /** What to do however the command ends. */
  static void atExit(AutoCloseable action) {
    AT_EXIT.add(action);
  }

  private static void leave(int code) {
    try {
      for (AutoCloseable action : AT_EXIT) {
        action.close();
      }
      if (code != 0) {
        undo.close();
      }
    } catch (Exception e) {
      Terminal.error("could not clean up: " + e.getMessage());
    }
    leaving = true;
    try {
      SCRATCH.close();
    } finally {
      if (abrupt || interrupted) {
        Runtime.getRuntime().halt(code);
      }
    }
    System.exit(code);
  }

  static boolean interrupted() {
    return interrupted;
  }

  static void exit(int code) {
    System.out.flush();
    COMMAND_DONE.countDown();
    if (!interrupted) {
      leave(code);
    }
  }

  private static void onShutdown() {
    if (leaving) {
      SCRATCH.close();
      return;
    }
    interrupted = true;
    try {
      if (waitsForCommand && !awaitCommand()) {
        Terminal.error(
            "gave up after "
                + PATIENCE_MILLIS / 1000
                + " s; the results are incomplete, and lack all that was still on its way");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    leave(130);
  }

  private static boolean awaitCommand() throws InterruptedException {
    int writing = 0;
    for (int waited = 0; waited < PATIENCE_MILLIS; waited += POLL_MILLIS) {
      if (COMMAND_DONE.await(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        return true;
      }
      BeamPipe beam = pipe;
      if (beam != null && beam.waitsForReader()) {
        writing += POLL_MILLIS;
        if (writing == PIPE_PATIENCE_MILLIS) {
          Terminal.warn("standard output is not being read, and does not get the rest of the beam");
          beam.abandon();
        }
      }
    }
    return false;
  }
}
