package io.locsme.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.array.UserText;
import io.locsme.beamform.ArrayModel;
import io.locsme.capture.PositionsFile;
import io.locsme.wire.Json;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An array file as read. Its geometry may be left to the capture. */
record ArrayFile(String name, JsonNode tree) {

  static ArrayFile read(Path file) {
    String text = UserText.read(file);
    try {
      JsonNode tree = Section.lowerCased(Section.parse(text));
      if (tree.path("geometry") instanceof ObjectNode shape
          && shape.path("positions").isTextual()) {
        fillIn(shape, PositionsFile.read(beside(file, shape.get("positions").asText())));
      }
      return new ArrayFile(file.toString(), tree);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private static Path beside(Path file, String name) {
    try {
      return file.resolveSibling(name.strip());
    } catch (InvalidPathException e) {
      throw new BadInputException("geometry.positions is neither a list nor a file's name", e);
    }
  }

  /** The job reads no files, so it gets the numbers. */
  private static void fillIn(ObjectNode shape, PositionsFile file) {
    shape.remove("positions");
    shape.set(file.onEarth() ? "coordinates" : "positions", Json.MAPPER.valueToTree(file.places()));
    if (!shape.has("unit")) {
      shape.put("unit", "meters");
    } else if (file.inMeters() && !shape.get("unit").asText().matches("(?i)\\s*(m|met.*|wave.*)")) {
      throw new BadInputException(
          "the positions' file names its own unit; leave out geometry.unit");
    }
  }

  /** The given file, else STEM.array.yaml beside the capture, else null. */
  static @Nullable ArrayFile find(@Nullable Path given, Path capture, String stem) {
    Optional<Path> file =
        Optional.ofNullable(given)
            .or(
                () ->
                    Stream.of("yaml", "yml", "json")
                        .map(extension -> capture.resolveSibling(stem + ".array." + extension))
                        .filter(Files::exists)
                        .findFirst());
    return file.map(ArrayFile::read).orElse(null);
  }

  /** For a survey of a capture that holds its own geometry. */
  static ArrayFile blank() {
    return new ArrayFile("the capture's geometry", Json.MAPPER.createObjectNode());
  }

  /** A sector may have been forgotten. */
  static void noteIfAimless(String arrayId, ArraySpec spec) {
    if (spec.beams().isEmpty() && !spec.hasAutoBeams()) {
      Terminal.warn(
          arrayId + ": the array file has no sector, so it finds directions and makes no beam");
    }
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

  /**
   * The same with its sensors at these places on Earth, unless it has a geometry or there are none.
   */
  ArrayFile at(List<double[]> coordinates) {
    if (coordinates.isEmpty() || !(tree instanceof ObjectNode root) || root.has("geometry")) {
      return this;
    }
    ObjectNode placed = root.deepCopy();
    placed.putObject("geometry").set("coordinates", Json.MAPPER.valueToTree(picked(coordinates)));
    return new ArrayFile(name, placed);
  }

  /** Those of the channels that are used. A list that makes no sense is refused later. */
  List<double[]> picked(List<double[]> all) {
    List<double[]> picked = new ArrayList<>();
    for (JsonNode channel : tree.path("channels")) {
      picked.add(all.get(Math.floorMod(channel.asInt(), all.size())));
    }
    return picked.isEmpty() ? all : picked;
  }

  /** The same with another algorithm, if one is named. */
  ArrayFile with(@Nullable String algorithm) {
    return algorithm != null && tree instanceof ObjectNode root
        ? new ArrayFile(name, root.deepCopy().put("algorithm", algorithm))
        : this;
  }
}
