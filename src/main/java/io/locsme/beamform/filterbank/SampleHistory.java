package io.locsme.beamform.filterbank;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * The latest snapshots of a stream. They are kept in pieces that never change once they are full,
 * so a state shares them and does not copy them.
 */
public final class SampleHistory {
  private static final int PIECES = 16;

  /** Whole snapshots. */
  public record Piece(float[] samples) {}

  /** The oldest comes first, and the last is not full. */
  public record State(List<Piece> pieces) {}

  private final int width;
  private final int pieceLength;
  private final Deque<Piece> full = new ArrayDeque<>();
  private float[] filling;
  private int filled;

  /**
   * It holds at least {@code length} snapshots of {@code width} numbers, and a sixteenth more at
   * most.
   */
  public SampleHistory(int length, int width) {
    this.width = width;
    pieceLength = width * (length / PIECES + 1);
    filling = new float[pieceLength];
  }

  public void add(Snapshots run) {
    int end = (run.first() + run.count()) * width;
    for (int at = run.first() * width; at < end; ) {
      int taken = Math.min(end - at, pieceLength - filled);
      System.arraycopy(run.samples(), at, filling, filled, taken);
      at += taken;
      filled += taken;
      if (filled == pieceLength) {
        full.add(new Piece(filling));
        filling = new float[pieceLength];
        filled = 0;
      }
      if (full.size() > PIECES) {
        full.removeFirst();
      }
    }
  }

  /** All that it holds, the oldest first. */
  public List<Snapshots> runs() {
    return state().pieces.stream()
        .map(piece -> new Snapshots(piece.samples, 0, piece.samples.length / width))
        .toList();
  }

  public State state() {
    return new State(
        Stream.concat(full.stream(), Stream.of(new Piece(Arrays.copyOf(filling, filled))))
            .toList());
  }

  public void restore(State state) {
    state.pieces.forEach(
        piece -> add(new Snapshots(piece.samples, 0, piece.samples.length / width)));
  }
}
