package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.locsme.beamform.Station;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamedBeamsTest {
  private static final float[] SAMPLES = Blocks.samples(2, 3000);
  private static final String ARRAY = Station.LINE.formatted(6);

  private static SnapshotBlock.Builder block(int from, int to, String aims) {
    return Blocks.plain(SAMPLES, from, to).setConfig("{" + ARRAY + ", " + aims + "}");
  }

  private static List<BeamBlock> blocksOf(Harness job, String beam) {
    return job.beams("a").stream().filter(block -> block.getBeam().equals(beam)).toList();
  }

  @Test
  void eachBeamHasItsOwnBlocksStatusesAndEnd() throws Exception {
    try (Harness job = new Harness()) {
      job.send(
          "a",
          block(0, 1000, "beams: {Near: {azimuth: [5, 15]}, far: {azimuth: [45, 55]}}").build());
      job.send(
          "a",
          block(1000, 3000, "beams: {x: {azimuth: [-40, -30]}, Near: {azimuth: [5, 15]}}")
              .setEnd(true)
              .build());
      assertThat(Blocks.joined(blocksOf(job, "Near"))).hasSize(6000);
      assertThat(Blocks.joined(blocksOf(job, "far"))).hasSize(2000);
      assertThat(blocksOf(job, "x").get(0).getIndex()).isEqualTo(1000);
      assertThat(job.beams("a"))
          .filteredOn(BeamBlock::getEnd)
          .extracting(BeamBlock::getBeam)
          .containsExactly("far", "x", "Near");
      assertThat(job.statuses())
          .filteredOn(Status::end)
          .extracting(
              Status::beam,
              Status::removed,
              Status::endsStream,
              status -> status.estimates().sinrDb() != null)
          .containsExactly(
              tuple("far", true, false, true),
              tuple("x", false, false, false),
              tuple("Near", false, true, true));
      assertThat(job.lastStatus().details().sources())
          .extracting(Status.Source::wanted)
          .containsExactlyInAnyOrder(true, false);
      assertThat(job.lastStatus().details().calibration().gainDb()).hasSize(6);
    }
  }

  @Test
  void withoutASectorThereAreSourcesAndNoBeam() throws Exception {
    try (Harness job = new Harness()) {
      job.send("a", block(0, 2000, "").build());
      assertThat(job.beams("a")).isEmpty();
      Status status = job.lastStatus();
      assertThat(status.beams()).isEmpty();
      assertThat(status.warnings()).isEmpty();
      assertThat(status.estimates().sinrDb()).isNull();
      assertThat(status.details().sources())
          .hasSize(2)
          .anyMatch(source -> Math.abs(source.azimuthDeg() - 50) < 1);
      job.send("a", block(2000, 3000, "sector: {azimuth: [5, 15]}").setEnd(true).build());
      assertThat(job.beams("a").get(0).getIndex()).isEqualTo(2000);
      assertThat(job.statuses())
          .filteredOn(Status::end)
          .singleElement()
          .matches(Status::endsStream);
      assertThat(
              new String(job.side(BeamformFunction.STATUS).get(job.statuses().size() - 1), UTF_8))
          .doesNotContain("\"beam", "removed");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDeclaredLossIsAGapAtOnceInAnyOrder(boolean reversed) throws Exception {
    SnapshotBlock lost =
        SnapshotBlock.newBuilder().setStream("s").setIndex(1000).setLost(500).build();
    List<SnapshotBlock> blocks =
        new ArrayList<>(
            List.of(Blocks.block(SAMPLES, 0, 1000), lost, lost, Blocks.block(SAMPLES, 1500, 3000)));
    if (reversed) {
      Collections.reverse(blocks);
    }
    try (Harness job = new Harness()) {
      job.send("a", blocks);
      assertThat(job.rejects()).isEmpty();
      assertThat(job.lastStatus())
          .extracting(Status::end, one -> one.counts().missingSnapshots())
          .containsExactly(true, 500L);
      assertThat(job.beam("a")).hasSize(5000);
    }
  }
}
