package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.Capture;
import io.locsme.capture.FileOrder;
import io.locsme.capture.ReadOptions;
import io.locsme.client.LiveArray;
import io.locsme.client.Recording;
import io.locsme.live.Address;
import io.locsme.live.LiveSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The captures on a command line, and how to read them. */
final class CaptureOptions {
  enum Axis {
    ROWS,
    COLUMNS,
    PAGES
  }

  /** A capture, and its array's description if there is one. */
  record Opened(String id, Capture capture, @Nullable CaptureSpecs specs) {}

  /** A capture, the file by which it was named, and the stem of its name. */
  private record Part(String stem, Path file, Capture capture) {}

  @Parameters(
      paramLabel = "CAPTURE",
      arity = "1..*",
      description =
          "SigMF, npy, npz, mat, HDF5, wav, SAC, miniSEED, iqf, csv or raw IQ. Files of one channel"
              + " each are joined, in the order given. Or one live source: - (WAV, or raw with"
              + " --datatype), zmq://HOST:PORT, kraken://HOST[:PORT] or seedlink://HOST[:PORT].")
  List<String> names;

  @Option(
      names = "--array",
      paramLabel = "FILE",
      description = "The array file. Default: STEM.array.yaml beside each capture.")
  @Nullable Path arrayFile;

  @Option(
      names = "--id",
      description = "The array id of a single capture. Default: the file's stem.")
  @Nullable String id;

  @Option(
      names = "--variable",
      paramLabel = "NAME",
      description = "Which matrix of a mat, npz or HDF5 file, such as x or rec.x.")
  @Nullable String variable;

  @Option(
      names = "--datatype",
      paramLabel = "TYPE",
      description = "Read raw samples: cf32, ci16, cu8 or any SigMF datatype.")
  @Nullable String datatype;

  @Option(
      names = "--channels",
      paramLabel = "N",
      description = "Channels in each raw file. Default: the array's sensors.")
  int channels;

  @Option(
      names = "--sensors-in",
      paramLabel = "rows|columns|pages",
      description = "The sensors' axis (first, second or third), where the geometry cannot tell.")
  @Nullable Axis sensorsIn;

  @Option(names = "--iq-pairs", description = "Neighbouring real channels are I and Q.")
  boolean iqPairs;

  @Mixin StationFlags network = new StationFlags();

  /** Made only if a file must be unpacked. */
  Supplier<Path> scratch = () -> Cleanup.SCRATCH.get();

  final Failures failures = new Failures();

  /** Is given each warning about an array's input, after its id. */
  BiConsumer<String, String> warned = (arrayId, warning) -> {};

  /** Null unless the command line names a live source. */
  @Nullable Address address() {
    if (channels < 0) {
      throw new BadInputException("--channels must be 1 or more");
    }
    List<Address> live = names.stream().map(Address::parse).filter(Objects::nonNull).toList();
    if (!live.isEmpty() && names.size() > 1) {
      throw new BadInputException(
          "a live source must be the only one; for several, run 'locsme replay' for each");
    }
    return live.isEmpty() ? null : live.get(0);
  }

  /** The live source with its array, ready to send; null if files are named. */
  @Nullable LiveArray liveArray(@Nullable String algorithm) {
    Address address = address();
    if (address == null) {
      return null;
    }
    if (arrayFile == null) {
      throw new BadInputException("a live source needs an array file; give one with --array");
    }
    ArrayFile array =
        ArrayFile.read(arrayFile)
            .with(algorithm == null ? null : ArrayModel.algorithmNamed(algorithm));
    LiveSource source =
        opened(address, address.kind() == Address.Kind.SEEDLINK ? array.alone() : array.spec());
    return new LiveArray(
        id != null ? id : address.id(),
        array.at(Objects.requireNonNullElse(source.stations(), List.of())).spec(),
        source);
  }

  private LiveSource opened(Address address, @Nullable ArraySpec spec) {
    network.check(address.kind() == Address.Kind.SEEDLINK, address.kind() == Address.Kind.SEEDLINK);
    LiveSource source =
        address.open(
            readOptions(spec),
            warning -> {
              Terminal.warn(warning);
              warned.accept(id != null ? id : address.id(), warning);
            });
    Cleanup.atExit(source::hangUp);
    return source;
  }

  private ReadOptions readOptions(@Nullable ArraySpec hint) {
    Integer axis = sensorsIn == null ? null : List.of(Axis.values()).indexOf(sensorsIn);
    return new ReadOptions(
        scratch, hint, variable, datatype, channels, axis, iqPairs, network.options());
  }

  /** The recordings, ready to send. */
  List<Recording> recordings(@Nullable String algorithm, int block) {
    String chosen = algorithm == null ? null : ArrayModel.algorithmNamed(algorithm);
    List<Recording> recordings = failures.each(open(false, chosen), one -> recording(one, block));
    Set<String> ids = new HashSet<>();
    for (Recording recording : recordings) {
      if (!ids.add(recording.arrayId())) {
        throw new BadInputException(
            "two captures have the array id '"
                + recording.arrayId()
                + "'; rename one, or run them apart");
      }
    }
    return recordings;
  }

  private static Recording recording(Opened opened, int block) {
    CaptureSpecs specs = opened.specs();
    if (specs == null) {
      throw new BadInputException(
          "no array file for "
              + opened.id()
              + "; give one with --array, or save it as "
              + opened.id()
              + ".array.yaml beside the capture");
    }
    Recording recording;
    try {
      recording = new Recording(opened.id(), opened.capture(), specs);
    } catch (BadInputException e) {
      throw new BadInputException(opened.id() + ": " + e.getMessage(), e);
    }
    recording.blockLength(block);
    return recording;
  }

  /** {@code surveying} needs no array file where the capture has a geometry. */
  List<Opened> open(boolean surveying, @Nullable String algorithm) {
    Address address = address();
    if (address != null) {
      return List.of(described(sampled(address), surveying, algorithm, 0));
    }
    List<Path> files = names.stream().map(Path::of).toList();
    // A pattern such as take.sigmf-* names each recording twice.
    List<Path> distinct =
        files.stream()
            .filter(
                file ->
                    !file.toString().endsWith(".sigmf-data")
                        || !files.contains(file.resolveSibling(Capture.stem(file) + ".sigmf-meta")))
            .toList();
    List<Path> seed =
        datatype != null ? List.of() : distinct.stream().filter(Capture::isMiniseed).toList();
    List<Path> others = distinct.stream().filter(file -> !seed.contains(file)).toList();
    List<Part> parts =
        new ArrayList<>(
            datatype == null && others.size() > 1 && others.stream().allMatch(Capture::isFrame)
                ? frames(others)
                : failures.each(others, file -> read(file, others.size())));
    if (!seed.isEmpty()) {
      parts.addAll(failures.each(List.of(seed), this::miniseed));
    }
    network.check(
        !seed.isEmpty(),
        !seed.isEmpty() || parts.stream().anyMatch(part -> part.capture().isSac()));
    int captures = parts.size() + failures.count();
    if (captures > 1 && parts.stream().allMatch(part -> part.capture().channels() == 1)) {
      if (failures.count() > 0) {
        throw new BadInputException(
            "these files are the channels of one capture, which needs all of them");
      }
      parts = List.of(joined(parts));
    } else if (id != null && captures > 1) {
      throw new BadInputException("--id names one array, but there are " + captures + " captures");
    }
    boolean stereo =
        parts.stream()
            .allMatch(part -> part.capture().channels() == 2 && !part.capture().complex());
    int count = parts.size();
    return failures.each(parts, part -> described(part, surveying, algorithm, stereo ? count : 0));
  }

  private Part read(Path file, int fileCount) {
    ArrayFile array = ArrayFile.find(arrayFile, file, Capture.stem(file));
    ArraySpec hint = array == null ? null : array.alone();
    if ((datatype != null || Capture.isRaw(file))
        && channels == 0
        && arrayFile != null
        && hint != null
        && (hint.wiring().listed() == fileCount || hint.sensors() == fileCount)) {
      int each = iqPairs ? 2 : 1;
      throw new BadInputException(
          "these "
              + fileCount
              + " raw files could be one for each sensor, or as many captures; give --channels "
              + each
              + " or --channels "
              + each * fileCount);
    }
    return new Part(Capture.stem(file), file, Capture.open(file, readOptions(hint)));
  }

  /** All files of miniSEED are one recording. */
  private Part miniseed(List<Path> files) {
    String stem =
        files.size() == 1
            ? Capture.stem(files.get(0))
            : commonStem(files.stream().map(Capture::stem).toList());
    return new Part(stem, files.get(0), Capture.ofMiniseed(files, readOptions(null)));
  }

  /** A KrakenSDR's files PREFIX_n.iqf are one recording for each prefix. */
  private List<Part> frames(List<Path> files) {
    Map<Path, List<Path>> recordings = new LinkedHashMap<>();
    for (Path file : FileOrder.byNumber(files, one -> one)) {
      String prefix = Capture.stem(file).replaceFirst("[-_. ]*\\d+$", "");
      recordings
          .computeIfAbsent(
              file.resolveSibling(prefix.isEmpty() ? "kraken" : prefix), key -> new ArrayList<>())
          .add(file);
    }
    return failures.each(
        List.copyOf(recordings.entrySet()),
        one ->
            new Part(
                String.valueOf(one.getKey().getFileName()),
                one.getValue().get(0),
                Capture.ofFrames(one.getValue(), readOptions(null))));
  }

  /** The first seconds of a live source. */
  private Part sampled(Address address) {
    ArraySpec hint = arrayFile == null ? null : ArrayFile.read(arrayFile).alone();
    Path file = scratch.get().resolve("live");
    return new Part(address.id(), file, Excerpt.of(address, opened(address, hint), file));
  }

  /** The order is mended only where the array file cannot have made up for it. */
  private Part joined(List<Part> given) {
    String stem = commonStem(given.stream().map(Part::stem).toList());
    ArrayFile array = ArrayFile.find(arrayFile, given.get(0).file(), stem);
    List<Part> mended = FileOrder.mended(given, Part::file);
    boolean keeps = array != null && array.tree().has("channels");
    int stray = Arrays.mismatch(given.toArray(), mended.toArray());
    if (stray >= 0) {
      warn(
          stem,
          given.get(stray).file()
              + " came before "
              + mended.get(stray).file()
              + ", as a shell sorts them (1, 10, 11, 2). "
              + (keeps
                  ? "'channels' counts them in that order; if it should not, name the files in the"
                      + " order of their numbers"
                  : "They were put in the order of their numbers; to keep another, list it in"
                      + " 'channels'"));
    }
    Capture capture =
        Capture.ofChannels(
            (keeps ? given : mended).stream().map(Part::capture).toList(),
            readOptions(array == null ? null : array.alone()));
    return new Part(
        stem, given.get(0).file(), iqPairs && !capture.complex() ? capture.paired() : capture);
  }

  private Opened described(
      Part part, boolean surveying, @Nullable String algorithm, int stereoFiles) {
    Capture capture = part.capture();
    capture.warnings().forEach(warning -> warn(part.stem(), warning));
    ArrayFile array = ArrayFile.find(arrayFile, part.file(), part.stem());
    if (capture.isMiniseed()
        && !capture.metadata().hasGeometry()
        && array != null
        && array.alone() == null) {
      throw new BadInputException(
          part.stem()
              + ": miniSEED holds no places; give its StationXML file with --stations, or the"
              + " geometry in the array file");
    }
    if (array == null && surveying && capture.metadata().hasGeometry()) {
      array = ArrayFile.blank();
    }
    CaptureSpecs specs = array == null ? null : new CaptureSpecs(array.with(algorithm), capture);
    if (specs != null) {
      specs.warnings().forEach(warning -> warn(part.stem(), warning));
      specs.checkPairs(stereoFiles);
    }
    return new Opened(id != null ? id : part.stem(), capture, specs);
  }

  private void warn(String stem, String warning) {
    Terminal.warn(stem + ": " + warning);
    warned.accept(id != null ? id : stem, warning);
  }

  /**
   * What the names share, without the start of the channel's label: take_c1 and take_c2 give take.
   */
  private static String commonStem(List<String> stems) {
    String prefix =
        org.apache.commons.lang3.StringUtils.getCommonPrefix(stems.toArray(String[]::new));
    String stem =
        prefix.replaceFirst("(?i)([-_. ]+(c|ch|chan|channel|mic|rx|ant)?[-_. ]*)?\\d*$", "");
    return stem.isEmpty() ? "array" : stem;
  }
}
