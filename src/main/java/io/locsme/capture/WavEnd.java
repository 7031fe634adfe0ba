package io.locsme.capture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds where a WAV's samples end. The size in its header counts only if chunks, or nothing, follow
 * there: a recorder that dies leaves it stale, one that passes 4 GB lets it wrap, and one that
 * writes to a pipe can only guess.
 *
 * @param start of the samples
 * @param frame the bytes of one snapshot
 */
record WavEnd(FileChannel in, ByteOrder order, long start, int frame) {
  private static final long WRAP = 1L << 32;
  private static final int DISK_BLOCK = 4096;
  private static final int MOST_CHUNKS = 1000;

  /** How far from the file's end chunks are sought that the header does not lead to. */
  private static final int TAIL = 1 << 16;

  private static final Pattern TAG = Pattern.compile("[\\w ]{4}");
  static final Pattern KNOWN =
      Pattern.compile(
          "LIST|(?i:id3 )|cue |bext|iXML|axml|smpl|PEAK|JUNK|_PMX|guan|ID3[\\x02-\\x04]");

  long sampleBytes(long claimed, List<String> warnings) throws IOException {
    long present = in.size() - start;
    for (long bytes = claimed; bytes >= 0 && bytes <= present; bytes += WRAP) {
      if (endsAfter(bytes, warnings)) {
        if (bytes > claimed) {
          warnings.add(
              "the size in its header has wrapped at 4 GB; all " + bytes + " bytes were read");
        }
        return bytes;
      }
    }
    long bytes = untilChunks() - start;
    if (!isPlaceholder(claimed) && bytes > 0) {
      warnings.add(
          "the header claims "
              + claimed
              + " bytes of samples, but "
              + bytes
              + " follow; those were read");
    }
    return bytes;
  }

  /** ffmpeg writes all ones, and sox, arecord and GStreamer write 2 GB or a little less. */
  private static boolean isPlaceholder(long claimed) {
    return claimed < 0 || claimed == WRAP - 1 || (claimed >= 0x7FFF0000L && claimed <= WRAP / 2);
  }

  private boolean endsAfter(long bytes, List<String> warnings) throws IOException {
    long end = start + bytes;
    if (in.size() - end <= bytes % 2 || (bytes > 0 && isPadding(end))) {
      return true;
    }
    // Not every writer pads an odd size.
    for (long at = end; at <= end + bytes % 2; at++) {
      String tag = tag(at);
      if (List.of("RIFF", "RIFX", "RF64", "data").contains(tag)) {
        warnings.add(
            "a second recording of "
                + (in.size() - at)
                + " bytes follows the first, and was not read; join WAV files with sox, not with"
                + " cat");
        return true;
      }
      boolean isId3v1 = tag.startsWith("TAG") && in.size() - at == 128;
      if (isId3v1 || KNOWN.matcher(tag).matches() || areChunks(at)) {
        return true;
      }
    }
    return false;
  }

  /** Some recorders fill up the disk's last block with zeros. */
  private boolean isPadding(long from) throws IOException {
    int rest = (int) Math.min(in.size() - from, DISK_BLOCK);
    return rest < DISK_BLOCK && Region.bytes(in, from, rest).equals(ByteBuffer.allocate(rest));
  }

  /** Whether chunks fill the file from here to its end. */
  private boolean areChunks(long from) throws IOException {
    long at = from;
    for (int count = 0; count < MOST_CHUNKS && TAG.matcher(tag(at)).matches(); count++) {
      long size = Integer.toUnsignedLong(Region.bytes(in, at + 4, 4).order(order).getInt());
      if (at + 8 + size == in.size() || at + 8 + size + size % 2 == in.size()) {
        return true;
      }
      at += 8 + size + size % 2;
    }
    return false;
  }

  /** The start of the chunks that close the file, or else its end. */
  private long untilChunks() throws IOException {
    long from = Math.max(start, in.size() - TAIL);
    ByteBuffer tail = Region.bytes(in, from, (int) (in.size() - from));
    Matcher known = KNOWN.matcher(StandardCharsets.ISO_8859_1.decode(tail));
    for (int tries = 0; tries < 16 && known.find(); tries++) {
      long at = from + known.start();
      if (areChunks(at)) {
        return (at - start) % frame == 1 ? at - 1 : at;
      }
    }
    return in.size();
  }

  /** Empty where no chunk has room. */
  private String tag(long at) throws IOException {
    return at + 8 > in.size()
        ? ""
        : StandardCharsets.ISO_8859_1.decode(Region.bytes(in, at, 4)).toString();
  }
}
