package io.locsme.capture;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.function.Supplier;

/** A recording of one array. It holds no open file and no samples, so any number may be kept. */
public final class Capture {
  private final List<Region> regions;
  private final Metadata metadata;
  private final List<String> warnings;

  Capture(List<Region> regions, Metadata metadata, List<String> warnings) {
    this.regions = List.copyOf(regions);
    this.metadata = metadata;
    this.warnings = List.copyOf(warnings);
  }

  /** Opens a file by its extension, or by its first bytes. */
  public static Capture open(Path file, ReadOptions options) {
    try {
      if (!Files.isRegularFile(file) && !Files.exists(Path.of(file + ".sigmf-meta"))) {
        throw new BadInputException(
            Files.isDirectory(file)
                ? "this is a folder; name the files in it"
                : "no such file; check the path");
      }
      Capture capture =
          options.datatype() != null ? RawReader.open(file, options) : openByFormat(file, options);
      if (capture.length() == 0) {
        throw new BadInputException("it holds no whole snapshot; is it empty or cut off?");
      }
      return capture;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    } catch (AccessDeniedException e) {
      throw new BadInputException(file + ": permission denied; check who may read it", e);
    } catch (IOException | RuntimeException e) { // the format libraries throw all kinds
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

  private static Capture openByFormat(Path file, ReadOptions options) throws IOException {
    String extension = Files.exists(file) ? extension(file) : "sigmf-meta";
    if (extension.startsWith("sigmf") || file.toString().matches("(?is).*\\.sigmf\\.(gz|zip)")) {
      return SigmfReader.open(file, options);
    }
    if (RawReader.knows(extension)) {
      return RawReader.open(file, options);
    }
    String magic;
    try (InputStream in = Files.newInputStream(file)) {
      magic = new String(in.readNBytes(16), StandardCharsets.ISO_8859_1);
    }
    if (magic.startsWith("\u0093NUMPY") || extension.equals("npy")) {
      return NumpyReader.open(file, options);
    }
    if (extension.equals("npz")) {
      return NumpyReader.openArchive(file, options);
    }
    if (magic.startsWith("MATLAB") || extension.equals("mat")) {
      return magic.startsWith("MATLAB 7")
          ? Mat73Reader.open(file, options)
          : Mat5Reader.open(file, options);
    }
    if (magic.startsWith("WAVE", 8) || extension.equals("wav")) {
      return WavReader.open(file);
    }
    if (magic.startsWith("\u0089HDF") || List.of("h5", "hdf5", "hdf").contains(extension)) {
      return Hdf5Reader.open(file, options);
    }
    if (List.of("csv", "tsv", "txt").contains(extension)) {
      return CsvReader.open(file, options);
    }
    if (extension.equals("sac") || SacReader.recognises(file)) {
      return SacReader.open(file);
    }
    throw new BadInputException(
        "the format is unknown; locsme reads SigMF, npy, npz, mat, HDF5, wav, SAC and csv, and raw"
            + " samples given --datatype (such as cf32, ci16 or cu8)");
  }

  static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.lastIndexOf('.') <= 0
        ? ""
        : name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }

  /** The file's name without its extension. */
  public static String stem(Path file) {
    return String.valueOf(file.getFileName())
        .replaceFirst("(?i)(?<=.)(\\.sigmf\\.(gz|zip)|\\.[^.]*)$", "");
  }

  /** Whether the file has no header, so that only the user knows its channel count. */
  public static boolean isRaw(Path file) {
    return RawReader.knows(extension(file));
  }

  /** One recording of files that hold one channel each. SAC files are aligned by their times. */
  public static Capture ofChannels(List<Capture> parts, Supplier<Path> scratch) {
    return parts.stream().allMatch(part -> part.metadata.format().equals(SacReader.FORMAT))
        ? Stations.join(parts, scratch)
        : join(parts);
  }

  /** One recording whose channels are those of several, in order. */
  static Capture join(List<Capture> parts) {
    Capture first = parts.get(0);
    List<Region> regions = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (Capture part : parts) {
      if (part.complex() != first.complex()
          || part.metadata.sampleRateHz() != first.metadata.sampleRateHz()
          || part.metadata.frequencyHz() != first.metadata.frequencyHz()) {
        throw new BadInputException(
            "the channels' files differ in sample rate, frequency, or real and complex samples;"
                + " they must come from one recording");
      }
      regions.addAll(part.regions);
      warnings.addAll(part.warnings);
    }
    LongSummaryStatistics lengths = parts.stream().mapToLong(Capture::length).summaryStatistics();
    if (lengths.getMin() != lengths.getMax()) {
      warnings.add(
          "the channels have "
              + lengths.getMin()
              + " to "
              + lengths.getMax()
              + " samples; the longer ones were cut");
    }
    return new Capture(regions, first.metadata, warnings);
  }

  Capture with(Metadata other) {
    return new Capture(regions, other, warnings);
  }

  List<Region> regions() {
    return regions;
  }

  public int channels() {
    return regions.stream().mapToInt(Region::channels).sum();
  }

  /** In snapshots. */
  public long length() {
    return regions.stream().mapToLong(Region::length).min().orElse(0);
  }

  public boolean complex() {
    return regions.get(0).type().complex();
  }

  public Metadata metadata() {
    return metadata;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The files that hold the samples. */
  public List<Path> files() {
    return regions.stream().map(Region::file).toList();
  }

  /** Snapshot after snapshot, with {@code re, im} pairs if complex. */
  public float[] read(long first, int count) {
    try {
      if (regions.size() == 1) {
        return regions.get(0).read(first, count);
      }
      float[] samples = new float[count * channels() * (complex() ? 2 : 1)];
      int at = 0;
      for (Region region : regions) {
        Region.interleave(region.read(first, count), samples, at, count);
        at += region.channels() * region.type().width();
      }
      return samples;
    } catch (IOException e) {
      throw new BadInputException(
          files().get(0) + " can no longer be read (" + e.getMessage() + "); did it change?", e);
    }
  }
}
