package io.locsme.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;

/** What the job refuses. docs/messages.md lists them. */
public final class Limits {
  public static final int RECORD_BYTES = 8 << 20;

  /** Keeps the beam of a block (8 bytes a snapshot) well under a broker's default of 1 MB. */
  public static final int BLOCK_SNAPSHOTS = 65_536;

  public static final int NAME_BYTES = 200;
  public static final int LOST_SNAPSHOTS = 1 << 30;
  public static final long INDEX = 1L << 62;

  /** An array's blocks that wait for an earlier block or for a configuration. */
  public static final int WAITING_BLOCKS = 1 << 20;

  /** An array's records that wait for its turn. */
  public static final int RECORDS_BEHIND = 1 << 20;

  /** Of either kind, so much is kept in the state. The rest is read again. */
  public static final long WAITING_BYTES = 64L << 20;

  public static final int OPEN_STREAMS = 4;

  /** While the rest of the oldest may still be in Kafka. */
  public static final int OPEN_STREAMS_IN_BACKLOG = 32;

  /** The most that more than {@link #OPEN_STREAMS} streams may take together. */
  public static final long STREAM_BYTES_IN_BACKLOG = 64L << 20;

  public static final int SCHEDULED_CONFIGS = 16;

  private Limits() {}

  public static void checkArrayId(String arrayId) {
    checkName("array id", arrayId);
    if (arrayId.isEmpty()) {
      throw new BadInputException("the array id is empty; give one with --id");
    }
  }

  /** Checks an array id or a stream name. */
  public static void checkName(String kind, String name) {
    if (name.getBytes(UTF_8).length > NAME_BYTES) {
      throw new BadInputException(
          "the " + kind + " is longer than " + NAME_BYTES + " bytes; choose a shorter one");
    }
  }
}
