package io.locsme.client;

import io.locsme.capture.BeamFile;
import io.locsme.capture.MiniseedWriter;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes each beam to a file of its own. */
final class BeamFiles {
  /**
   * A SigMF file's list of segments is kept in memory and rewritten, so it must not grow for ever.
   */
  private static final int MOST_SEGMENTS = 10_000;

  /** A beam whose time counts is also written as miniSEED. */
  private record Open(BeamFile file, @Nullable MiniseedWriter timed) {}

  private final OutputFolder folder;
  private final Duration jitter;
  private final Map<BeamId, Open> open = new HashMap<>();
  private final Map<BeamId, Path> sounds = new LinkedHashMap<>();
  private final Set<String> names = new HashSet<>();
  private final Set<String> fromMiniseed = new HashSet<>();
  private final Set<Open> changed = new HashSet<>();

  BeamFiles(OutputFolder folder, Duration jitter) {
    this.folder = folder;
    this.jitter = jitter;
  }

  /** Gives the beams of this array a file of miniSEED, however fast they are. */
  void asMiniseed(String arrayId) {
    fromMiniseed.add(arrayId);
  }

  void add(BeamBlock block) {
    BeamId id = BeamId.of(block);
    if (!block.getSamples().isEmpty()) {
      // A file has one rate, and a channel that is moved may get another.
      open.computeIfPresent(
          id, (key, known) -> known.file.suits(block.getSampleRateHz()) ? known : null);
      Open files = open.computeIfAbsent(id, key -> newFiles(key, block));
      BeamFile file = files.file;
      if (block.getAutomatic()) {
        file.startWithStream(block.getIndex());
      }
      Instant time = block.hasTimeNs() ? Instant.ofEpochSecond(0, block.getTimeNs()) : null;
      file.add(
          block.getIndex() / Samples.step(block),
          block.getSamples().asReadOnlyByteBuffer(),
          time,
          block.getFrequencyHz());
      if (files.timed != null && time != null) {
        files.timed.add(block.getIndex(), block.getSamples().asReadOnlyByteBuffer(), time);
      }
      changed.add(files);
      if (file.segments() >= MOST_SEGMENTS) {
        open.remove(id);
      }
    }
    if (block.getEnd()) {
      open.remove(id);
    }
  }

  void flush() throws IOException {
    for (Open files : changed) {
      files.file.flush();
      if (files.timed != null) {
        files.timed.flush();
      }
    }
    changed.clear();
  }

  private Open newFiles(BeamId id, BeamBlock first) {
    boolean sound = Samples.isSound(first.getFormat());
    double rate = first.getSampleRateHz();
    boolean wav = sound && BeamFile.fitsWav(rate);
    boolean timed =
        sound
            && first.hasTimeNs()
            && rate > 0
            && (rate < BeamFile.SLOW || fromMiniseed.contains(id.arrayId()));
    Path base = freeName(id.label(), wav, timed);
    if (wav) {
      sounds.put(id, BeamFile.paths(base, true).get(0));
    }
    String beam = id.beam().isEmpty() ? "Beam" : "Beam " + id.beam();
    return new Open(
        new BeamFile(
            base,
            sound,
            rate,
            jitter,
            beam + " of array " + id.arrayId() + ", stream " + id.stream()),
        timed ? new MiniseedWriter(base, id.label(), rate) : null);
  }

  /** The label for a beam's first file, then with ~2, ~3 and so on. */
  private Path freeName(String label, boolean wav, boolean timed) {
    for (int number = 1; ; number++) {
      String name = OutputFolder.fileName(label) + (number == 1 ? "" : "~" + number);
      if (names.add(name)
          && (folder.overwrite()
              || Stream.concat(
                      BeamFile.paths(folder.resolve(name), wav).stream(),
                      Stream.of(MiniseedWriter.path(folder.resolve(name))).filter(path -> timed))
                  .noneMatch(Files::exists))) {
        return folder.resolve(name);
      }
    }
  }

  Map<BeamId, Path> sounds() {
    return Collections.unmodifiableMap(sounds);
  }
}
