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
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The delay of small arrays that share their subtask with a {@link Disturbance}. */
public final class IsolationBench {
  private static final int ARRAYS = 20;

  /** Of all the small arrays together. */
  private static final int BLOCKS_A_SECOND = 400;

  private static final int WARM_UP_BLOCKS = 4 * BLOCKS_A_SECOND;
  private static final int TIMED_BLOCKS = 20 * BLOCKS_A_SECOND;

  /** From sending a block to reading its beam. */
  public record Delay(double medianMs, double worstMs) {}

  private IsolationBench() {}

  /** The job has one subtask, and takes a checkpoint each 5 s. */
  public static Delay beside(Disturbance disturbance, Embedded embedded)
      throws InterruptedException, ExecutionException, InvalidProtocolBufferException {
    String prefix = "isolation-" + UUID.randomUUID();
    Topics topics = Topics.withPrefix(prefix);
    embedded.createTopics(topics, 1);
    Map<String, String> settings =
        Map.of(
            "locsme.topic-prefix", prefix,
            "parallelism.default", "1",
            "execution.checkpointing.interval", "5s");
    List<Double> delays = new ArrayList<>();
    try (Embedded.Job job = embedded.submit(embedded.plan(settings, Processors.BEAMFORMERS));
        TopicReader reader = new TopicReader(embedded.kafka(), List.of(topics.beams()), true);
        Sender small = new Sender(embedded.kafka(), topics.snapshots());
        Sender large = new Sender(embedded.kafka(), topics.snapshots())) {
      job.awaitRunning();
      int blocks = WARM_UP_BLOCKS + TIMED_BLOCKS;
      Load load = new Load(ARRAYS, SampleFormat.CF32, BenchScene.STEADY);
      FutureTask<Long> feeder = load.feed(small, blocks, BLOCKS_A_SECOND * Load.BLOCK);
      FutureTask<Boolean> neighbour =
          new FutureTask<>(
              () -> {
                disturbance.send(large);
                large.flush();
                return true;
              });
      while (delays.size() < blocks && job.isRunning() && (!feeder.isDone() || feeder.get() > 0)) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          BeamBlock beam = BeamBlock.parseFrom(record.value());
          if (beam.getArrayId().startsWith(Load.ID_PREFIX)) {
            delays.add((System.nanoTime() - beam.getTimeNs()) / 1e6);
            if (delays.size() == WARM_UP_BLOCKS) {
              new Thread(neighbour, "neighbour").start();
            }
          }
        }
      }
      neighbour.get();
    }
    List<Double> timed = delays.subList(WARM_UP_BLOCKS, delays.size());
    Collections.sort(timed);
    return new Delay(timed.get(timed.size() / 2), timed.get(timed.size() - 1));
  }
}
