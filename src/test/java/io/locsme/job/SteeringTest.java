package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.wire.Status;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SteeringTest {
  private static final int LENGTH = 3000;
  private static final float[] SAMPLES = Blocks.samples(2, LENGTH);
  private static final float[] BEAM = Blocks.expectedBeam(Blocks.CONFIG, SAMPLES);

  private Harness job;

  @BeforeEach
  void open() throws Exception {
    job = new Harness();
  }

  @AfterEach
  void close() throws Exception {
    job.close();
  }

  @Test
  void aConfigurationWithoutSamplesServesLaterStreams() throws Exception {
    job.send("a", SnapshotBlock.newBuilder().setIndex(0).setConfig(Blocks.CONFIG).build());
    job.send("a", Blocks.plain(SAMPLES, 0, LENGTH).build());
    assertThat(job.beam("a")).isEqualTo(BEAM);
  }

  @Test
  void samplesWaitForALateConfiguration() throws Exception {
    job.send("a", Blocks.plain(SAMPLES, 0, LENGTH).setEnd(true).build());
    job.send("a", SnapshotBlock.newBuilder().setConfig(Blocks.CONFIG).build());
    assertThat(job.beam("a")).isEqualTo(BEAM);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNewConfigurationReSteersAtItsPlace(boolean byIndex) throws Exception {
    String other = Blocks.config(45, 55);
    SnapshotBlock.Builder change = SnapshotBlock.newBuilder().setConfig(other);
    if (byIndex) {
      job.send(
          "a",
          List.of(change.setStream("s").setIndex(1000).build(), Blocks.block(SAMPLES, 0, LENGTH)));
    } else {
      job.send(
          "a",
          List.of(
              Blocks.block(SAMPLES, 0, 1000),
              change.build(),
              Blocks.block(SAMPLES, 0, 1000),
              Blocks.block(SAMPLES, 1000, LENGTH)));
    }
    assertReSteeredAt1000();
  }

  /**
   * To the source of 30 dB, which it has from the first sample on, since nothing is learnt anew.
   */
  private void assertReSteeredAt1000() {
    float[] beam = job.beam("a");
    assertThat(beam).startsWith(Arrays.copyOf(BEAM, 2000)).hasSameSizeAs(BEAM);
    float[] throughout = Blocks.expectedBeam(Blocks.config(45, 55), SAMPLES);
    assertThat(Arrays.copyOfRange(beam, 2000, beam.length))
        .containsExactly(Arrays.copyOfRange(throughout, 2000, beam.length), within(1f));
    assertThat(job.lastStatus().estimates().azimuthDeg()).isCloseTo(50, within(0.5));
  }

  @Test
  void anyOtherChangeStartsAfresh() throws Exception {
    String other = Blocks.CONFIG.replace("0.5", "0.49");
    job.send("a", Blocks.block(SAMPLES, 0, 1000));
    job.send("a", Blocks.plain(SAMPLES, 1000, LENGTH).setConfig(other).build());
    assertThat(job.beam("a"))
        .endsWith(Blocks.expectedBeam(other, Blocks.slice(SAMPLES, 1000, LENGTH)));
  }

  private static SnapshotBlock repeating(int from, int to) {
    return Blocks.block(SAMPLES, from, to).toBuilder().setConfig(Blocks.CONFIG).build();
  }

  @Test
  void aProducersRepeatsChangeNothingAndUndoNoReSteering() throws Exception {
    String other = Blocks.config(45, 55);
    job.send(
        "a",
        List.of(
            repeating(0, 500),
            repeating(500, 1000),
            request(other).build(),
            repeating(1000, 2000),
            repeating(2000, LENGTH)));
    assertReSteeredAt1000();
  }

  @Test
  void aRepeatServesTheBlocksBeforeItWhenTheStartIsGone() throws Exception {
    job.send(
        "a",
        List.of(
            Blocks.block(SAMPLES, 500, 1000),
            Blocks.block(SAMPLES, 1000, 2000),
            repeating(2000, LENGTH)));
    job.pass(Harness.GAP_TIMEOUT);
    assertThat(job.rejects()).isEmpty();
    assertThat(job.beam("a"))
        .isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, Blocks.slice(SAMPLES, 500, LENGTH)));
  }

  private static SnapshotBlock.Builder request(String config) {
    return SnapshotBlock.newBuilder().setConfig(config).setRequestId("r");
  }

  private Status.Answer answerTo(String id, SnapshotBlock.Builder request) throws Exception {
    job.send(id, request.build());
    assertThat(job.lastStatus().answer().requestId()).isEqualTo("r");
    return job.lastStatus().answer();
  }

  @Test
  void aRequestIsAnsweredAndASlipHarmsNothing() throws Exception {
    String eight = Blocks.CONFIG.replace("6", "8");
    job.send("a", Blocks.block(SAMPLES, 0, 1000));
    assertThat(answerTo("a", request(Blocks.CONFIG)).outcome()).isEqualTo(Status.Outcome.APPLIED);
    assertThat(answerTo("A", request(Blocks.CONFIG)).outcome()).isEqualTo(Status.Outcome.STORED);
    assertThat(answerTo("a", request(Blocks.CONFIG).setStream("S").setIndex(5)).outcome())
        .isEqualTo(Status.Outcome.STORED);
    assertThat(answerTo("a", request(Blocks.CONFIG).setStream("s").setIndex(5)).reason())
        .contains("since snapshot 1000");
    assertThat(answerTo("a", request(eight)).reason()).contains("6 channels", "8 sensors");
    job.send("a", Blocks.block(SAMPLES, 1000, LENGTH));
    assertThat(job.beam("a")).isEqualTo(BEAM);
    assertThat(answerTo("a", request(eight).setStream("s").setIndex(5)).reason()).contains("ended");
  }

  @Test
  void aSilentArrayMayBeGivenOtherSensors() throws Exception {
    job.send("a", Blocks.block(SAMPLES, 0, 1000));
    job.pass(Harness.SILENCE);
    assertThat(answerTo("a", request(Blocks.CONFIG.replace("6", "8"))).outcome())
        .isEqualTo(Status.Outcome.STORED);
  }
}
