package io.locsme.client;

import com.google.protobuf.ByteString;
import io.locsme.capture.BeamFile;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes one beam's bare samples to a pipe, as its file would have them. */
public final class BeamPipe implements ResultWriter.Listener {
  private final OutputStream out;
  private final boolean isPipe;
  private final @Nullable String pick;
  private final @Nullable Player player;
  private final Consumer<String> notes;
  private @Nullable BeamId chosen;
  private long next;
  private boolean toldOfOthers;
  private @Nullable IOException failure;
  private volatile boolean writing;

  /**
   * @param pick the beam's name, its array's id, or both as ID.NAME; null for the first that comes
   * @param listening whether to leave out what a player would play late
   */
  public BeamPipe(
      OutputStream out, @Nullable String pick, boolean listening, Consumer<String> notes) {
    isPipe = !canSeek(out);
    // Only a channel can be closed under a write that waits.
    this.out =
        out instanceof FileOutputStream file ? Channels.newOutputStream(file.getChannel()) : out;
    this.pick = pick;
    player = listening ? new Player() : null;
    this.notes = notes;
  }

  /**
   * Files and devices can seek. Pipes and sockets cannot, and a write to those fails only when the
   * reader has gone.
   */
  private static boolean canSeek(OutputStream out) {
    try {
      return out instanceof FileOutputStream file && file.getChannel().position() >= 0;
    } catch (IOException e) {
      return false;
    }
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
    if (block.getEnd() && id.equals(chosen)) {
      next = -1; // a stream without a name may start again
    }
  }

  private void write(BeamBlock block) {
    boolean sound = Samples.isSound(block.getFormat());
    int size = sound ? 4 : 8;
    long end = block.getIndex() + Samples.span(block);
    if (end <= next) {
      return;
    }
    ByteString fresh =
        block
            .getSamples()
            .substring((int) (Math.max(0, next - block.getIndex()) / Samples.step(block)) * size);
    writing = true;
    try {
      if (player != null && block.getSampleRateHz() > 0) {
        double perSecond = size * block.getSampleRateHz();
        double late = player.surplus(fresh.size() / perSecond, System.nanoTime() / 1e9);
        fresh = fresh.substring(size * (int) Math.round(late * block.getSampleRateHz()));
      } else if (sound && block.getIndex() > next) {
        out.write(
            new byte[size * (int) Math.min(block.getIndex() - next, BeamFile.LONGEST_SILENCE)]);
      }
      out.write(fresh.toByteArray());
    } catch (IOException e) {
      failure = e;
    }
    writing = false;
    next = end;
  }

  /** Whether a write to a pipe is under way. Any thread may ask. */
  public boolean waitsForReader() {
    return isPipe && writing;
  }

  /** Ends such a write from another thread, as if the reader had gone. */
  public void abandon() {
    try {
      out.close();
    } catch (IOException e) {
      notes.accept("standard output could not be closed: " + e.getMessage());
    }
  }

  /** Throws why the pipe closed, unless it is only that its reader has had enough. */
  public void rethrow() throws IOException {
    if (failure != null && !isPipe) {
      throw new IOException("standard output: " + failure.getMessage(), failure);
    }
  }
}
