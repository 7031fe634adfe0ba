package io.locsme.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Station;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What keeps a live run bounded, and its pipe in order. */
class FlowTest {
  private static BeamBlock.Builder block(long index, float... samples) {
    return BeamBlock.newBuilder()
        .setArrayId("a")
        .setStream("s")
        .setIndex(index)
        .setFormat(SampleFormat.RF32)
        .setSamples(Samples.encode(samples));
  }

  @Test
  void aFullBacklogHoldsTheSourceUpUntilItsBeamComes() throws Exception {
    Backlog backlog = new Backlog("a");
    String array =
        "{" + Station.LINE.formatted(4) + ", sector: {azimuth: [0, 5]}, sample_rate_hz: 10000}";
    backlog.sizeFor(new ArrayModel(ArraySpec.parse(array), false, 0, 0), 8);
    for (int second = 1; second <= 12; second++) {
      backlog.awaitRoom();
      backlog.add("s", 10_000L * second, 10_000, second);
    }
    FutureTask<Boolean> source =
        new FutureTask<>(
            () -> {
              backlog.awaitRoom();
              return true;
            });
    Thread thread = new Thread(source);
    thread.start();
    await().until(() -> thread.getState() == Thread.State.WAITING);
    assertThat(backlog.hasFilled()).isTrue();
    backlog.beam(block(29_999, 1).setArrayId("other").build());
    assertThat(backlog.offset()).isZero();
    backlog.beam(block(29_999, 1).build());
    assertThat(source.get(1, TimeUnit.MINUTES)).isTrue();
    assertThat(List.of(backlog.offset(), backlog.answered())).containsExactly(3L, 30_000L);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "2000, 4", "100000, 9"})
  void aReceiverHasRoomForSomeSecondsIfTheDiskHas(long freeMegabytes, int seconds) {
    Backlog backlog = Backlog.ofReceiver("a", freeMegabytes * 1_000_000);
    String array = "{" + Station.LINE.formatted(5) + ", sector: {azimuth: [0, 5]}}";
    backlog.sizeFor(new ArrayModel(ArraySpec.parse(array), false, 2.4e6, 0), 10);
    for (int second = 1; second <= seconds + 1; second++) {
      assertThat(backlog.hasFilled()).isFalse();
      backlog.add("s", 2_400_000L * second, 2_400_000, second);
    }
    assertThat(backlog.hasFilled()).isTrue();
  }

  @Test
  void aPipeHasOneBeamWithoutRepeatsAndWithSilenceForAGapInSound() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    List<String> notes = new ArrayList<>();
    BeamPipe pipe = new BeamPipe(out, null, false, notes::add);
    Stream.of(
            block(5, 1, 2),
            block(5, 9, 9).setBeam("x"),
            block(6, 2, 3),
            block(10, 4).setEnd(true),
            block(0, 5))
        .forEach(block -> pipe.beam(block.build()));
    assertThat(out.toByteArray())
        .isEqualTo(Samples.encode(new float[] {1, 2, 3, 0, 0, 4, 5}).toByteArray());
    assertThat(notes).singleElement().asString().contains("a.x", "--pick");
  }

  /** A recorder writes 125 ms at a time, and all of its first 3 s come out at once. */
  @Test
  void aPlayerLosesItsBacklogAndNothingElse() {
    Player player = new Player();
    double early = 0;
    double late = 0;
    for (int burst = 0; burst < 800; burst++) {
      double now = Math.max(3, 0.125 * burst);
      double skipped = player.surplus(0.11, now) + player.surplus(0.015, now);
      early += now < 10 ? skipped : 0;
      late += now < 10 ? 0 : skipped;
    }
    assertThat(early).isBetween(2.9, 3.0);
    assertThat(late).isZero();
  }

  private static BeamPipe failedOn(OutputStream out) {
    BeamPipe pipe = new BeamPipe(out, null, false, note -> {});
    pipe.beam(block(0, 1, 2).build());
    assertThat(pipe.isClosed()).isTrue();
    return pipe;
  }

  @Test
  void aReaderThatHasGoneIsNoErrorInAnyLanguageButAFullDiskIs() throws IOException {
    OutputStream german =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            throw new IOException("Datenübergabe unterbrochen");
          }
        };
    assertThatCode(failedOn(german)::rethrow).doesNotThrowAnyException();
    try (OutputStream full = new FileOutputStream("/dev/full")) {
      assertThatThrownBy(failedOn(full)::rethrow).hasMessageStartingWith("standard output: ");
    }
  }
}
