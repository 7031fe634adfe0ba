package io.locsme.array;

import org.jspecify.annotations.Nullable;

/**
 * The keys of an array file that say how samples are cut into frequencies, and what is done there.
 *
 * @param frame 0 if not stated
 * @param subbands their number, {@link ArraySpec#AUTO}, or 0 if not stated
 * @param dereverberate null if not stated
 */
record Framing(int frame, int subbands, @Nullable Boolean dereverberate) {
  private static final int FEWEST_SUBBANDS = 4;
  private static final int MOST_SUBBANDS = 4096;

  static Framing read(Section root) {
    int frame = root.has("frame") ? root.whole("frame", 64, ArraySpec.MAX_FRAME) : 0;
    if (Integer.bitCount(frame) > 1) {
      throw root.wrong("frame", "a power of two");
    }
    return new Framing(
        frame,
        root.has("subbands") ? readSubbands(root) : 0,
        root.has("dereverberate") ? root.flag("dereverberate") : null);
  }

  private static int readSubbands(Section root) {
    String word = root.word("subbands");
    double count = Units.NONE.parse(word);
    if (word.equals("auto")) {
      return ArraySpec.AUTO;
    }
    if (count < FEWEST_SUBBANDS
        || count > MOST_SUBBANDS
        || count != Integer.highestOneBit((int) count)) {
      throw root.wrong(
          "subbands", "auto, or a power of two from " + FEWEST_SUBBANDS + " to " + MOST_SUBBANDS);
    }
    return (int) count;
  }
}
