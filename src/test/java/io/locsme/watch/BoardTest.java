package io.locsme.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.page.Counts;
import io.locsme.page.Health;
import io.locsme.page.Row;
import io.locsme.page.Statuses;
import io.locsme.wire.Reject;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;

class BoardTest {
  private static final Instant NOW = Instant.parse("2026-01-31T12:00:00Z");

  private final Board board = new Board(Clock.fixed(NOW, ZoneOffset.UTC));

  private ObjectNode status(String id, long secondsAgo, String... codes) throws IOException {
    return Statuses.of(id, NOW.minusSeconds(secondsAgo), 12, codes);
  }

  private void add(ObjectNode... statuses) throws IOException {
    for (ObjectNode status : statuses) {
      board.status(Statuses.read(status));
    }
  }

  @Test
  void silenceAndTroubleComeFirst() throws IOException {
    add(
        status("a-ended", 500, "gap").put("end", true),
        status("b-well", 1),
        status("c-faulty", 1, "dead_channel"));
    add(status("d-said", 50), status("d-said", 5, "silent"), status("e-unheard", 40));
    add(status("f-slow", 100), status("f-slow", 50), status("g-expired", 8 * 86_400));
    board.reject(new Reject("h-refused", "t", 0, 0, "unknown_array", "why"), NOW.toEpochMilli());
    Board.Listing listing = board.listing(query(""));
    assertThat(listing.rows())
        .extracting(Row::arrayId)
        .containsExactly(
            "d-said", "e-unheard", "c-faulty", "h-refused", "a-ended", "b-well", "f-slow");
    assertThat(listing.rows().get(0))
        .extracting(Row::ageSeconds, Row::sinrDb)
        .containsExactly(50.0, null);
    assertThat(listing.counts()).isEqualTo(new Counts(7, 2, 3, 0, 1, 1));
    assertThat(board.listing(query("Dead ch")).rows())
        .extracting(Row::arrayId)
        .containsExactly("c-faulty");
    assertThat(Metrics.of(board))
        .contains(
            "locsme_sinr_db{array_id=\"b-well\"} 12.0\n",
            "locsme_warning{array_id=\"e-unheard\",code=\"silent\"} 1\n")
        .contains(
            "locsme_age_seconds{array_id=\"e-unheard\"} 40.0\n",
            "locsme_rejects_total{array_id=\"h-refused\"} 1\n")
        .doesNotContain("sinr_db{array_id=\"e-unheard", "sinr_db{array_id=\"a-ended");
  }

  @Test
  void onlyTheBeamsAndTheStreamOfThePresentAreShown() throws IOException {
    List<String> both = List.of("x", "y");
    add(
        status("a", 9),
        status("a", 5).put("beam", "x").putPOJO("beams", both),
        status("a", 5).put("beam", "y").putPOJO("beams", both));
    assertThat(board.rows()).extracting(Row::beam).containsExactly("x", "y");
    add(
        status("a", 3)
            .put("beam", "y")
            .putPOJO("beams", both)
            .put("end", true)
            .put("removed", true));
    add(status("a", 2, "stream_abandoned").put("stream", "old").put("end", true));
    assertThat(board.rows()).extracting(Row::beam, Row::ended).containsExactly(tuple("x", false));
  }

  private static Query query(String filter) {
    return new Query(filter, "", 0);
  }

  private List<String> names(Query query) {
    return board.listing(query).rows().stream().map(Row::arrayId).toList();
  }

  @Test
  void endedStreamsWithAFaultAreFirstAndCounted() throws IOException {
    for (int k = 0; k < 250; k++) {
      add(
          (k == 142 || k == 231 ? status("a" + k, 60, "dead_channel") : status("a" + k, 60))
              .put("end", true)
              .put("sinr_db", k % 50 + 10));
    }
    assertThat(names(query(""))).startsWith("a142", "a231", "a0", "a1", "a2").hasSize(200);
    assertThat(board.listing(query("")).counts()).isEqualTo(new Counts(250, 0, 2, 0, 250, 0));
    for (String filter : List.of("dead_channel", "warning", " ENDED  check")) {
      assertThat(names(query(filter))).containsExactly("a142", "a231");
    }
    assertThat(names(new Query("", "-sinr", 0))).startsWith("a49", "a99");
    assertThat(names(new Query("", "name", 7))).startsWith("a200").hasSize(50);
  }

  @Test
  void whileItLoadsItClaimsNothing() throws IOException {
    board.setLoading(true);
    add(status("a", 500));
    assertThat(board.listing(query("")).loading()).isTrue();
    assertThat(Metrics.of(board)).contains("locsme_watch_loading 1").doesNotContain("array_id");
  }

  @Test
  void aStatusEveryFifteenSecondsIsNoSilenceAndABacklogShowsItsAge() throws IOException {
    add(
        status("slow", 44),
        status("slow", 44),
        status("slow", 29),
        status("late", 1).put("lag_s", 54));
    assertThat(board.rows())
        .extracting(Row::health, Row::dataAgeSeconds)
        .containsExactly(tuple(Health.GOOD, 29.0), tuple(Health.BEHIND, 55.0));
    assertThat(Metrics.of(board)).contains("locsme_lag_seconds{array_id=\"late\"} 54.0");
  }
}
