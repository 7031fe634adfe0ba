package io.locsme.cli;

import io.locsme.local.Embedded;
import io.locsme.local.Scratch;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.utils.Exit;

/** Leaves nothing behind, whether a command ends or is interrupted. */
final class Cleanup {
  /** Everything temporary goes here, the embedded broker's topics included. */
  static final Scratch SCRATCH = new Scratch();

  private static final CountDownLatch COMMAND_DONE = new CountDownLatch(1);
  private static volatile boolean interrupted;
  private static volatile boolean waitsForCommand;
  private static volatile boolean abrupt;
  private static volatile boolean leaving;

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
    Exit.Procedure unlessLeaving =
        (code, message) -> {
          if (!interrupted && COMMAND_DONE.getCount() > 0) {
            Terminal.error(
                "the embedded broker failed; check the free space in "
                    + SCRATCH.get().getParent()
                    + ", or set TMPDIR");
            exit(Main.FAILED);
          }
        };
    Exit.setHaltProcedure(unlessLeaving);
    Exit.setExitProcedure(unlessLeaving);
    abrupt = true;
    return new Embedded(SCRATCH.get(), endless);
  }

  /** From now on, Ctrl-C lets the command see {@link #interrupted} and finish its files. */
  static void finishOnInterrupt() {
    waitsForCommand = true;
  }

  /** What to undo if the command fails or is interrupted. */
  static void unlessDone(AutoCloseable action) {
    undo = action;
  }

  private static void leave(int code) {
    try {
      if (code != 0) {
        undo.close();
      }
    } catch (Exception e) {
      Terminal.error("could not clean up: " + e.getMessage());
    }
    leaving = true;
    SCRATCH.close();
    if (abrupt || interrupted) {
      Runtime.getRuntime().halt(code);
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
      if (waitsForCommand && !COMMAND_DONE.await(30, TimeUnit.SECONDS)) {
        Terminal.error("gave up waiting; the last records may be missing from the files");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    leave(130);
  }
}
