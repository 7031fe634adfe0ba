package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.detection.Keyed;
import io.locsme.beamform.detection.Wavefield;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DetectionsTest {
  private static final int BLOCK = 500;

  private static SnapshotBlock.Builder block(float[] samples, int width, int first, int count) {
    return SnapshotBlock.newBuilder()
        .setStream("s")
        .setIndex(first)
        .setEnd((first + count) * width == samples.length)
        .setSamples(
            Samples.encode(Arrays.copyOfRange(samples, first * width, (first + count) * width)));
  }

  /** Six events in 20 minutes, on a stream that began a day after 1970. */
  private static List<SnapshotBlock> events(String keys) {
    Wavefield field = new Wavefield(Wavefield.STATION, 20, 1200, 1).noise(0.9);
    IntStream.range(0, 6)
        .forEach(n -> field.wave(field.rumble(20, 1, 5, 5), 150 + 200 * n, 60 * n, 345));
    float[] samples = field.samples();
    return IntStream.range(0, 24_000 / BLOCK)
        .mapToObj(
            b ->
                block(samples, 4, b * BLOCK, BLOCK)
                    .setFormat(SampleFormat.RF32)
                    .setChannels(4)
                    .setSampleRateHz(20)
                    .setTimeNs((86_400 + 25L * b) * 1_000_000_000)
                    .setConfig(field.config("band_hz: [1, 5], " + keys))
                    .build())
        .toList();
  }

  private static List<DetectionRecord> detections(List<Status> statuses) {
    return statuses.stream().flatMap(status -> status.detections().stream()).toList();
  }

  /** With a checkpoint and a restore after every so many blocks. */
  private static List<Status> statuses(List<SnapshotBlock> blocks, int between) throws Exception {
    List<Status> statuses = new ArrayList<>();
    OperatorSubtaskState state = null;
    for (int at = 0; at < blocks.size(); at += between) {
      try (Harness job = new Harness(ArrayDefaults.NONE, new HashMapStateBackend(), state, 1000)) {
        job.send("a", blocks.subList(at, Math.min(blocks.size(), at + between)));
        job.letFinish();
        assertThat(job.rejects()).isEmpty();
        statuses.addAll(job.statuses());
        state = job.flink.snapshot(at, at);
      }
    }
    return statuses;
  }

  @Test
  void eachIsReportedOnceWhateverTheStatusesTheBeamsAndTheRestoresAre() throws Exception {
    List<DetectionRecord> usual = detections(statuses(events("status_every: 512"), 100));
    assertThat(usual).hasSize(6);
    assertThat(usual.get(1).startUtc()).matches("1970-01-02T00:05:(49|50)\\.\\d{6}Z");
    assertThat(usual.get(1).bearingDeg()).isNull();
    assertThat(detections(statuses(events("status_every: 1000000"), 3))).isEqualTo(usual);
    assertThat(
            detections(
                statuses(events("beams: {a: {azimuth: [0, 9]}, b: {azimuth: [50, 70]}}"), 100)))
        .map(DetectionRecord::startIndex)
        .isEqualTo(usual.stream().map(DetectionRecord::startIndex).toList());
  }

  @Test
  void aRestartOfTheLearningEndsADetectionAndLosesNone() throws Exception {
    List<SnapshotBlock> blocks = new ArrayList<>(events("").subList(0, 14));
    List<SnapshotBlock> retuned = events("tuning: {memory: 300}");
    SnapshotBlock cut = events("").get(14);
    blocks.add(cut.toBuilder().setSamples(cut.getSamples().substring(0, 16 * 200)).build());
    blocks.add(
        retuned.get(14).toBuilder()
            .setIndex(7200)
            .clearTimeNs()
            .setSamples(cut.getSamples().substring(16 * 200))
            .build());
    blocks.addAll(retuned.subList(15, retuned.size()));
    List<DetectionRecord> found = detections(statuses(blocks, 100));
    assertThat(found)
        .map(one -> Math.round(one.startS()))
        .contains(150L, 350L, 550L, 750L, 950L, 1150L);
    assertThat(found.get(1).endIndex()).isEqualTo(7200);
  }

  @Test
  void aGapEndsADetectionAndLeavesTheLaterOnesTheirTimes() throws Exception {
    List<SnapshotBlock> blocks = new ArrayList<>(events(""));
    blocks.set(
        6, SnapshotBlock.newBuilder().setStream("s").setIndex(6 * BLOCK).setLost(BLOCK).build());
    blocks.set(
        14,
        blocks.get(14).toBuilder()
            .setSamples(blocks.get(14).getSamples().substring(0, 16 * 200))
            .build());
    blocks.add(15, SnapshotBlock.newBuilder().setStream("s").setIndex(7200).setLost(300).build());
    List<DetectionRecord> found = detections(statuses(blocks, 100));
    assertThat(found)
        .map(one -> Math.round(one.startS()))
        .containsExactly(350L, 550L, 750L, 950L, 1150L);
    assertThat(found.get(0).endIndex()).isEqualTo(7200);
  }

  @Test
  void aSectorInBearingsStaysOnTheGroundThroughATurnAndARestore() throws Exception {
    DoubleUnaryOperator heading =
        time -> 350 + 90 * Math.min(1, Math.max(0, Math.floor(10 * time - 10) / 15));
    float[] samples =
        new Keyed(4, 0.01, 1)
            .send(0, 4, time -> heading.applyAsDouble(time) - 60, 10, 0)
            .send(0, 4, time -> heading.applyAsDouble(time) - 190, 30, 0)
            .samples;
    List<SnapshotBlock> blocks =
        IntStream.range(0, 40)
            .mapToObj(
                b ->
                    block(samples, 10, 5000 * b, 5000)
                        .setChannels(5)
                        .setSampleRateHz(Keyed.RATE)
                        .setHeadingDeg(heading.applyAsDouble(b / 10.0 + 0.01) % 360)
                        .setLatitude(52)
                        .setLongitude(b / 1e4)
                        .setConfig("{" + Keyed.GEOMETRY + ", sector: {bearing: [50, 70]}}")
                        .build())
            .toList();
    List<Status> statuses = statuses(blocks, 100);
    Status last = statuses.get(statuses.size() - 1);
    assertThat(last.estimates().bearingDeg()).isCloseTo(60, within(1.0));
    assertThat(last.estimates().sinrDb()).isGreaterThan(15);
    assertThat(last.details().sources()).map(Status.Source::id).containsExactlyInAnyOrder(1L, 2L);
    assertThat(detections(statuses))
        .map(one -> Math.round(one.bearingDeg() / 5) * 5)
        .containsExactlyInAnyOrder(60L, 190L);
    assertThat(detections(statuses))
        .allMatch(one -> one.latitude() == 52 && one.longitude() == 0.0039);
    List<Status> restored = statuses(blocks, 7);
    assertThat(restored.get(restored.size() - 1).estimates()).isEqualTo(last.estimates());
    assertThat(detections(restored)).isEqualTo(detections(statuses));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"heading_deg\": 1000",
        "\"latitude\": 10",
        "\"latitude\": 100, \"longitude\": 0"
      })
  void aHeadingOrAPlaceThatCannotBeIsRejected(String fields) throws Exception {
    try (Harness job = new Harness()) {
      job.send("a".getBytes(UTF_8), ("{" + fields + ", \"end\": true}").getBytes(UTF_8));
      assertThat(job.rejects())
          .singleElement()
          .satisfies(reject -> assertThat(reject.reason()).contains("if unknown"));
    }
  }
}
