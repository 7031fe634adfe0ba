package io.locsme.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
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
    Board.Listing listing = board.listing("");
    assertThat(listing.rows())
        .extracting(Row::arrayId)
        .containsExactly(
            "d-said", "e-unheard", "c-faulty", "h-refused", "b-well", "f-slow", "a-ended");
    assertThat(listing.rows().get(0))
        .extracting(Row::ageSeconds, Row::sinrDb)
        .containsExactly(50.0, null);
    assertThat(List.of(listing.arrays(), listing.silent(), listing.troubled(), listing.rejects()))
        .containsExactly(7L, 2L, 2L, 1L);
    assertThat(board.listing("Dead ch").rows())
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

  @Test
  void aHistoryStaysSmallAndCoversMinutes() throws IOException {
    Status status = Statuses.read(status("a", 0));
    History history = new History();
    for (long millis = 0; millis <= 3_600_000; millis += 10) {
      history.add(status, millis);
    }
    assertThat(history.shown(3_600_000))
        .hasSize(180)
        .first()
        .matches(point -> point.seconds() < -170);
  }
}
