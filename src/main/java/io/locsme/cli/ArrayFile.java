package io.locsme.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.array.UserText;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.wire.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An array file as read. Its geometry may be left to the capture. */
record ArrayFile(String name, JsonNode tree) {

  static ArrayFile read(Path file) {
    String text = UserText.read(file);
    try {
      return new ArrayFile(file.toString(), Section.parse(text));
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  /** The given file, else STEM.array.yaml beside the capture, else null. */
  static @Nullable ArrayFile find(
      @Nullable Path given, Path capture, String stem, boolean surveying) {
    Optional<Path> file =
        Optional.ofNullable(given)
            .or(
                () ->
                    Stream.of("yaml", "yml", "json")
                        .map(extension -> capture.resolveSibling(stem + ".array." + extension))
                        .filter(Files::exists)
                        .findFirst());
    return file.map(ArrayFile::read)
        .map(array -> surveying ? array.withAnySector() : array)
        .orElse(null);
  }

  /** For a survey of a capture that holds its own geometry. */
  static ArrayFile blank() {
    return new ArrayFile("the capture's geometry", Json.MAPPER.createObjectNode()).withAnySector();
  }

  private ArrayFile withAnySector() {
    if (tree instanceof ObjectNode root && !root.has("sector")) {
      root.putObject("sector").putArray("azimuth").add(0).add(0);
    }
    return this;
  }

  /** The description, or null if it needs the capture's geometry. */
  @Nullable ArraySpec alone() {
    return tree.isObject() && !tree.has("geometry") ? null : spec();
  }

  ArraySpec spec() {
    try {
      return ArrayModel.parse(tree.toString());
    } catch (BadInputException e) {
      throw new BadInputException(name + ": " + e.getMessage(), e);
    }
  }

  /** The description, with the geometry and phase offsets of the capture where it has none. */
  ArraySpec describing(Capture capture) {
    Metadata metadata = capture.metadata();
    if (tree instanceof ObjectNode root) {
      if (!root.has("geometry") && !metadata.positions().isEmpty()) {
        root.putObject("geometry")
            .put("unit", "meters")
            .set("positions", Json.MAPPER.valueToTree(metadata.positions()));
      }
      if (!root.has("calibration")
          && !root.has("channels")
          && metadata.phasesDeg().stream().distinct().count() > 1) {
        root.putObject("calibration")
            .set("phase_deg", Json.MAPPER.valueToTree(metadata.phasesDeg()));
      }
    }
    return spec();
  }
}
