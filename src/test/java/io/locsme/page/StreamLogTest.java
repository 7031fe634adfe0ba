package io.locsme.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.beamform.Warning;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.wire.Status;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StreamLogTest {
  private static final Instant START = Instant.parse("2026-01-31T12:00:00Z");

  private StreamLog stream = new StreamLog("s", Room.ofReport());

  private static ObjectNode status(long index, double sinrDb, String... codes) {
    return Statuses.at(index, Statuses.of("a", START, sinrDb, codes)).without("view");
  }

  private static ObjectNode quiet(long index) {
    return status(index, 0, "no_source")
        .putNull("sinr_db")
        .putNull("azimuth_deg")
        .putPOJO("sources", List.of());
  }

  private void add(ObjectNode... statuses) {
    Arrays.stream(statuses)
        .forEach(status -> stream.add(Statuses.read(status), START.toEpochMilli()));
  }

  private BeamLog beam() {
    return stream.beams().get("");
  }

  private Row row() {
    return beam().row(beam().warnings(), START.toEpochMilli());
  }

  @Test
  void aSourceThatStoppedIsShownAsItWasWhileItWasHeard() {
    ObjectNode withCurves = Statuses.at(8000, Statuses.of("a", START, 19));
    add(
        status(64, 3),
        status(128, 5),
        status(4000, 19),
        withCurves,
        status(9000, 4),
        quiet(12_000));
    assertThat(row()).extracting(Row::health, Row::sinrDb).containsExactly(Health.NO_SOURCE, null);
    add(quiet(16_000).put("end", true).set("view", withCurves.get("view")));
    assertThat(row())
        .extracting(Row::health, Row::sinrDb, Row::codes, Row::sources)
        .containsExactly(Health.GOOD, 19.0, List.of(), 1);
    assertThat(beam().shown(false))
        .extracting(BeamLog.Shown::heardIndex, BeamLog.Shown::viewIndex)
        .containsExactly(9000L, 8000L);
    assertThat(beam().shown(false).sources())
        .extracting(SourceLog.Listed::present)
        .containsExactly(false);
  }

  @Test
  void aWarningThatLastedIsRecalledUnlessTheBeamWasStillLearning() {
    add(
        status(64, 9, "interference_leak"),
        status(128, 9, "interference_leak"),
        status(4096, 12, "poor_fit", "dc_offset"),
        status(8192, 12, "poor_fit"),
        status(12_288, 12).put("end", true));
    assertThat(row().earlier()).containsExactly("poor_fit");
    assertThat(row().words()).contains("warning", "poor_fit");
    assertThat(beam().shown(false).earlier())
        .extracting(Recollection.Episode::firstIndex, Recollection.Episode::lastIndex)
        .containsExactly(tuple(4096L, 8192L));
  }

  @Test
  void aStreamThatEndsBeforeAnythingIsLearntSaysSo() {
    add(status(30, 0).putNull("sinr_db").putNull("sources").put("end", true));
    assertThat(row())
        .extracting(Row::health, Row::codes)
        .containsExactly(Health.CHECK, List.of("too_short"));
    assertThat(beam().summedUp().warnings()).map(Warning::code).containsExactly("too_short");
  }

  @Test
  void mergingKeepsTheWholeTimeAndEachDipAndGap() {
    for (int k = 1; k <= 10_000; k++) {
      add(status(100L * k, k == 4321 ? -7 : 20).put("missing_snapshots", k < 7000 ? 0 : 50));
    }
    List<History.Shown> points = beam().shown(false).history();
    assertThat(points).hasSizeBetween(512, 2048);
    assertThat(points)
        .extracting(History.Shown::index)
        .isSorted()
        .startsWith(100L)
        .endsWith(1_000_000L);
    assertThat(points)
        .filteredOn(point -> point.leastDb() < 20)
        .singleElement()
        .matches(point -> point.leastDb() == -7 && Math.abs(point.index() - 432_100) < 3000);
    assertThat(points.stream().mapToLong(History.Shown::missing).sum()).isEqualTo(50);
  }

  @Test
  void theLivePageKeepsTheLastMinutesOfAFastStream() {
    stream = new StreamLog("s", Room.ofLivePage());
    for (int k = 0; k <= 12_000; k++) {
      stream.add(Statuses.read(status(100L * k, 20)), 50L * k);
    }
    List<History.Shown> points = beam().shown(false).history();
    assertThat(points).hasSizeBetween(60, 180).noneMatch(History.Shown::waited);
    assertThat(600 - points.get(0).madeAt()).isBetween(179.0, 260.0);
  }

  @Test
  void whatTheJobTellsAgainAfterAFailureIsKeptOnce() {
    List<Status> day = Statuses.dayOfDetections("a", 2000);
    Stream.concat(day.subList(0, 600).stream(), day.subList(550, 1000).stream())
        .forEach(status -> stream.add(status, 0));
    assertThat(stream.shown().detectionCount()).isEqualTo(2000);
    assertThat(beam().shown(false).history()).extracting(History.Shown::index).isSorted();
  }

  @Test
  void manyStreamsShareTheRoomAndSayHowManyDetectionsThereWere() {
    Room room = Room.ofReport();
    List<Status> day = Statuses.dayOfDetections("a", 20_000);
    List<StreamLog> streams = Stream.generate(() -> new StreamLog("s", room)).limit(14).toList();
    streams.forEach(one -> day.forEach(status -> one.add(status, 0)));
    room.fit(streams);
    assertThat(streams.stream().mapToLong(StreamLog::bytes).sum()).isBetween(10L << 20, 24L << 20);
    assertThat(streams.get(0).shown())
        .matches(shown -> shown.detectionCount() == 20_000 && shown.detections().size() < 20_000);
  }

  @Test
  void mergedRowsOfTheWaterfallKeepTheirMeanPowerAndTheirTuning() {
    WaterfallLog log = new WaterfallLog(Room.ofReport());
    log.add(new Waterfall.Row(0, 1, 0, 1, 0, "not Base64"));
    for (int k = 0; k < 4000; k++) {
      log.add(
          Waterfall.Row.of(
              100L * k,
              100L * k + 100,
              k < 2000 ? 1e8 : 2e8,
              1e6,
              new double[] {1, k % 2 == 0 ? 199 : 1}));
    }
    assertThat(log.shown())
        .hasSizeBetween(128, 512)
        .allMatch(
            row ->
                row.centreHz() == (row.startIndex() < 200_000 ? 1e8 : 2e8)
                    && (row.startIndex() >= 200_000 || row.endIndex() <= 200_000));
    assertThat(log.shown().get(10).powers()[1]).isBetween(80.0, 125.0);
  }
}
