package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With turns of no length, every array is as costly as can be. */
class TurnsTest {
  private static final String MICROPHONES =
      "{geometry: {line: {sensors: 16, spacing: 0.04}, unit: meters}, sector: {azimuth: [5, 15]},"
          + " sample_rate_hz: 8000, frame: 64}";
  private static final float[] SAMPLES = Blocks.samples(4, 3000);

  private static Harness hurried(OperatorSubtaskState restored) throws Exception {
    return new Harness(
        Harness.function(ArrayDefaults.NONE, 0, Processors.BEAMFORMERS),
        new HashMapStateBackend(),
        restored,
        1000);
  }

  private static void letFinish(Harness job) throws Exception {
    for (int turn = 0; turn < 100; turn++) {
      job.passInBacklog(Duration.ofMillis(1));
    }
  }

  @Test
  void aLongBlockOfSoundLetsOthersInAndKeepsItsBeamAcrossARestore() throws Exception {
    SnapshotBlock sound =
        Blocks.block(Blocks.samples(1, 20_000), 0, 20_000).toBuilder()
            .setConfig(MICROPHONES)
            .setFormat(SampleFormat.RF32)
            .setChannels(16)
            .build();
    try (Harness job = hurried(null);
        Harness unhurried = new Harness()) {
      unhurried.send("sound", sound);
      job.send("sound", sound);
      job.send("radio", Blocks.block(SAMPLES, 0, 100));
      assertThat(job.beam("radio")).hasSize(200);
      assertThat(job.beam("sound")).isNotEmpty().hasSizeLessThan(5000);
      try (Harness after = hurried(job.flink.snapshot(1, 1))) {
        letFinish(after);
        assertThat(
                Blocks.joined(
                    Stream.concat(job.beams("sound").stream(), after.beams("sound").stream())
                        .toList()))
            .hasSize(15_000)
            .isEqualTo(unhurried.beam("sound"));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anArrayThatIsBehindIsTreatedAsIfItWereNot(boolean indexed) throws Exception {
    List<SnapshotBlock> blocks = new ArrayList<>();
    for (int recording = 0; recording < 2; recording++) {
      for (SnapshotBlock block : Blocks.split(SAMPLES, 100)) {
        SnapshotBlock.Builder unnamed = block.toBuilder().clearStream();
        blocks.add((indexed ? unnamed : unnamed.clearIndex()).build());
      }
    }
    blocks.add(10, SnapshotBlock.newBuilder().setConfig(Blocks.config(45, 55)).build());
    try (Harness job = hurried(null);
        Harness unhurried = new Harness()) {
      job.send("a", blocks);
      unhurried.send("a", blocks);
      letFinish(job);
      assertThat(job.beams("a")).hasSize(62).isEqualTo(unhurried.beams("a"));
    }
  }

  @Test
  void theEndOfInputWaitsForAnArrayThatIsBehind() throws Exception {
    try (Harness job = hurried(null)) {
      job.send("a", Blocks.split(SAMPLES, 100));
      assertThat(job.beams("a")).hasSize(1);
      job.flink.processWatermark(Long.MAX_VALUE);
      assertThat(job.beam("a")).isEqualTo(Blocks.expectedBeam(Blocks.CONFIG, SAMPLES));
    }
  }

  @Test
  void aRestIsAsLongAsTheTurnOnlyAmongOthers() {
    Turns turns = new Turns(200);
    turns.heard("a", 5000);
    assertThat(turns.restUntil(5000, 6000)).isEqualTo(6051);
    turns.heard("b", 6010);
    assertThat(turns.restUntil(6051, 7051)).isEqualTo(8052);
  }
}
