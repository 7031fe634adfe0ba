package io.locsme.bench;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.Browser;
import io.locsme.page.Statuses;
import io.locsme.report.Report;
import io.locsme.watch.Board;
import io.locsme.watch.WatchServer;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** How long a report takes to open, and how smooth the live page is, in a real browser. */
public final class PageBench {
  private static final int ROUNDS = 5;

  /** The times between 600 frames, in order of size. */
  private static final String FRAMES =
      """
      const done = arguments[0], gaps = [];
      let last = performance.now();
      (function next() {
        gaps.push(performance.now() - last);
        last = performance.now();
        gaps.length < 600 ? requestAnimationFrame(next) : done(gaps.sort((a, b) => a - b));
      })();
      """;

  private PageBench() {}

  public static void main(String[] arguments) throws Exception {
    Path file = Files.createTempFile("report", ".html");
    try (Browser browser = new Browser()) {
      for (int detections : new int[] {10, 5000, 100_000}) {
        Report report = new Report();
        Statuses.dayOfDetections("station", detections).forEach(report::status);
        report.write(file, 0, List.of(), false);
        System.out.printf(
            "A day with %,d detections: %.1f MB, drawn after %.0f ms%n",
            detections, Files.size(file) / 1e6, median(() -> opening(browser, file)));
      }
      live(browser, 100);
      live(browser, 10_000);
    } finally {
      Files.delete(file);
    }
  }

  private static double opening(Browser browser, Path file) {
    browser.open(file.toUri().toString());
    browser.awaitText("#detections-note", "The stream has");
    return ((Number)
            browser.driver.executeAsyncScript(
                "requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now())))"))
        .doubleValue();
  }

  /** Each array sends a status a second, and has done so for three minutes. */
  private static void live(Browser browser, int arrays) throws Exception {
    Board board = new Board(Clock.systemUTC());
    AtomicLong index = new AtomicLong();
    Consumer<Instant> round =
        time -> {
          ObjectNode status = Statuses.at(index.addAndGet(4096), Statuses.of("", time, 20));
          if (index.get() > 4096) {
            status.remove("view");
          }
          IntStream.range(0, arrays)
              .forEach(k -> board.status(Statuses.read(status.put("array_id", "a" + k))));
        };
    for (int ago = 180; ago > 0; ago--) {
      round.accept(Instant.now().minusSeconds(ago));
    }
    System.gc();
    long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    ScheduledExecutorService job = Executors.newSingleThreadScheduledExecutor();
    try (WatchServer server =
        new WatchServer(board, new InetSocketAddress("127.0.0.1", 0), List.of())) {
      job.scheduleAtFixedRate(() -> round.accept(Instant.now()), 0, 1, TimeUnit.SECONDS);
      browser.open(server.url());
      browser.awaitText("#detail", "Beam pattern");
      List<?> frames = (List<?>) browser.driver.executeAsyncScript(FRAMES);
      System.out.printf(
          "%,d arrays: %d MB of heap; frames of %.0f ms, 99 %% within %.0f, the longest %.0f; the"
              + " list in %.0f ms, a beam in %.0f, the metrics in %.0f%n",
          arrays,
          heap >> 20,
          ((Number) frames.get(300)).doubleValue(),
          ((Number) frames.get(594)).doubleValue(),
          ((Number) frames.get(599)).doubleValue(),
          fetching(server, "arrays"),
          fetching(server, "array?id=a1"),
          fetching(server, "metrics"));
    } finally {
      job.shutdownNow();
    }
  }

  private static double fetching(WatchServer server, String path) throws Exception {
    return median(
        () -> {
          long start = System.nanoTime();
          try (InputStream in = URI.create(server.url() + path).toURL().openStream()) {
            in.transferTo(OutputStream.nullOutputStream());
          }
          return (System.nanoTime() - start) / 1e6;
        });
  }

  private static double median(Callable<Double> millis) throws Exception {
    double[] rounds = new double[ROUNDS];
    for (int k = 0; k < ROUNDS; k++) {
      rounds[k] = millis.call();
    }
    Arrays.sort(rounds);
    return rounds[ROUNDS / 2];
  }
}
