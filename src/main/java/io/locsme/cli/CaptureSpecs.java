package io.locsme.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.array.ArraySpec;
import io.locsme.array.Wiring;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.wire.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * An array file completed by a capture: its geometry and phase offsets, where the file has none.
 */
final class CaptureSpecs implements Function<Metadata, ArraySpec> {
  private final ArrayFile file;
  private final Capture capture;
  private final Map<String, ArraySpec> made = new ConcurrentHashMap<>();

  CaptureSpecs(ArrayFile file, Capture capture) {
    this.file = file;
    this.capture = capture;
  }

  @Override
  public ArraySpec apply(Metadata stretch) {
    return made.computeIfAbsent(
        Arrays.deepToString(stretch.positions().toArray()) + stretch.phasesDeg(),
        key -> completed(stretch));
  }

  private ArraySpec completed(Metadata stretch) {
    JsonNode tree =
        file.at(stretch.positions().isEmpty() ? stretch.coordinates() : List.of())
            .tree()
            .deepCopy();
    if (!(tree instanceof ObjectNode root)) {
      return file.spec();
    }
    if (!root.has("geometry") && !stretch.positions().isEmpty()) {
      // A list of them all says which channel each position has.
      boolean all = root.path("channels").size() == stretch.positions().size();
      root.putObject("geometry")
          .put("unit", "meters")
          .set(
              "positions",
              Json.MAPPER.valueToTree(
                  all ? stretch.positions() : file.picked(stretch.positions())));
    }
    ArraySpec spec = new ArrayFile(file.name(), root).spec();
    Wiring wiring = spec.wiring();
    if (!hasPhases(stretch) || statesPhases() || !wiring.accepts(capture.channels())) {
      return spec;
    }
    double[] used =
        Arrays.stream(wiring.channels(capture.channels()))
            .mapToDouble(stretch.phasesDeg()::get)
            .toArray();
    (root.get("calibration") instanceof ObjectNode stated ? stated : root.putObject("calibration"))
        .set("phase_deg", Json.MAPPER.valueToTree(wiring.spread(used)));
    return new ArrayFile(file.name(), root).spec();
  }

  private boolean hasPhases(Metadata stretch) {
    return stretch.phasesDeg().size() == capture.channels()
        && stretch.phasesDeg().stream().distinct().count() > 1;
  }

  private boolean statesPhases() {
    return file.tree().path("calibration").hasNonNull("phase_deg");
  }

  /**
   * Refuses twice as many real channels as sensors, here or over so many files of two, and names
   * the flag that reads them.
   */
  void checkPairs(int stereoFiles) {
    ArraySpec spec = apply(capture.metadata());
    if (!capture.complex() && !spec.wiring().accepts(capture.channels())) {
      spec.wiring().refusePairs(stereoFiles > 0 ? 2 * stereoFiles : capture.channels());
    }
  }

  /** Where the file and the capture disagree in ways that the job cannot see. */
  List<String> warnings() {
    List<Metadata> stretches = capture.stretches().stream().map(Capture.Stretch::metadata).toList();
    List<String> warnings = new ArrayList<>();
    if (statesPhases() && stretches.stream().anyMatch(this::hasPhases)) {
      warnings.add(
          "calibration.phase_deg is used in place of the capture's own phase offsets; remove it to"
              + " use those");
    }
    List<String> codes = capture.metadata().names();
    if (apply(capture.metadata()).speed() == 0
        && !codes.isEmpty()
        && codes.stream().allMatch(code -> code.matches(".*\\.[A-Z][HLNP][ZNE12]"))) {
      warnings.add(
          "by their codes these channels are seismometers, but without 'speed' the waves are taken"
              + " for sound in air; put a range such as 'speed: [3000, 40000]' in the array file");
    }
    DoubleSummaryStatistics tuned =
        stretches.stream()
            .mapToDouble(Metadata::frequencyHz)
            .filter(f -> f > 0)
            .summaryStatistics();
    warnings.addAll(
        Plausibility.ofRetune(apply(capture.metadata()), tuned.getMin(), tuned.getMax()));
    return warnings;
  }
}
