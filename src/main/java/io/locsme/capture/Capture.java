package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.FloatBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A recording of one array. It holds no open file and no samples, so any number may be kept. */
public final class Capture {
  /**
   * Snapshots that follow one another without a break or a change.
   *
   * @param first counts the recording's data, and {@code stored} all that its file holds
   * @param lost the snapshots just before it that are declared as a gap
   */
  public record Stretch(long first, long length, long stored, Metadata metadata, long lost) {
    public long end() {
      return first + length;
    }
  }

  private final Tracks tracks;
  private final List<Segment> segments;
  private final List<String> warnings;
  private final NavigableMap<Long, Stretch> stretches = new TreeMap<>();

  Capture(Tracks tracks, Metadata metadata, List<String> warnings) {
    this(tracks, List.of(new Segment(0, true, metadata)), warnings);
  }

  /** The segments are in order, and the first starts at 0. */
  Capture(Tracks tracks, List<Segment> segments, List<String> warnings) {
    this.tracks = tracks;
    this.segments = List.copyOf(segments);
    this.warnings = warnings.stream().distinct().toList();
    long stored = tracks.length();
    long lost = 0;
    for (int i = 0; i < segments.size(); i++) {
      Segment segment = segments.get(i);
      long end = i + 1 < segments.size() ? Math.min(stored, segments.get(i + 1).start()) : stored;
      lost += segment.lost();
      if (segment.data() && end > segment.start()) {
        stretches.put(
            length(),
            new Stretch(
                length(), end - segment.start(), segment.start(), segment.metadata(), lost));
        lost = 0;
      }
    }
  }

  /** Opens a file by its extension, or by its first bytes. */
  public static Capture open(Path file, ReadOptions options) {
    return open(file, options, () -> Formats.open(file, options));
  }

  /** One recording of a KrakenSDR's files, in this order. */
  public static Capture ofFrames(List<Path> files, ReadOptions options) {
    Path named =
        files.stream().filter(file -> !Files.isRegularFile(file)).findFirst().orElse(files.get(0));
    return open(named, options, () -> KrakenReader.open(files));
  }

  /** One recording of files of miniSEED, in any order. */
  public static Capture ofMiniseed(List<Path> files, ReadOptions options) {
    return open(files.get(0), options, () -> MiniseedReader.open(files, options));
  }

  public static boolean isMiniseed(Path file) {
    return Formats.isMiniseed(file);
  }

  /** Whether its samples came from miniSEED. */
  public boolean isMiniseed() {
    return metadata().format().equals(MiniseedReader.FORMAT);
  }

  /** Whether its samples came from SAC. */
  public boolean isSac() {
    return metadata().format().equals(SacReader.FORMAT);
  }

  /** Little-endian floats that a live source gave. */
  public static Capture ofFloats(Path file, boolean complex, int channels, Metadata metadata)
      throws IOException {
    SampleType type = complex ? SampleType.CF32 : SampleType.RF32;
    return new Capture(
        Region.interleaved(file, 0, Files.size(file), type, channels, new ArrayList<>()),
        metadata,
        List.of());
  }

  private interface Opener {
    Capture open() throws IOException;
  }

  private static Capture open(Path file, ReadOptions options, Opener opener) {
    try {
      if (!Files.isRegularFile(file) && !Files.exists(Path.of(file + ".sigmf-meta"))) {
        throw new BadInputException(
            Files.isDirectory(file)
                ? "this is a folder; name the files in it"
                : "no such file; check the path");
      }
      Capture capture = opener.open();
      if (capture.length() == 0) {
        throw new BadInputException(
            capture.tracks.length() > 0
                ? "all its segments are calibration, so it holds no data; name another recording"
                : "it holds no whole snapshot; is it empty or cut off?");
      }
      capture = Unsigned24.mended(capture);
      // Single channels are paired once they are joined.
      return options.iqPairs() && (capture.complex() || capture.channels() > 1)
          ? capture.paired()
          : capture;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    } catch (AccessDeniedException e) {
      throw new BadInputException(file + ": permission denied; check who may read it", e);
    } catch (OutOfMemoryError e) { // the format libraries allocate whatever a file claims
      throw new BadInputException(
          file + ": it is damaged, or too large for the heap; " + StoredArray.TO_FIT, e);
    } catch (IOException | RuntimeException | StackOverflowError e) { // and they throw all kinds
      throw new BadInputException(
          file
              + ": the file is damaged or cut off ("
              + UserText.shortened(String.valueOf(e.getMessage()), 200)
              + "); export it again",
          e);
    }
  }

  /** Opens a beam of sound that {@link BeamFile} has written. */
  public static Capture ofBeam(Path file) throws IOException {
    return WavReader.open(file);
  }

  /** The file's name without its extension. */
  public static String stem(Path file) {
    return String.valueOf(file.getFileName())
        .replaceFirst("(?i)(?<=.)(\\.sigmf\\.(gz|zip)|\\.[^.]*)$", "");
  }

  /** Whether the file has no header, so that only the user knows its channel count. */
  public static boolean isRaw(Path file) {
    return RawReader.knows(Formats.extension(file));
  }

  /** Whether the file is named as a KrakenSDR's frame. */
  public static boolean isFrame(Path file) {
    return Formats.extension(file).equals("iqf");
  }

  /** One recording of files that hold one channel each. SAC files are aligned by their times. */
  public static Capture ofChannels(List<Capture> parts, ReadOptions options) {
    try {
      if (parts.stream().allMatch(Capture::isSac)) {
        return SensorFiles.ofSac(parts, options);
      }
      return parts.get(0).complex() || options.iqPairs()
          ? Channels.join(parts, List.of())
          : SensorFiles.ofPlain(parts);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The same, with neighbouring channels as I and Q. */
  public Capture paired() {
    checkPairs(channels(), complex());
    return new Capture(new Tracks.Paired(tracks), segments, warnings);
  }

  /** Refuses channels that cannot be I and Q in turn. */
  public static void checkPairs(int channels, boolean complex) {
    if (complex || channels % 2 != 0) {
      throw new BadInputException(
          "--iq-pairs takes real channels, two for each sensor, but there are "
              + channels
              + (complex ? " complex ones; leave it out" : "; check the files"));
    }
  }

  Capture warning(List<String> more) {
    return new Capture(tracks, segments, Stream.concat(warnings.stream(), more.stream()).toList());
  }

  Tracks tracks() {
    return tracks;
  }

  List<Segment> segments() {
    return segments;
  }

  public int channels() {
    return tracks.channels();
  }

  /** In snapshots. */
  public long length() {
    return stretches.isEmpty() ? 0 : stretches.lastEntry().getValue().end();
  }

  public boolean complex() {
    return tracks.complex();
  }

  /** As it holds for the first snapshot. */
  public Metadata metadata() {
    return stretches.isEmpty() ? segments.get(0).metadata() : stretchAt(0).metadata();
  }

  public List<Stretch> stretches() {
    return List.copyOf(stretches.values());
  }

  /** The stream's index of a snapshot, which also counts those that are lost before it. */
  public long indexOf(long snapshot) {
    return snapshot
        + stretches.headMap(snapshot, true).values().stream().mapToLong(Stretch::lost).sum();
  }

  public Stretch stretchAt(long snapshot) {
    return requireNonNull(stretches.floorEntry(snapshot)).getValue();
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The files that hold the samples. */
  public List<Path> files() {
    return tracks.files();
  }

  /** Snapshot after snapshot, with {@code re, im} pairs if complex. */
  public float[] read(long first, int count) {
    try {
      Stretch start = stretchAt(first);
      if (first + count <= start.end()) {
        return tracks.read(start.stored() + first - start.first(), count);
      }
      FloatBuffer samples = FloatBuffer.allocate(count * tracks.width());
      for (Stretch stretch : stretches.subMap(start.first(), first + count).values()) {
        long from = Math.max(first, stretch.first());
        samples.put(read(from, (int) (Math.min(first + count, stretch.end()) - from)));
      }
      return samples.array();
    } catch (IOException e) {
      throw new BadInputException(
          files().get(0) + " can no longer be read (" + e.getMessage() + "); did it change?", e);
    }
  }
}
