package io.locsme.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Lends a thread the matrices that one update needs and does not keep. They are allocated once, and
 * hold until the thread opens it again. Internal.
 */
public final class Scratch {
  /** Allocates, for a matrix that is kept. */
  public static final Scratch NONE = new Scratch();

  /** Arrays of so many sizes share a thread before it starts afresh, which bounds its memory. */
  private static final int MOST_LENGTHS = 32;

  private static final ThreadLocal<Scratch> SHARED = ThreadLocal.withInitial(Scratch::new);

  private final List<Shelf> shelves = new ArrayList<>();

  private static final class Shelf {
    final int length;
    final List<double[]> vectors = new ArrayList<>();
    int lent;

    Shelf(int length) {
      this.length = length;
    }
  }

  private Scratch() {}

  /** Takes back all that this thread has been lent. */
  public static Scratch open() {
    Scratch scratch = SHARED.get();
    if (scratch.shelves.size() > MOST_LENGTHS) {
      scratch.shelves.clear();
    }
    for (Shelf shelf : scratch.shelves) {
      shelf.lent = 0;
    }
    return scratch;
  }

  /** So many columns of zeros. */
  public double[][] columns(int count, int length) {
    double[][] columns = new double[count][];
    Shelf shelf = this == NONE ? new Shelf(length) : shelf(length);
    for (int k = 0; k < count; k++) {
      if (shelf.lent < shelf.vectors.size()) {
        columns[k] = shelf.vectors.get(shelf.lent++);
        Arrays.fill(columns[k], 0);
      } else {
        columns[k] = new double[length];
        shelf.vectors.add(columns[k]);
        shelf.lent++;
      }
    }
    return columns;
  }

  private Shelf shelf(int length) {
    for (Shelf shelf : shelves) {
      if (shelf.length == length) {
        return shelf;
      }
    }
    shelves.add(new Shelf(length));
    return shelves.get(shelves.size() - 1);
  }
}
