package io.locsme.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lends a thread the vectors and matrices that one update needs and does not keep. They are
 * allocated once, and hold until the thread opens it again. Internal.
 */
public final class Scratch {
  /** Allocates, for what is kept. */
  public static final Scratch NONE = new Scratch(0);

  /** Longer vectors are seldom needed, and are not lent. */
  private static final int LONGEST = 1024;

  private static final double[] ZEROS = new double[LONGEST];

  /** Once a thread holds so many numbers, it starts afresh. That bounds its memory. */
  private static final int MOST_NUMBERS = 1 << 20;

  private static final ThreadLocal<Scratch> SHARED =
      ThreadLocal.withInitial(() -> new Scratch(LONGEST + 1));

  /** The vectors of one length. */
  private static final class Shelf {
    double[][] vectors = new double[8][];
    int held;
    int lent;

    /** The opening since which they are lent. */
    long opening;
  }

  private final @Nullable Shelf[] shelves;
  private long opening;
  private long numbers;

  private Scratch(int lengths) {
    shelves = new Shelf[lengths];
  }

  /** Takes back all that this thread has been lent. */
  public static Scratch open() {
    Scratch scratch = SHARED.get();
    scratch.opening++;
    if (scratch.numbers > MOST_NUMBERS) {
      Arrays.fill(scratch.shelves, null);
      scratch.numbers = 0;
    }
    return scratch;
  }

  /** So many zeros. */
  public double[] vector(int length) {
    if (length >= shelves.length) {
      return new double[length];
    }
    double[] vector = lend(length);
    System.arraycopy(ZEROS, 0, vector, 0, length); // less to compile than a loop
    return vector;
  }

  public double[] copy(double[] v) {
    if (v.length >= shelves.length) {
      return v.clone();
    }
    double[] copy = lend(v.length);
    System.arraycopy(v, 0, copy, 0, v.length);
    return copy;
  }

  /** So many columns of zeros. */
  public double[][] columns(int count, int length) {
    double[][] columns = new double[count][];
    for (int k = 0; k != count; k++) {
      columns[k] = vector(length);
    }
    return columns;
  }

  private double[] lend(int length) {
    Shelf shelf = shelves[length];
    if (shelf == null) {
      shelf = new Shelf();
      shelves[length] = shelf;
    }
    if (shelf.opening != opening) {
      shelf.opening = opening;
      shelf.lent = 0;
    }
    if (shelf.lent == shelf.held) {
      if (shelf.held == shelf.vectors.length) {
        shelf.vectors = Arrays.copyOf(shelf.vectors, 2 * shelf.held);
      }
      shelf.vectors[shelf.held++] = new double[length];
      numbers += length;
    }
    return shelf.vectors[shelf.lent++];
  }
}
