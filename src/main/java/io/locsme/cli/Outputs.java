package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.capture.BeamFile;
import io.locsme.capture.MiniseedWriter;
import io.locsme.client.BeamId;
import io.locsme.client.BeamPipe;
import io.locsme.client.OutputFolder;
import io.locsme.client.Recording;
import io.locsme.client.ResultWriter;
import io.locsme.report.Report;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The folder, the report, the pipe and the page that a command's results go to. */
final class Outputs {
  private static final Duration REPORT_INTERVAL = Duration.ofSeconds(5);

  private final @Nullable OutputFolder folder;
  private final @Nullable BeamPipe pipe;
  private final boolean withReport;
  private final Report report = new Report();
  private final DetectionTable detections = new DetectionTable();
  private final List<ResultWriter.Listener> listeners =
      new ArrayList<>(List.of(report, detections));
  private final Every freshReport = new Every(REPORT_INTERVAL);
  private boolean reported;
  private final List<String> fromMiniseed = new ArrayList<>();

  Outputs(@Nullable OutputFolder folder, @Nullable BeamPipe pipe, boolean withReport) {
    this.folder = folder;
    this.pipe = pipe;
    this.withReport = withReport;
    if (pipe != null) {
      listeners.add(0, pipe);
    }
  }

  void add(ResultWriter.Listener listener) {
    listeners.add(listener);
  }

  /** Takes what the reader of an array's input has warned of. Any thread may call it. */
  void inputWarning(String arrayId, String message) {
    report.warn(arrayId, message);
  }

  /** Takes the reason why a capture could not be done. */
  void failure(String message) {
    report.fail(message);
  }

  /** The files of an array's beams, as WAV or SigMF, and perhaps as miniSEED too. */
  List<Path> filesOf(String arrayId, ArraySpec spec, boolean wav, boolean timed) {
    List<Path> files = new ArrayList<>();
    for (String beam : spec.hasAutoBeams() ? numberedBeams(arrayId) : spec.beams().keySet()) {
      if (folder != null) {
        Path base = folder.resolve(OutputFolder.fileName(BeamId.label(arrayId, beam)));
        files.addAll(BeamFile.paths(base, wav));
        files.addAll(timed ? List.of(MiniseedWriter.path(base)) : List.of());
      }
    }
    return files;
  }

  /** The names of automatic beams cannot be foreseen, so any that has a file may be needed. */
  private Set<String> numberedBeams(String arrayId) {
    if (folder == null || !Files.isDirectory(folder.folder())) {
      return Set.of();
    }
    Pattern numbered =
        Pattern.compile(Pattern.quote(OutputFolder.fileName(arrayId)) + "\\.(\\d+)\\..*");
    try (Stream<Path> files = Files.list(folder.folder())) {
      return files
          .map(file -> numbered.matcher(file.getFileName().toString()))
          .filter(Matcher::matches)
          .map(name -> name.group(1))
          .collect(Collectors.toSet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Path> filesOf(Recording one) {
    boolean sound = !one.capture().complex();
    return filesOf(
        one.arrayId(),
        one.spec(),
        sound && BeamFile.fitsWav(one.sampleRateHz()),
        sound && one.capture().metadata().start() != null);
  }

  /** Gives the beams of this array a file of miniSEED, however fast they are. */
  void asMiniseed(String arrayId) {
    fromMiniseed.add(arrayId);
  }

  /** Makes the folder, unless these beams' files, or the common ones, must not be replaced. */
  void prepare(List<Path> beams, List<Path> inputs) throws IOException {
    if (folder != null) {
      folder.prepare(Stream.concat(folder.commonFiles().stream(), beams.stream()).toList(), inputs);
    }
  }

  /** The same for these recordings. */
  void prepare(List<Recording> recordings) throws IOException {
    recordings.stream()
        .filter(one -> one.capture().isMiniseed())
        .forEach(one -> asMiniseed(one.arrayId()));
    prepare(
        recordings.stream().flatMap(one -> filesOf(one).stream()).toList(),
        recordings.stream().flatMap(one -> one.capture().files().stream()).toList());
  }

  /** False once the pipe's reader has gone, if there is no folder either. */
  boolean areWanted() {
    return hasFolder() || !pipeIsClosed();
  }

  ResultWriter writer(Topics topics, Duration jitter) throws IOException {
    ResultWriter writer = new ResultWriter(folder, topics, jitter, listeners);
    fromMiniseed.forEach(writer::asMiniseed);
    return writer;
  }

  /** Whether the program that read the beam has gone. */
  boolean pipeIsClosed() {
    return pipe != null && pipe.isClosed();
  }

  boolean hasFolder() {
    return folder != null;
  }

  /** Rewrites the report now and then. */
  void refresh(ResultWriter results) throws IOException {
    if (folder != null && withReport && (!reported || freshReport.isDue())) {
      report.write(
          folder.resolve(OutputFolder.REPORT), results.rejects(), results.firstRejects(), true);
      reported = true;
    }
  }

  /** The recordings give the report's clips of sound a sensor to compare with. */
  void finish(ResultWriter results, List<Recording> recordings) throws IOException {
    if (folder != null && withReport) {
      report.addClips(results.sounds(), recordings);
      report.write(
          folder.resolve(OutputFolder.REPORT), results.rejects(), results.firstRejects(), false);
    } else if (folder != null && Files.exists(folder.resolve(OutputFolder.REPORT))) {
      Terminal.note(folder.resolve(OutputFolder.REPORT) + " is kept, and describes an earlier run");
    }
    if (results.rejects() > 0) {
      Terminal.warn(
          "the job rejected "
              + results.rejects()
              + " records; "
              + (folder == null
                  ? "the first since " + results.firstRejects().get(0).reason()
                  : "see " + folder.resolve(OutputFolder.REJECTS)));
    }
    if (pipe != null) {
      pipe.rethrow();
      if (!pipe.hasWritten()) {
        Terminal.warn("no beam came for standard output; check --pick");
      }
    }
  }

  DetectionTable detections() {
    return detections;
  }

  /** Each beam's last status, for each stream. */
  List<Status> latest() {
    return report.latest();
  }

  /** The same, in the order of these recordings. */
  List<Status> latest(List<Recording> recordings) {
    Map<String, List<Status>> last =
        latest().stream().collect(Collectors.groupingBy(Status::arrayId));
    return recordings.stream()
        .flatMap(one -> last.getOrDefault(one.arrayId(), List.of()).stream())
        .toList();
  }
}
