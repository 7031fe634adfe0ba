package io.locsme.beamform.covariance;

import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Says which snapshots are studied, and when a hop ends. Hops draw on a credit that grows with the
 * snapshots, so a scene that is upset without end costs no more than one hop in {@link #SPACING}.
 */
public final class UpdateScheduler {
  static final int SPACING = 128;

  /** The hops that can be saved up: enough to learn four new scenes at the usual pace. */
  private static final int SAVINGS = 128;

  /** Under so much credit hops grow faster, which keeps the rest for sources that switch on. */
  private static final int RESERVE = SAVINGS / 2;

  /** So many chunks of each hop serve to measure the oversampling, for a cost that stays small. */
  private static final int CORRELATED_CHUNKS = 4;

  /** Of so many studied chunks, one is enough to watch the receivers while nothing is new. */
  private static final int THINNEST = 4;

  /** As long as that leaves one in so many of all. */
  private static final int RAREST_WATCH = 32;

  private final Adaptation pace;
  private final Forgetting memory;
  private final CoherenceTime drift;
  private final ChangeDetector lookout;

  /** In snapshots. */
  private int credit = SAVINGS * SPACING;

  private @Nullable Covariance known;

  /** One chunk in so many is studied, unless there is an exposure. */
  private int group = 1;

  /** So many snapshots at the end of the hop are studied. */
  private int exposure;

  UpdateScheduler(Adaptation pace, Forgetting memory, CoherenceTime drift, ChangeDetector lookout) {
    this.pace = pace;
    this.memory = memory;
    this.drift = drift;
    this.lookout = lookout;
  }

  /** Plans the hop in hand, given the covariance if changes are looked for. */
  void aim(@Nullable Covariance covariance) {
    known = covariance;
    group = pace.group(memory.age(), covariance == null ? 1 : covariance.count().signalSpan());
    boolean glimpses = drift.isMoving() && !pace.studiesAll();
    exposure = covariance != null && glimpses ? drift.exposure(covariance) : 0;
  }

  /** Whether this chunk of the stream is due to be studied, with so much of its hop left. */
  public boolean studies(long chunkIndex, int left) {
    return exposure > 0 ? left <= exposure : Adaptation.picks(chunkIndex, group);
  }

  /** Whether the receivers are watched too, if this chunk is studied. */
  public boolean watches(long chunkIndex) {
    if (exposure > 0) {
      return chunkIndex % THINNEST == 0;
    }
    int every = group == 1 ? 1 : Math.max(1, Math.min(THINNEST, RAREST_WATCH / group));
    return ((chunkIndex >>> Integer.numberOfTrailingZeros(group)) & (every - 1)) == every - 1;
  }

  /** Whether the chunk that ends after so many snapshots of a hop is to be correlated. */
  public boolean correlates(int done) {
    return pace.steady() && done <= (exposure > 0 ? 1 : CORRELATED_CHUNKS) * pace.chunk();
  }

  /**
   * Ends a chunk, after {@code done} snapshots of a hop of this length. Returns the length that it
   * is to have now: less if the scene has changed.
   */
  public int endChunk(int done, int length) {
    if (known == null) {
      return length;
    }
    int wanted = length;
    if (lookout.endChunk()) {
      // A source that is half learnt would be neither cancelled nor nulled.
      wanted = lookout.isAbrupt() ? done : Math.max(length, done + pace.chunk());
    } else if (lookout.isAlarmed(done, known.count().noiseSpan())) {
      wanted = Math.min(length, length > exposure ? done + exposure : done);
    }
    return Math.max(wanted, SPACING - credit);
  }

  /** For how many more snapshots a hop that is due may go on, since nothing at all has changed. */
  public int respite(int done) {
    boolean calm =
        known != null
            && memory.isSettled()
            && !drift.isMoving()
            && lookout.isCalm(done, known.count().noiseSpan());
    return calm ? pace.respite(done) : 0;
  }

  /** After a hop of so many snapshots. One that held nothing has cost nothing. */
  void endHop(int length, boolean empty) {
    if (pace.steady()) {
      credit = Math.min(SAVINGS * SPACING, credit + length - (empty ? 0 : SPACING));
    }
  }

  /** The length of the hop that starts now. */
  public int nextHop() {
    double age = memory.age();
    // With movement the memory is short anyway, so hops need not stay short beside it.
    double wanted = Math.max(pace.hop(age), Math.min(age, drift.hop()));
    boolean thrifty = credit < RESERVE * SPACING;
    return pace.inChunks(thrifty ? Math.max(wanted, Math.min(3 * age, 2 * SPACING)) : wanted);
  }

  void transfer(StateIo io) throws IOException {
    credit = io.version() < 4 ? credit : io.field(credit);
  }
}
