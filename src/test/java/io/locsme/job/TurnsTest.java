package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TurnsTest {
  private final Turns turns = new Turns(200);

  /** Makes calls of 10 ms, and returns how many pass before the array's turn is over. */
  private int callsInATurn(int bytes, long pause) {
    long now = 5000;
    for (int call = 0; call < 500; call++) {
      long overAt = turns.begin("a", bytes, now);
      now += 10;
      turns.charge("a", 10);
      turns.end(now);
      if (now >= overAt) {
        return call + 1;
      }
      now += pause;
    }
    return Integer.MAX_VALUE;
  }

  @Test
  void shortCallsAddUpToATurnOfThatArrayAlone() {
    assertThat(callsInATurn(0, 1)).isEqualTo(20);
    assertThat(turns.begin("b", 0, 5220)).isEqualTo(5420);
    assertThat(turns.begin("a", 0, 5220)).isEqualTo(5220);
  }

  @Test
  void anArrayThatLeavesTheSubtaskIdleKeepsItsTurn() {
    assertThat(callsInATurn(0, 5)).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void soDoesOneThatIsFilteredAsFastAsItIsRead() {
    assertThat(callsInATurn(1_000_000, 0)).isEqualTo(Integer.MAX_VALUE);
  }

  @Test
  void arraysThatAreBehindGetHalfOfTheTimeInTheOrderOfBooking() {
    List<Long> starts = Stream.generate(() -> turns.book(100, 1000)).limit(5).toList();
    assertThat(starts).containsExactly(1000L, 1000L, 1200L, 1400L, 1600L);
    assertThat(turns.book(100, 3000)).isEqualTo(3000);
  }
}
