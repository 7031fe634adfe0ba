package io.locsme.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.capture.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The KrakenSDR's newer suite, whose server sends its packets unasked. */
@Timeout(60)
class KrakenSuiteTest {
  private static final int LENGTH = 1000;
  private static final int CONVERGED = 4;
  private static final ArraySpec SLOW =
      ArraySpec.parse(
          "{geometry: {circle: {sensors: 5, radius: 0.2}, unit: meters}, sample_rate_hz: 2000}");

  private final List<String> notes = new CopyOnWriteArrayList<>();
  private final ByteArrayOutputStream script = new ByteArrayOutputStream();

  /** The first sample's I holds the mark. Each sample's Q holds its channel and its number. */
  private static byte[] packet(int mark, int state, int noise, int retunes, float hertz) {
    ByteBuffer packet = ByteBuffer.allocate(32 + 5 * (8 + 2 * LENGTH));
    packet.put("MCHQ".getBytes(StandardCharsets.UTF_8)).putInt(5).putInt(LENGTH);
    packet.putInt(state).putInt(noise).putInt(retunes).putInt(0).putInt(0);
    for (int m = 0; m < 5; m++) {
      packet.order(ByteOrder.LITTLE_ENDIAN).putFloat(hertz).putFloat(19.7f);
    }
    for (int i = 0; i < 5 * LENGTH; i++) {
      packet.put((byte) mark).put((byte) (i / LENGTH * 50 + i % 50));
    }
    return packet.array();
  }

  private void add(int count, int state, int noise, int retunes, float hertz) {
    for (int k = 0; k < count; k++) {
      int mark = script.size() / packet(0, 0, 0, 0, 0).length;
      script.writeBytes(packet(mark, state, noise, retunes, hertz));
    }
  }

  private List<Batch> receive(ArraySpec array, int count) throws Exception {
    try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      FutureTask<Integer> server =
          new FutureTask<>(
              () -> {
                try (Socket client = listener.accept()) {
                  client.getOutputStream().write(script.toByteArray());
                  return client.getInputStream().read();
                }
              });
      new Thread(server).start();
      List<Batch> batches = new ArrayList<>();
      try (LiveSource source =
          Address.parse("kraken://127.0.0.1:" + listener.getLocalPort())
              .open(ReadOptions.of(() -> null, array), notes::add)) {
        while (batches.size() < count) {
          batches.add(source.next());
        }
      }
      assertThat(server.get()).as("what the client sent").isEqualTo(-1);
      return batches;
    }
  }

  @Test
  void onlyCalibratedAndSettledSamplesComeThrough() throws Exception {
    add(1, 3, 0, 7, 433.92e6f);
    add(2, CONVERGED, 0, 7, 433.92e6f);
    add(1, CONVERGED, 1, 7, 433.92e6f); // the noise source, and then 0.75 s
    add(3, CONVERGED | 0x100, 0, 7, 433.92e6f);
    add(1, CONVERGED | 0x200, 0, 7, 433.92e6f);
    add(1, CONVERGED | 0x800, 0, 7, 433.92e6f);
    add(10, CONVERGED, 0, 7, 868e6f); // a retune, and then 4 s
    List<Batch> batches = receive(SLOW, 4);
    assertThat(batches)
        .extracting(batch -> batch.samples()[0] + 127.5, Batch::frequencyHz, Batch::lost)
        .containsExactly(
            tuple(1.0, 433.92e6, 0L),
            tuple(2.0, 433.92e6, 0L),
            tuple(6.0, 433.92e6, 0L),
            tuple(18.0, 868e6, 0L));
    assertThat(batches.get(0).samples()[2 * (7 * 5 + 3) + 1]).isEqualTo(157 - 127.5f);
    assertThat(batches)
        .extracting(Batch::count, Batch::sampleRateHz)
        .containsOnly(tuple(LENGTH, 2000.0));
    assertThat(notes).singleElement().asString().contains("not coherent");
  }

  @Test
  void theUsualRateIsAssumedAndSaid() throws Exception {
    add(3, CONVERGED, 0, 0, 1e8f);
    assertThat(receive(null, 3)).extracting(Batch::sampleRateHz).containsOnly(2.4e6);
    assertThat(notes).singleElement().asString().contains("2.4 MS/s", "sample_rate_hz");
  }

  @Test
  void aDamagedHeaderIsRefusedOrGivesAFrameWithinTheLimits() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 3000; trial++) {
      byte[] packet = Arrays.copyOf(packet(0, CONVERGED, 0, 0, 1e8f), 1 << 15);
      int at = random.nextInt(40);
      packet[at] = (byte) random.nextInt();
      DataInputStream in = new DataInputStream(new ByteArrayInputStream(packet));
      try {
        var frame =
            new HeimdallV2(1e6, notes::add)
                .next(in, OutputStream.nullOutputStream(), packet)
                .frame();
        assertThat(frame.channels()).isBetween(1, 16);
        assertThat(frame.frequencyHz()).isNotNegative().isFinite();
      } catch (BadInputException | EOFException e) {
        assertThat(at).as("the signature or a size").isLessThan(12);
      }
    }
    script.writeBytes(ByteBuffer.wrap(packet(0, CONVERGED, 0, 0, 1e8f)).putInt(4, 17).array());
    assertThatThrownBy(() -> receive(null, 1)).hasMessageContaining("17 channels");
  }
}
