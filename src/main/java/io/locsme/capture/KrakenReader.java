package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The {@code .iqf} files that Heimdall's recorder writes: a frame each, or several in a row. */
final class KrakenReader {
  private final KrakenSequence sequence = new KrakenSequence();
  private final NavigableMap<Long, Tracks> parts = new TreeMap<>();
  private final List<Segment> segments = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable KrakenFrame first;
  private long length;
  private int leftOut;

  private KrakenReader() {}

  /** The files are one recording, in this order. */
  static Capture open(List<Path> files) throws IOException {
    KrakenReader reader = new KrakenReader();
    for (Path file : files) {
      try (FileChannel in = FileChannel.open(file)) {
        reader.read(file, in);
      } catch (BadInputException e) {
        throw files.size() == 1
            ? e
            : new BadInputException(file.getFileName() + ": " + e.getMessage(), e);
      }
    }
    return reader.capture();
  }

  private void read(Path file, FileChannel in) throws IOException {
    for (long at = 0; at < in.size(); at = pastZeros(in, at)) {
      KrakenFrame frame =
          in.size() - at < KrakenFrame.HEADER_BYTES
              ? null
              : KrakenFrame.parse(Region.bytes(in, at, KrakenFrame.HEADER_BYTES));
      at += KrakenFrame.HEADER_BYTES;
      if (frame == null || at + frame.payloadBytes() > in.size()) {
        warnings.add(file.getFileName() + " ends in a frame that is cut off, which was dropped");
        return;
      }
      add(frame, new Region(file, at, SampleType.CF32, frame.channels(), frame.length(), true));
      at += frame.payloadBytes();
    }
  }

  /** The recorder leaves zeros after a frame. */
  private static long pastZeros(FileChannel in, long from) throws IOException {
    long at = from;
    while (at < in.size()) {
      ByteBuffer bytes = Region.bytes(in, at, (int) Math.min(1 << 16, in.size() - at));
      int other = bytes.mismatch(ByteBuffer.allocate(bytes.remaining()));
      if (other >= 0) {
        return at + other;
      }
      at += bytes.remaining();
    }
    return at;
  }

  private void add(KrakenFrame frame, Region samples) {
    KrakenSequence.Place place = sequence.next(frame);
    if (place == null) {
      leftOut++;
      return;
    }
    first = first == null ? frame : first;
    if (frame.channels() != first.channels() || frame.sampleRateHz() != first.sampleRateHz()) {
      throw new BadInputException(
          "the channels or the sample rate change here; name the files of one recording");
    }
    if (!place.follows()) {
      Metadata metadata =
          Metadata.of("KrakenSDR frames", frame.sampleRateHz(), frame.frequencyHz(), frame.start());
      segments.add(new Segment(length, true, metadata, place.lost()));
    }
    parts.put(length, samples);
    length += frame.length();
  }

  private Capture capture() {
    if (parts.isEmpty()) {
      throw new BadInputException(
          "it holds no whole frame of calibrated data; record once Heimdall has calibrated, and"
              + " name all the files");
    }
    if (leftOut > 0) {
      warnings.add(leftOut + " frames are calibration, or not yet calibrated, and were left out");
    }
    long lost = segments.stream().mapToLong(Segment::lost).sum();
    if (lost > 0) {
      warnings.add(lost + " snapshots are missing between the frames, and are a gap in the beam");
    }
    return new Capture(new Tracks.InTurn(parts), segments, warnings);
  }
}
