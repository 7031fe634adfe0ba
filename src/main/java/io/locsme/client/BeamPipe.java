package io.locsme.client;

import com.google.protobuf.ByteString;
import io.locsme.capture.BeamFile;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes one beam's bare samples to a pipe, as its file would have them. */
public final class BeamPipe implements ResultWriter.Listener {
  /** What a player is given beyond what it has played, against jitter. */
  private static final double LEAD_SECONDS = 0.1;

  private final OutputStream out;
  private final @Nullable String pick;
  private final boolean listening;
  private final Consumer<String> notes;
  private @Nullable BeamId chosen;
  private long next;
  private boolean toldOfOthers;
  private @Nullable IOException failure;

  /** When a player will have played all that it was given, in seconds of the monotonic clock. */
  private double playedBy = Double.NEGATIVE_INFINITY;

  /**
   * @param pick the beam's name, its array's id, or both as ID.NAME; null for the first that comes
   * @param listening whether to leave out what a player would play late
   */
  public BeamPipe(
      OutputStream out, @Nullable String pick, boolean listening, Consumer<String> notes) {
    this.out = out;
    this.pick = pick;
    this.listening = listening;
    this.notes = notes;
  }

  public static boolean picks(@Nullable String pick, String arrayId, String beam) {
    return pick == null || List.of(arrayId, beam, BeamId.label(arrayId, beam)).contains(pick);
  }

  /** Whether the reader has gone. */
  public boolean isClosed() {
    return failure != null;
  }

  public boolean hasWritten() {
    return chosen != null;
  }

  @Override
  public void beam(BeamBlock block) {
    if (isClosed() || !picks(pick, block.getArrayId(), block.getBeam())) {
      return;
    }
    BeamId id = BeamId.of(block);
    if (chosen != null
        && !(chosen.arrayId().equals(id.arrayId()) && chosen.beam().equals(id.beam()))) {
      if (!toldOfOthers && !block.getSamples().isEmpty()) {
        notes.accept(
            "standard output has the beam "
                + chosen.label()
                + " alone; choose another, such as "
                + id.label()
                + ", with --pick");
        toldOfOthers = true;
      }
      return;
    }
    if (!block.getSamples().isEmpty()) {
      next = id.equals(chosen) && next >= 0 ? next : block.getIndex();
      chosen = id;
      write(block);
    }
    next =
        block.getEnd() && id.equals(chosen) ? -1 : next; // a stream without a name may start again
  }

  private void write(BeamBlock block) {
    boolean sound = Samples.isSound(block.getFormat());
    int size = sound ? 4 : 8;
    long end = block.getIndex() + Samples.count(block);
    if (end <= next) {
      return;
    }
    ByteString fresh =
        block.getSamples().substring((int) Math.max(0, next - block.getIndex()) * size);
    try {
      if (listening) {
        fresh = timely(fresh, size, block.getSampleRateHz());
      } else if (sound && block.getIndex() > next) {
        out.write(
            new byte[size * (int) Math.min(block.getIndex() - next, BeamFile.LONGEST_SILENCE)]);
      }
      out.write(fresh.toByteArray());
    } catch (IOException e) {

      failure = e;
    }
    next = end;
  }

  /** A player never catches up, so a backlog that it was given would stay as a delay. */
  private ByteString timely(ByteString samples, int size, double rate) {
    if (!(rate > 0)) {
      return samples;
    }
    double now = System.nanoTime() / 1e9;
    if (playedBy - now > LEAD_SECONDS) {
      return ByteString.EMPTY;
    }
    playedBy = Math.max(playedBy, now) + samples.size() / (size * rate);
    return samples;
  }

  /** Throws why the pipe closed, unless it is only that its reader has had enough. */
  public void rethrow() throws IOException {
    if (failure != null && !String.valueOf(failure.getMessage()).contains("pipe")) {
      throw new IOException("standard output: " + failure.getMessage(), failure);
    }
  }
}
