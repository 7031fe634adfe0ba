package io.locsme.live;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import io.locsme.capture.ChannelChoice;
import io.locsme.capture.Fixtures;
import io.locsme.capture.Inventory;
import io.locsme.capture.Observatory;
import io.locsme.capture.SeedFiles;
import io.locsme.capture.SeedRecord;
import io.locsme.capture.StationOptions;
import io.locsme.capture.Timeline;
import io.locsme.capture.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class SeedLinkTest {
  private static final Observatory STATION = new Observatory();
  private static final int NEVER = -1;
  private final List<String> notes = new CopyOnWriteArrayList<>();
  @TempDir Path folder;

  private LiveSource open(SeedLinkServer server, double latency) throws IOException {
    Inventory inventory =
        new Inventory(
            Files.writeString(folder.resolve("a.xml"), SeedFiles.stations(Observatory.channels())));
    return Address.parse(server.address())
        .open(
            SeedFiles.options(
                folder, new StationOptions(inventory, new ChannelChoice(List.of()), latency)),
            notes::add);
  }

  /** Up to so many snapshots, or to the end, with infinity for those that are lost. */
  private static FloatBuffer read(LiveSource source, FloatBuffer all, int snapshots)
      throws Exception {
    while (all.position() < 4 * snapshots) {
      Batch batch = source.next();
      if (batch == null) {
        break;
      }
      LongStream.range(0, 4 * batch.lost()).forEach(i -> all.put(Float.POSITIVE_INFINITY));
      assertThat(batch.time()).isEqualTo(SeedFiles.START.plusMillis(50L * all.position() / 4));
      all.put(batch.samples());
    }
    return all;
  }

  private float[] all(SeedLinkServer server) throws Exception {
    try (server;
        LiveSource source = open(server, 300)) {
      return read(source, FloatBuffer.allocate(4 * Observatory.LENGTH), Observatory.LENGTH + 1)
          .array();
    }
  }

  private static void assertWhole(float[] samples, IntPredicate absent, float mark) {
    float[] expected = new float[samples.length];
    IntStream.range(0, expected.length)
        .forEach(i -> expected[i] = absent.test(i) ? mark : STATION.value(i % 4, i / 4));
    assertThat(Arrays.mismatch(samples, expected)).isEqualTo(-1);
  }

  @Test
  void channelsThatComeLateAndOutOfStepMakeTheSameSnapshots() throws Exception {
    List<byte[]> records = STATION.records();
    for (int at = 4; at + 100 < records.size(); at += 100) {
      Collections.shuffle(records.subList(at, at + 100), new Random(at));
    }
    assertWhole(all(new SeedLinkServer(records, NEVER, true)), i -> false, 0);
    assertThat(notes).isEmpty();
  }

  @Test
  void aBacklogMayComeStationAfterStation() throws Exception {
    List<byte[]> records =
        IntStream.range(0, 4).mapToObj(STATION::records).flatMap(List::stream).toList();
    assertWhole(all(new SeedLinkServer(records, NEVER, true)), i -> false, 0);
  }

  @Test
  void aBrokenConnectionResumesAtEachStationsNextPacket() throws Exception {
    SeedLinkServer server = new SeedLinkServer(STATION.records(), 402, true);
    assertWhole(all(server), i -> false, 0);
    assertThat(server.sent).hasValue(960);
    assertThat(server.commands)
        .containsSubsequence(
            "STATION S0 XX",
            "SELECT BDF.D",
            "DATA",
            "HELLO",
            "STATION S1 XX",
            "DATA 000055",
            "STATION S2 XX",
            "DATA 000054");
    assertThat(notes.get(0)).contains("the connection broke");
  }

  @Test
  void theOthersGoOnWithoutAChannelThatFallsSilentAndGiveAllWhenStopped() throws Exception {
    List<byte[]> records = STATION.records();
    records.removeAll(IntStream.range(100, 240).mapToObj(i -> records.get(4 * i + 1)).toList());
    try (SeedLinkServer server = new SeedLinkServer(records, NEVER, false);
        LiveSource source = open(server, 60)) {
      FloatBuffer all =
          read(
              source,
              FloatBuffer.allocate(4 * Observatory.LENGTH),
              Observatory.LENGTH - Timeline.REACH);
      assertThat(source.finish()).isTrue();
      assertWhole(
          read(source, all, Observatory.LENGTH + 1).array(),
          i -> i % 4 == 1 && i / 4 >= 5000,
          Float.NaN);
    }
  }

  @Test
  void aTimeThatAllLackIsLost() throws Exception {
    List<byte[]> records = STATION.records();
    records.subList(400, 440).clear();
    assertWhole(
        all(new SeedLinkServer(records, NEVER, true)),
        i -> i / 4 >= 5000 && i / 4 < 5500,
        Float.POSITIVE_INFINITY);
  }

  @Test
  void aStationThatIsNotOfferedAndADamagedRecordAreNamed() throws Exception {
    List<byte[]> records =
        IntStream.range(0, 3).mapToObj(STATION::records).flatMap(List::stream).toList();
    records.get(7)[90] ^= 4;
    assertWhole(
        all(new SeedLinkServer(records, NEVER, true)),
        i -> i % 4 == 3 || (i % 4 == 0 && i / 4 / SeedFiles.SAMPLES == 7),
        Float.NaN);
    assertThat(String.join("\n", notes))
        .contains("does not offer XX.S3", "XX.S0..BDF has sent a damaged record");
  }

  @Test
  void aServerWithNoneOfTheStationsIsRefused() {
    assertThatThrownBy(() -> all(new SeedLinkServer(List.of(), NEVER, true)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("none of these stations");
  }

  @Test
  void aChannelIsAwaitedAgainOnceItHasSentSomething() throws IOException {
    ChannelMerger merger = new ChannelMerger(3, SeedFiles.START, 20, 10);
    IntFunction<Trace> minute =
        n -> new Trace("", SeedFiles.START.plusSeconds(60L * n), 20, new double[1200]);
    IntStream.range(0, 6).filter(i -> i != 5).forEach(i -> merger.add(i % 3, minute.apply(i / 3)));
    merger.giveUpOnLate();
    assertThat(merger.take(true).count()).isEqualTo(2400);
    assertThat(merger.add(2, minute.apply(1))).as("in time").isFalse();
    merger.add(0, minute.apply(2));
    merger.add(1, minute.apply(2));
    assertThat(merger.take(true)).isNull();
    merger.add(2, minute.apply(2));
    assertThat(merger.take(true).samples()).hasSize(3600).containsOnly(0);
  }

  /** The records are fuzzed as files. This spoils the packets and the replies around them. */
  @Test
  void anyBytesAfterTheGreetingEndInRecordsOrARefusal() throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    byte[] good =
        Fixtures.joined(
            "SeedLink v3\r\nx\r\nOK\r\nOK\r\nOK\r\nSL000001".getBytes(US_ASCII),
            STATION.records(0).get(0),
            "SLINFO *".getBytes(US_ASCII),
            new byte[512],
            "END".getBytes(US_ASCII));
    for (int round = 0; round < 300; round++) {
      byte[] bytes = good.clone();
      random
          .ints(round % 4, 0, round % 2 == 0 ? 110 : bytes.length)
          .forEach(at -> bytes[at] = (byte) random.nextInt());
      try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
        AtomicReference<SeedLinkClient> client = new AtomicReference<>();
        client.set(
            new SeedLinkClient(
                new InetSocketAddress("127.0.0.1", listener.getLocalPort()),
                List.of(Observatory.code(0)),
                note -> client.get().close()));
        CompletableFuture.runAsync(() -> sendOnce(listener, bytes));
        Throwable thrown =
            Assertions.catchThrowable(
                () -> {
                  for (byte[] record = client.get().next();
                      record != null;
                      record = client.get().next()) {
                    assertThat(SeedRecord.length(ByteBuffer.wrap(record))).isEqualTo(record.length);
                  }
                });
        client.get().close();
        assertThat(thrown == null || thrown instanceof BadInputException).as("%s", thrown).isTrue();
      }
    }
  }

  private static void sendOnce(ServerSocket listener, byte[] bytes) {
    try (Socket socket = listener.accept()) {
      socket.getOutputStream().write(bytes);
      socket.shutdownOutput();
      socket.getInputStream().readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
