package io.locsme.client;

import io.locsme.capture.BeamFile;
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

/** Writes each beam to a file of its own. */
final class BeamFiles {
  /**
   * A SigMF file's list of segments is kept in memory and rewritten, so it must not grow for ever.
   */
  private static final int MOST_SEGMENTS = 10_000;

  private final OutputFolder folder;
  private final Duration jitter;
  private final Map<BeamId, BeamFile> open = new HashMap<>();
  private final Map<BeamId, Path> sounds = new LinkedHashMap<>();
  private final Set<String> names = new HashSet<>();
  private final Set<BeamFile> changed = new HashSet<>();

  BeamFiles(OutputFolder folder, Duration jitter) {
    this.folder = folder;
    this.jitter = jitter;
  }

  void add(BeamBlock block) {
    BeamId id = BeamId.of(block);
    if (!block.getSamples().isEmpty()) {
      // A file has one rate, and a channel that is moved may get another.
      open.computeIfPresent(
          id, (key, known) -> known.suits(block.getSampleRateHz()) ? known : null);
      BeamFile file = open.computeIfAbsent(id, key -> newFile(key, block));
      file.add(
          block.getIndex() / Samples.step(block),
          block.getSamples().asReadOnlyByteBuffer(),
          block.hasTimeNs() ? Instant.ofEpochSecond(0, block.getTimeNs()) : null,
          block.getFrequencyHz());
      changed.add(file);
      if (file.segments() >= MOST_SEGMENTS) {
        open.remove(id);
      }
    }
    if (block.getEnd()) {
      open.remove(id);
    }
  }

  void flush() throws IOException {
    for (BeamFile file : changed) {
      file.flush();
    }
    changed.clear();
  }

  private BeamFile newFile(BeamId id, BeamBlock first) {
    boolean sound = Samples.isSound(first.getFormat());
    Path base = freeName(id.label(), sound);
    if (sound) {
      sounds.put(id, BeamFile.paths(base, true).get(0));
    }
    String beam = id.beam().isEmpty() ? "Beam" : "Beam " + id.beam();
    return new BeamFile(
        base,
        sound,
        first.getSampleRateHz(),
        jitter,
        beam + " of array " + id.arrayId() + ", stream " + id.stream());
  }

  /** The label for a beam's first file, then with ~2, ~3 and so on. */
  private Path freeName(String label, boolean sound) {
    for (int number = 1; ; number++) {
      String name = OutputFolder.fileName(label) + (number == 1 ? "" : "~" + number);
      if (names.add(name)
          && (folder.overwrite()
              || BeamFile.paths(folder.resolve(name), sound).stream().noneMatch(Files::exists))) {
        return folder.resolve(name);
      }
    }
  }

  Map<BeamId, Path> sounds() {
    return Collections.unmodifiableMap(sounds);
  }
}
