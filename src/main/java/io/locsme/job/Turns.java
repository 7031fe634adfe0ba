package io.locsme.job;

/** Shares a subtask's time, so that a costly array falls behind alone. */
final class Turns {
  /** Arrays heard within this time count as waiting. */
  private static final long LATELY_MILLIS = 1000;

  /** An array that seems alone rests for this share of its turn, to let newcomers show. */
  private static final double SHORT_REST = 0.05;

  private final long turnMillis;
  private String lastArray = "";
  private long lastChange;

  Turns(long turnMillis) {
    this.turnMillis = turnMillis;
  }

  void heard(String arrayId, long now) {
    lastChange = lastArray.isEmpty() || arrayId.equals(lastArray) ? lastChange : now;
    lastArray = arrayId;
  }

  boolean isOver(long start, long now) {
    return now - start >= turnMillis;
  }

  /** Among others, an array rests for as long as it has worked. */
  long restUntil(long start, long now) {
    double share = start - lastChange < LATELY_MILLIS ? 1 : SHORT_REST;
    return now + 1 + (long) (share * (now - start));
  }
}
