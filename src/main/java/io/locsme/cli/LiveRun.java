package io.locsme.cli;

import io.locsme.beamform.Warning;
import io.locsme.client.Backlog;
import io.locsme.client.LiveArray;
import io.locsme.client.LiveFeed;
import io.locsme.client.Replay;
import io.locsme.client.ResultWriter;
import io.locsme.client.Sender;
import io.locsme.client.TopicReader;
import io.locsme.local.Embedded;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;

/** Takes live sources through the embedded broker and Flink, for as long as they go on. */
final class LiveRun {
  private static final Duration TRIM_INTERVAL = Duration.ofMillis(500);

  /** A warning that lasts from one look to the next is worth a line. */
  private static final Duration WARNING_INTERVAL = Duration.ofSeconds(5);

  private final Topics topics = Topics.withPrefix(Topics.DEFAULT_PREFIX);
  private final Outputs outputs;
  private final List<LiveFeed> feeds = new ArrayList<>();
  private final List<Backlog> backlogs = new ArrayList<>();
  private final List<Pulse> pulses = new ArrayList<>();
  private final Set<List<String>> told = new HashSet<>();
  private Set<List<String>> lastSeen = Set.of();

  private LiveRun(Outputs outputs) {
    this.outputs = outputs;
  }

  /** Returns each beam's last status. */
  static List<Status> execute(List<LiveArray> arrays, Outputs outputs, int block) throws Exception {
    List<Path> files = new ArrayList<>();
    for (LiveArray array : arrays) {
      files.addAll(outputs.filesOf(array.arrayId(), array.spec(), true, true));
      files.addAll(outputs.filesOf(array.arrayId(), array.spec(), false, false));
      if (array.source().stations() != null) {
        outputs.asMiniseed(array.arrayId());
      }
    }
    outputs.prepare(files, List.of());
    Terminal.note("Starting Kafka and Flink...");
    new LiveRun(outputs).run(Cleanup.embedded(true), arrays, block);
    return outputs.latest().stream().sorted(Comparator.comparing(Status::arrayId)).toList();
  }

  private void run(Embedded embedded, List<LiveArray> arrays, int block) throws Exception {
    var plan = embedded.planForOneUser();
    embedded.createTopics(topics, 1);
    Embedded.Job job = embedded.submit(plan);
    try (Sender sender = Sender.forLive(embedded.kafka(), topics.snapshots(), arrays);
        Admin admin = Admin.create(embedded.kafka());
        TopicReader reader = new TopicReader(embedded.kafka(), topics.outputs(), true)) {
      String stream = Replay.newStreamName();
      long free = Cleanup.SCRATCH.get().toFile().getUsableSpace() / arrays.size();
      for (LiveArray array : arrays) {
        Backlog backlog =
            array.source().cannotWait()
                ? Backlog.ofReceiver(array.arrayId(), free)
                : new Backlog(array.arrayId());
        Consumer<String> warn =
            warning -> {
              Terminal.warn(warning);
              outputs.inputWarning(array.arrayId(), warning);
            };
        LiveFeed feed = new LiveFeed(array, sender, stream, block, backlog, warn);
        feeds.add(feed);
        backlogs.add(backlog);
        pulses.add(new Pulse(array.arrayId(), feed, backlog, warn));
        outputs.add(backlog);
      }
      job.awaitRunning();
      try (ResultWriter results = outputs.writer(topics, Duration.ZERO)) {
        Cleanup.finishOnInterrupt();
        Terminal.note("Ready; Ctrl-C ends it.");
        feeds.forEach(LiveFeed::start);
        follow(job, reader, results, admin);
        outputs.finish(results, List.of());
      }
    }
    for (LiveFeed feed : feeds) {
      feed.rethrow();
    }
  }

  private void follow(Embedded.Job job, TopicReader reader, ResultWriter results, Admin admin)
      throws Exception {
    Every trim = new Every(TRIM_INTERVAL);
    Every look = new Every(WARNING_INTERVAL);
    while (job.isRunning() && results.endedStreams() < streamsOnceStopped()) {
      results.add(reader.poll());
      outputs.refresh(results);
      pulses.forEach(Pulse::take);
      Terminal.progress(
          String.format(
              "Beamformed %,d snapshots", backlogs.stream().mapToLong(Backlog::answered).sum()));
      if (trim.isDue()) {
        Map<TopicPartition, Long> done = new HashMap<>(reader.positions());
        done.put(
            new TopicPartition(topics.snapshots(), 0),
            backlogs.stream().mapToLong(Backlog::offset).min().orElse(0));
        Embedded.forget(admin, done);
      }
      if (look.isDue()) {
        tellWarnings();
      }
    }
  }

  /** Stops all sources once there is cause to. Until then there is no end to the streams. */
  private int streamsOnceStopped() throws InterruptedException {
    boolean over = Cleanup.interrupted() || outputs.pipeIsClosed();
    for (LiveFeed feed : feeds) {
      over |= feed.isDone(Duration.ZERO);
    }
    return over && feeds.stream().allMatch(LiveFeed::drain)
        ? feeds.stream().mapToInt(LiveFeed::stop).sum()
        : Integer.MAX_VALUE;
  }

  private void tellWarnings() {
    Set<List<String>> seen = new HashSet<>();
    for (Status status : outputs.latest()) {
      for (Warning warning : status.warnings()) {
        List<String> kind = List.of(status.arrayId(), status.beamName(), warning.code());
        if (seen.add(kind) && lastSeen.contains(kind) && told.add(kind)) {
          Summary.warn(status, warning);
        }
      }
    }
    lastSeen = seen;
  }
}
