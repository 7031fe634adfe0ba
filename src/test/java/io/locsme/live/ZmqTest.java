package io.locsme.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.locsme.capture.ReadOptions;
import io.locsme.capture.SampleType;
import io.locsme.local.Ports;
import io.locsme.simulate.Scene;
import io.locsme.wire.Samples;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

@Timeout(20)
class ZmqTest {
  private static final float[] SAMPLES = new Scene(4, List.of(), List.of(), 1).next(1000);

  private final List<String> notes = new CopyOnWriteArrayList<>();
  private final RadioStream stream = new RadioStream(SampleType.CF32, 4, 0, notes::add);

  private static byte[] samples(int from, int to) {
    return Samples.encode(Arrays.copyOfRange(SAMPLES, 8 * from, 8 * to)).toByteArray();
  }

  private static RadioMessage message(long index, int count, RadioMessage.Tag... tags) {
    return new RadioMessage(index, List.of(tags), ByteBuffer.wrap(samples(0, count)));
  }

  /**
   * The first message that GNU Radio 3.10.5 sent with flowgraph.py, for 100 snapshots of 4
   * channels.
   */
  @Test
  void gnuRadiosOwnTagsAreRead() throws IOException {
    byte[] bytes = Files.readAllBytes(Path.of("src/test/resources/tagged.zmq"));
    RadioMessage message = RadioMessage.parse(bytes);
    assertThat(message.tags())
        .extracting(RadioMessage.Tag::key)
        .containsExactlyInAnyOrder("rx_time", "rx_rate", "rx_freq", "notes");
    assertThat(stream.add(message))
        .singleElement()
        .extracting(
            Batch::count,
            Batch::sampleRateHz,
            Batch::frequencyHz,
            Batch::time,
            batch -> batch.samples()[799])
        .containsExactly(100, 1e5, 433e6, Instant.ofEpochMilli(1_800_000_000_250L), 799f);
    Random random = new Random(1);
    for (int trial = 0; trial < 5000; trial++) {
      byte[] damaged = bytes.clone();
      damaged[random.nextInt(bytes.length - 3200)] = (byte) random.nextInt();
      assertThat(stream.add(RadioMessage.parse(damaged)))
          .allMatch(batch -> batch.count() > 0 && batch.lost() >= 0);
    }
  }

  @Test
  void indicesAndTimesShowLossesAndARetuneSplitsAMessage() {
    List<Batch> batches = new ArrayList<>();
    List.of(
            message(
                7000,
                100,
                new RadioMessage.Tag(7000, "rx_time", List.of(5L, 0.0)),
                new RadioMessage.Tag(7000, "rx_rate", 1000.0)),
            message(7150, 100, new RadioMessage.Tag(7180, "rx_freq", 9e8)),
            message(7250, 10, new RadioMessage.Tag(7250, "rx_time", List.of(5L, 0.5))),
            message(0, 20))
        .forEach(message -> batches.addAll(stream.add(message)));
    assertThat(batches)
        .extracting(Batch::count, Batch::lost, Batch::frequencyHz)
        .containsExactly(
            tuple(100, 0L, 0.0),
            tuple(30, 50L, 0.0),
            tuple(70, 0L, 9e8),
            tuple(10, 250L, 9e8),
            tuple(20, 0L, 9e8));
    assertThat(notes).singleElement().asString().contains("started again");
  }

  /** A radio of 200 kS/s, decimated by 10. It is retuned after 1 s, and overflows after 2. */
  private List<Batch> decimated(double statedHz) {
    RadioStream slow = new RadioStream(SampleType.CF32, 4, statedHz, notes::add);
    List<Batch> batches = new ArrayList<>();
    for (int index = 0; index <= 40_000; index += 1000) {
      RadioMessage.Tag[] tags = {
        new RadioMessage.Tag(index, "rx_rate", 2e5),
        new RadioMessage.Tag(index, "rx_time", List.of(index / 20_000L, index < 40_000 ? 0 : 0.25))
      };
      batches.addAll(
          slow.add(message(index, 1000, Arrays.copyOf(tags, index % 20_000 == 0 ? 2 : 0))));
    }
    return batches;
  }

  @Test
  void theArrayFilesRateCountsAfterADecimation() {
    List<Batch> batches = decimated(2e4);
    assertThat(batches).extracting(Batch::sampleRateHz).containsOnly(2e4);
    assertThat(batches.stream().map(Batch::lost).filter(lost -> lost > 0)).containsExactly(5000L);
    assertThat(notes).isEmpty();
    assertThat(decimated(0)).extracting(Batch::lost).element(20).isEqualTo(0L);
    assertThat(notes).singleElement().asString().contains("10 times", "sample_rate_hz: 20000 Hz");
  }

  @Test
  void messagesThatAreNotWholeSnapshotsAreRefusedAtFirstAndDroppedLater() {
    RadioMessage odd = RadioMessage.parse(new byte[40]);
    assertThatThrownBy(() -> stream.add(odd)).hasMessageContaining("Streams to Vector");
    stream.add(message(-1, 5));
    assertThat(stream.add(odd)).isEmpty();
    assertThat(notes).singleElement().asString().contains("dropped");
  }

  @ParameterizedTest
  @EnumSource(names = {"PUB", "PUSH"})
  void eitherSinkIsFoundAndFoundAgain(SocketType kind) throws Exception {
    int port = Ports.free();
    ReadOptions options = new ReadOptions(() -> null, null, null, null, 4, null, false);
    ExecutorService reader = Executors.newSingleThreadExecutor();
    try (LiveSource source = Address.parse("zmq://127.0.0.1:" + port).open(options, notes::add)) {
      for (int from : new int[] {0, 500}) {
        Future<Batch> next =
            reader.submit(
                () -> {
                  Batch batch = source.next();
                  while (batch.samples()[0] != SAMPLES[8 * from]) { // a repeat from the sink before
                    batch = source.next();
                  }
                  return batch;
                });
        try (ZContext context = new ZContext()) {
          ZMQ.Socket sink = context.createSocket(kind);
          await().ignoreExceptions().until(() -> sink.bind("tcp://127.0.0.1:" + port));
          sink.setSendTimeOut(0);
          await() // until it has connected, nothing gets through
              .until(
                  () -> {
                    if (kind == SocketType.PUB) {
                      sink.sendMore("key");
                    }
                    sink.send(samples(from, from + 500));
                    return next.isDone();
                  });
          assertThat(next.get().samples())
              .isEqualTo(Arrays.copyOfRange(SAMPLES, 8 * from, 8 * from + 4000));
        }
      }
    } finally {
      reader.shutdownNow();
    }
  }
}
