package io.locsme.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Place;
import io.locsme.array.UserText;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.util.stream.IntStream;

/** Reads and checks a record of the snapshot topic, in Protobuf or JSON. */
public final class BlockParser {
  private BlockParser() {}

  /** The block shares the value's bytes, which must not change afterwards. */
  public static SnapshotBlock parse(String arrayId, byte[] value) {
    SnapshotBlock block = looksLikeJson(value) ? JsonBlock.parse(value) : protobuf(value);
    if (!block.getArrayId().isEmpty() && !block.getArrayId().equals(arrayId)) {
      throw new BadInputException(
          "array_id '"
              + UserText.shortened(block.getArrayId(), 80)
              + "' differs from the record's key; make them equal");
    }
    Limits.checkName("stream name", block.getStream());
    Limits.checkName("request id", block.getRequestId());
    if (block.getIndex() < 0 || block.getIndex() > Limits.INDEX) {
      throw new BadInputException("the index is above 2^62; count snapshots from 0");
    }
    if (!(block.getSampleRateHz() >= 0
        && block.getFrequencyHz() >= 0
        && Double.isFinite(block.getSampleRateHz() + block.getFrequencyHz()))) {
      throw new BadInputException(
          "sample_rate_hz and frequency_hz must be finite and not negative; leave them out if"
              + " unknown");
    }
    checkPlatform(block);
    if (block.getLost() != 0) {
      if (block.getLost() < 0
          || block.getLost() > Limits.LOST_SNAPSHOTS
          || !block.getSamples().isEmpty()) {
        throw new BadInputException(
            "lost may be at most 2^30, and needs a record without samples; send it apart");
      }
    } else if (!block.getSamples().isEmpty()) {
      checkSamples(block);
    } else if (block.getConfig().isEmpty() && !block.getEnd()) {
      throw new BadInputException(
          "the record has no samples, configuration or end; is it a SnapshotBlock, and whole?");
    }
    return block;
  }

  private static void checkPlatform(SnapshotBlock block) {
    if (!(Math.abs(block.getHeadingDeg()) <= 360)) {
      throw new BadInputException(
          "heading_deg must be a bearing from 0 to 360 degrees; leave it out if unknown");
    }
    if (block.hasLatitude() != block.hasLongitude()
        || !new Place(block.getLatitude(), block.getLongitude()).isOnEarth()) {
      throw new BadInputException(
          "latitude and longitude must come together, as degrees on Earth; leave them out if"
              + " unknown");
    }
  }

  /** No SnapshotBlock starts with a brace, but its first tag can look like white space. */
  private static boolean looksLikeJson(byte[] value) {
    int at = value.length > 3 && value[0] == (byte) 0xEF && value[1] == (byte) 0xBB ? 3 : 0;
    int start = at;
    while (at < value.length && Character.isWhitespace(value[at] & 0xFF)) {
      at++;
    }
    int last = value.length - 1;
    while (last > at && Character.isWhitespace(value[last] & 0xFF)) {
      last--;
    }
    return at < value.length
        && value[at] == '{'
        && (at == start || (value[last] == '}' && isText(value)));
  }

  private static boolean isText(byte[] value) {
    return IntStream.range(0, value.length)
        .noneMatch(i -> value[i] >= 0 && value[i] < ' ' && !Character.isWhitespace(value[i]));
  }

  private static SnapshotBlock protobuf(byte[] value) {
    try {
      CodedInputStream in = UnsafeByteOperations.unsafeWrap(value).newCodedInput();
      in.enableAliasing(true);
      return SnapshotBlock.parseFrom(in);
    } catch (IOException e) {
      throw new BadInputException(
          "the record is cut off, or is not a SnapshotBlock in Protobuf or JSON; check the producer"
              + " against locsme.proto",
          e);
    }
  }

  private static void checkSamples(SnapshotBlock block) {
    if (block.getChannels() < 1 || block.getChannels() > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "channels must be from 1 to "
              + ArraySpec.MAX_CHANNELS
              + ", not "
              + Integer.toUnsignedString(block.getChannels()));
    }
    int snapshotBytes = Samples.width(block.getFormat()) * block.getChannels();
    if (block.getSamples().size() % snapshotBytes != 0) {
      throw new BadInputException(
          block.getSamples().size()
              + " bytes are not whole snapshots of "
              + block.getChannels()
              + " channels of "
              + block.getFormat()
              + "; check channels and format");
    }
    if (Samples.count(block) > Limits.BLOCK_SNAPSHOTS) {
      throw new BadInputException(
          "the block has "
              + Samples.count(block)
              + " snapshots, and the limit is "
              + Limits.BLOCK_SNAPSHOTS
              + "; send smaller blocks");
    }
  }
}
