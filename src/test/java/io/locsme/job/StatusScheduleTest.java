package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.Warning;
import io.locsme.kafka.Origin;
import io.locsme.wire.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A slow stream's statuses come by the time of its records. */
class StatusScheduleTest {
  private static final float[] SAMPLES = Blocks.samples(1, 100_000);

  /** Sends so many snapshots each second, for so many seconds. Returns the next index. */
  private static int send(Harness job, int from, int each, int seconds, long late)
      throws Exception {
    for (int k = 0; k < seconds; k++) {
      job.pass(Duration.ofSeconds(1));
      job.sendAt(
          job.flink.getProcessingTime() - late,
          Blocks.block(SAMPLES, from + k * each, from + (k + 1) * each));
      job.letFinish();
    }
    return from + seconds * each;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTrickleGetsAStatusEveryFifteenSecondsAndTheSameBeam(boolean queued) throws Exception {
    try (Harness job = queued ? Harness.hurried() : new Harness()) {
      int end = send(job, send(job, 0, 4096, 1, 0), 50, 61, 0);
      assertThat(job.statuses())
          .extracting(Status::index)
          .endsWith(4096L, 4846L, 5596L, 6346L, 7096L);
      assertThat(job.statuses())
          .allMatch(
              status ->
                  status.lagS() == null
                      && status.warnings().stream().noneMatch(Warning.Code.SILENT::matches));
      assertThat(job.lastStatus().details().view()).isNotNull();
      assertThat(job.beam("a"))
          .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.slice(SAMPLES, 0, end)));
    }
  }

  @Test
  void curvesComeEveryFewSecondsWithoutASampleRate() throws Exception {
    try (Harness job = new Harness()) {
      send(job, 0, 8192, 12, 0);
      assertThat(job.statuses())
          .filteredOn(status -> status.details().view() != null)
          .extracting(status -> status.index() / 4096)
          .containsExactly(1L, 5L, 9L, 13L, 16L, 20L, 24L);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBacklogTellsHowOldItIs(boolean queued) throws Exception {
    try (Harness job = queued ? Harness.hurried() : new Harness()) {
      job.passInBacklog(Duration.ofHours(1));
      int next = send(job, 0, 4096, 2, 55_000);
      assertThat(job.lastStatus().lagS()).isCloseTo(55, within(0.1));
      send(job, next, 4096, 1, 0);
      assertThat(job.lastStatus().lagS()).isNull();
    }
  }

  @Test
  void aQueuedRecordOfTheSecondVersionIsRead() throws IOException {
    byte[] stored =
        HexFormat.of()
            .parseHex(
                "020002696e00000003"
                    + "0000000000000004"
                    + "0000000000000005"
                    + "0000000000000006"
                    + "0000000000000007"
                    + "0108");
    assertThat(InboxEntry.parse(stored))
        .usingRecursiveComparison()
        .isEqualTo(new InboxEntry(new Origin("in", 3, 4), 5, 6, 7, new byte[] {8}, 0));
  }
}
