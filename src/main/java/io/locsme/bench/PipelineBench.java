package io.locsme.bench;

import com.google.protobuf.InvalidProtocolBufferException;
import io.locsme.client.Sender;
import io.locsme.client.TopicReader;
import io.locsme.job.Processors;
import io.locsme.local.Embedded;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** The whole job against the embedded broker, which shares the machine's cores. */
public final class PipelineBench {
  private final Embedded embedded;
  private int runs;

  public PipelineBench(Embedded embedded) {
    this.embedded = embedded;
  }

  /** A filled snapshot topic. The first {@code settling} blocks are not timed. */
  public record Backlog(Topics topics, long blocks, long settling) {}

  /** Milliseconds from sending a block to reading its beam, and the rate achieved. */
  public record Live(double medianMs, double p99Ms, double snapshotsPerSecond) {}

  private Topics newTopics() throws InterruptedException, ExecutionException {
    Topics topics = Topics.withPrefix("bench" + runs++);
    embedded.createTopics(topics, Embedded.parallelism());
    return topics;
  }

  private static String prefix(Topics topics) {
    return topics.snapshots().substring(0, topics.snapshots().indexOf('.'));
  }

  public Backlog fill(int arrays, SampleFormat format, BenchScene scene, long blocks, long settling)
      throws InterruptedException, ExecutionException {
    Topics topics = newTopics();
    Load load = new Load(arrays, format, scene);
    try (Sender sender = new Sender(embedded.kafka(), topics.snapshots())) {
      for (long number = 0; number < blocks; number++) {
        load.send(sender, number);
      }
      sender.flush();
    }
    return new Backlog(topics, blocks, settling);
  }

  public void delete(Topics topics) throws InterruptedException, ExecutionException {
    try (Admin admin = Admin.create(embedded.kafka())) {
      admin.deleteTopics(topics.all()).all().get();
    }
  }

  /** Snapshots a second: over the settling blocks, start-up included, and over the rest. */
  public double[] rates(Backlog backlog, boolean passThrough)
      throws InterruptedException, ExecutionException {
    Topics out = newTopics();
    Map<String, String> settings =
        Map.of(
            "locsme.topic-prefix",
            prefix(out),
            "locsme.snapshots-topic",
            backlog.topics().snapshots());
    Map<TopicPartition, OffsetSpec> ends =
        IntStream.range(0, Embedded.parallelism())
            .boxed()
            .collect(
                Collectors.toMap(
                    p -> new TopicPartition(out.beams(), p), p -> OffsetSpec.latest()));
    try (Admin admin = Admin.create(embedded.kafka());
        Embedded.Job job =
            embedded.submit(
                embedded.plan(
                    settings, passThrough ? PassThrough.PROCESSORS : Processors.BEAMFORMERS))) {
      long start = System.nanoTime();
      long settledAt = 0;
      long settled = 0;
      long done = 0;
      while (done < backlog.blocks() && job.isRunning()) {
        Thread.sleep(20);
        done =
            admin.listOffsets(ends).all().get().values().stream()
                .mapToLong(end -> end.offset())
                .sum();
        if (settledAt == 0 && done >= backlog.settling()) {
          settledAt = System.nanoTime();
          settled = done;
        }
      }
      return new double[] {
        1e9 * settled * Load.BLOCK / (settledAt - start),
        1e9 * (done - settled) * Load.BLOCK / (System.nanoTime() - settledAt)
      };
    } finally {
      delete(out);
    }
  }

  /**
   * Feeds 100 arrays at up to this total rate while the job runs and its beams are read, with a
   * checkpoint each second. The first half is warm-up.
   */
  public Live live(BenchScene scene, String delivery, double snapshotsPerSecond, long blocks)
      throws InterruptedException, ExecutionException {
    Topics topics = newTopics();
    long halfway = 0;
    Map<String, String> settings =
        Map.of(
            "locsme.topic-prefix",
            prefix(topics),
            "locsme.delivery",
            delivery,
            "execution.checkpointing.interval",
            "1s");
    List<Double> delays = new ArrayList<>();
    try (Embedded.Job job = embedded.submit(embedded.plan(settings, Processors.BEAMFORMERS));
        TopicReader reader = new TopicReader(embedded.kafka(), List.of(topics.beams()), true);
        Sender sender = new Sender(embedded.kafka(), topics.snapshots())) {
      FutureTask<Long> feeder =
          new Load(100, SampleFormat.CF32, scene).feed(sender, blocks, snapshotsPerSecond);
      while (delays.size() < blocks && job.isRunning() && (!feeder.isDone() || feeder.get() > 0)) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          delays.add((System.nanoTime() - BeamBlock.parseFrom(record.value()).getTimeNs()) / 1e6);
          halfway = delays.size() == blocks / 2 ? System.nanoTime() : halfway;
        }
      }
      double rate = 0.5e9 * blocks * Load.BLOCK / (System.nanoTime() - halfway);
      double[] sorted =
          delays.stream().skip(blocks / 2).mapToDouble(delay -> delay).sorted().toArray();
      return new Live(sorted[sorted.length / 2], sorted[(int) (0.99 * sorted.length)], rate);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    } finally {
      delete(topics);
    }
  }
}
