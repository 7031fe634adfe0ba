package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.Capture;
import io.locsme.capture.ReadOptions;
import io.locsme.client.Recording;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The captures on a command line, and how to read them. */
final class CaptureOptions {
  enum Axis {
    ROWS,
    COLUMNS
  }

  /** A capture, and its array's description if there is one. */
  record Opened(String id, Capture capture, @Nullable ArraySpec spec) {}

  @Parameters(
      paramLabel = "CAPTURE",
      arity = "1..*",
      description =
          "SigMF, npy, npz, mat, HDF5, wav, SAC, csv or raw IQ. Files of one channel each are"
              + " joined, in the order given.")
  List<Path> files;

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
      description = "Which matrix of a mat, npz or HDF5 file.")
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
      paramLabel = "rows|columns",
      description = "Which way a matrix lies, where the geometry cannot tell.")
  @Nullable Axis sensorsIn;

  /** The recordings, ready to send. */
  List<Recording> recordings(@Nullable String algorithm, int block) {
    String chosen = algorithm == null ? null : ArrayModel.algorithmNamed(algorithm);
    Set<String> ids = new HashSet<>();
    List<Recording> recordings = new ArrayList<>();
    for (Opened opened : open(false)) {
      ArraySpec spec = opened.spec();
      if (spec == null) {
        throw new BadInputException(
            "no array file for "
                + opened.id()
                + "; give one with --array, or save it as "
                + opened.id()
                + ".array.yaml beside the capture");
      }
      if (!ids.add(opened.id())) {
        throw new BadInputException(
            "two captures have the array id '" + opened.id() + "'; rename one, or run them apart");
      }
      try {
        recordings.add(
            new Recording(
                opened.id(),
                opened.capture(),
                chosen == null ? spec : spec.with("algorithm", chosen)));
      } catch (BadInputException e) {
        throw new BadInputException(opened.id() + ": " + e.getMessage(), e);
      }
      recordings.get(recordings.size() - 1).blockLength(block);
    }
    return recordings;
  }

  /** {@code surveying} needs no sector, nor any array file. */
  List<Opened> open(boolean surveying) {
    if (channels < 0) {
      throw new BadInputException("--channels must be 1 or more");
    }
    // A pattern such as take.sigmf-* names each recording twice.
    List<Path> distinct =
        files.stream()
            .filter(
                file ->
                    !file.toString().endsWith(".sigmf-data")
                        || !files.contains(file.resolveSibling(Capture.stem(file) + ".sigmf-meta")))
            .toList();
    List<Opened> opened = new ArrayList<>();
    for (Path file : distinct) {
      ArrayFile array = ArrayFile.find(arrayFile, file, Capture.stem(file), surveying);
      ArraySpec hint = array == null ? null : array.alone();
      if ((datatype != null || Capture.isRaw(file))
          && channels == 0
          && arrayFile != null
          && hint != null
          && hint.sensors() == distinct.size()) {
        throw new BadInputException(
            "these "
                + distinct.size()
                + " raw files could be one for each sensor, or as many captures; give --channels 1"
                + " or --channels "
                + distinct.size());
      }
      Capture capture =
          Capture.open(
              file,
              new ReadOptions(
                  Cleanup.SCRATCH,
                  hint,
                  variable,
                  datatype,
                  channels,
                  sensorsIn == null ? null : sensorsIn == Axis.ROWS));
      opened.add(new Opened(Capture.stem(file), capture, hint));
    }
    if (opened.size() > 1 && opened.stream().allMatch(one -> one.capture().channels() == 1)) {
      opened =
          List.of(
              new Opened(
                  commonStem(opened),
                  Capture.ofChannels(
                      opened.stream().map(Opened::capture).toList(), Cleanup.SCRATCH),
                  null));
    }
    if (id != null && opened.size() > 1) {
      throw new BadInputException(
          "--id names one array, but there are " + opened.size() + " captures");
    }
    List<Opened> described = new ArrayList<>();
    for (int i = 0; i < opened.size(); i++) {
      Opened one = opened.get(i);
      one.capture()
          .warnings()
          .forEach(warning -> Terminal.note("warning: " + one.id() + ": " + warning));
      ArrayFile array = ArrayFile.find(arrayFile, distinct.get(i), one.id(), surveying);
      if (array == null && surveying && one.capture().metadata().hasGeometry()) {
        array = ArrayFile.blank();
      }
      described.add(
          new Opened(
              id != null ? id : one.id(),
              one.capture(),
              array == null ? null : array.describing(one.capture())));
    }
    return described;
  }

  /**
   * What the names share, without the start of the channel's label: take_c1 and take_c2 give take.
   */
  private static String commonStem(List<Opened> parts) {
    String prefix =
        org.apache.commons.lang3.StringUtils.getCommonPrefix(
            parts.stream().map(Opened::id).toArray(String[]::new));
    String stem =
        prefix.replaceFirst("(?i)([-_. ]+(c|ch|chan|channel|mic|rx|ant)?[-_. ]*)?\\d*$", "");
    return stem.isEmpty() ? "array" : stem;
  }
}
