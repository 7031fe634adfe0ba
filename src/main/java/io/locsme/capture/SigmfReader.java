package io.locsme.capture;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** SigMF recordings, collections and archives, with the geometry of the spatial extension. */
final class SigmfReader {
  private static final String META = ".sigmf-meta";
  private static final String COLLECTION = ".sigmf-collection";
  private static final String GEOMETRY = "spatial:element_geometry";

  /** A recording, and its place among a collection's channels. */
  private record Member(Capture capture, int channelIndex) {}

  private SigmfReader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    String extension = Files.exists(file) ? Capture.extension(file) : "";
    SigmfFiles files;
    String name;
    if (List.of("sigmf", "gz", "zip").contains(extension)) {
      files = SigmfFiles.inArchive(file, options);
      List<String> names =
          files.archivedEndingIn(COLLECTION).isEmpty()
              ? files.archivedEndingIn(META)
              : files.archivedEndingIn(COLLECTION);
      if (names.size() != 1) {
        throw new BadInputException(
            "the archive holds "
                + names.size()
                + " recordings and no single collection of them; unpack it with tar and name the"
                + " files");
      }
      name = names.get(0);
    } else {
      files = SigmfFiles.beside(file);
      String stem = extension.isEmpty() ? String.valueOf(file.getFileName()) : Capture.stem(file);
      name = stem + (extension.equals("sigmf-collection") ? COLLECTION : META);
    }
    JsonNode root = files.json(name);
    return root.has("collection")
        ? collection(files, root.get("collection"))
        : recording(files, name, root).capture();
  }

  private static Capture collection(SigmfFiles files, JsonNode collection) throws IOException {
    JsonNode streams = collection.path("core:streams");
    if (streams.isEmpty() || streams.size() > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException(
          "the collection lists "
              + streams.size()
              + " recordings in core:streams; it needs one for each channel");
    }
    List<Member> members = new ArrayList<>();
    for (JsonNode stream : streams) {
      String name =
          (stream.isArray() ? stream.path(0) : stream.path("name"))
                  .asText()
                  .replaceFirst("\\.sigmf-(meta|data)$", "")
              + META;
      members.add(recording(files, name, files.json(name)));
    }
    members.sort(Comparator.comparingInt(Member::channelIndex));
    Capture joined = Capture.join(members.stream().map(Member::capture).toList());
    Metadata first = joined.metadata();
    // A recording's own geometry, of its channels or of the whole array, outranks the collection's.
    List<double[]> positions =
        members.stream()
            .flatMap(member -> member.capture().metadata().positions().stream())
            .toList();
    if (positions.size() != joined.channels()) {
      positions =
          first.positions().size() == joined.channels()
              ? first.positions()
              : positions(collection.path(GEOMETRY));
    }
    List<Double> phases =
        members.stream()
            .flatMap(member -> member.capture().metadata().phasesDeg().stream())
            .toList();
    return joined.with(
        new Metadata(
            "collection of " + first.format(),
            first.sampleRateHz(),
            first.frequencyHz(),
            first.start(),
            positions,
            List.of(),
            phases));
  }

  private static Member recording(SigmfFiles files, String name, JsonNode root) throws IOException {
    JsonNode global = root.path("global");
    JsonNode segments = root.path("captures");
    JsonNode first = segments.path(0);
    if (!global.hasNonNull("core:datatype")) {
      throw new BadInputException(name + " has no core:datatype; it is not SigMF metadata");
    }
    if (global.path("core:metadata_only").asBoolean() && !global.has("core:dataset")) {
      throw new BadInputException("it is marked core:metadata_only, so it has no samples");
    }
    SampleType type = SampleType.named(global.get("core:datatype").asText());
    SigmfFiles.Entry data =
        files.find(
            global
                .path("core:dataset")
                .asText(name.substring(0, name.lastIndexOf('.')) + ".sigmf-data"));
    List<String> warnings = new ArrayList<>();
    for (int i = 1; i < segments.size(); i++) {
      if (segments.get(i).path("core:header_bytes").asLong() != 0) {
        throw new BadInputException(
            "it has headers between its capture segments; convert it to a conforming dataset");
      }
    }
    if (segments.size() > 1) {
      warnings.add(
          "its "
              + segments.size()
              + " capture segments are read as one, with the first one's frequency and time");
    }
    long header = Math.max(0, first.path("core:header_bytes").asLong());
    long bytes = data.size() - header - Math.max(0, global.path("core:trailing_bytes").asLong());
    Region region =
        Region.interleaved(
            data.file(),
            data.offset() + header,
            bytes,
            type,
            global.path("core:num_channels").asLong(1),
            warnings);
    String likely = RawReader.likelierType(region);
    if (likely != null && type.kind() == 'f') {
      throw new BadInputException(
          "its values make no sense as "
              + type
              + " and look like "
              + likely
              + "; correct core:datatype");
    }
    if (likely != null) {
      warnings.add("its values look like " + likely + ", not " + type + "; check core:datatype");
    }
    Metadata metadata =
        new Metadata(
            "SigMF " + type,
            positive(global.path("core:sample_rate")),
            positive(first.path("core:frequency")),
            time(first, warnings),
            positions(first.path(GEOMETRY)),
            List.of(),
            Collections.nCopies(region.channels(), first.path("spatial:phase_offset").asDouble()));
    return new Member(
        new Capture(List.of(region), metadata, warnings),
        global.path("spatial:channel_index").asInt());
  }

  private static double positive(JsonNode value) {
    return value.asDouble() > 0 && Double.isFinite(value.asDouble()) ? value.asDouble() : 0;
  }

  private static @Nullable Instant time(JsonNode segment, List<String> warnings) {
    try {
      return segment.has("core:datetime")
          ? Instant.parse(segment.get("core:datetime").asText())
          : null;
    } catch (DateTimeParseException e) {
      warnings.add("core:datetime is not a UTC time such as 2026-01-31T12:00:00Z, and was ignored");
      return null;
    }
  }

  /** Empty unless every point is known. */
  private static List<double[]> positions(JsonNode geometry) {
    List<double[]> positions = new ArrayList<>();
    for (JsonNode element : geometry) {
      JsonNode point = element.path("point");
      if (point.size() != 3) {
        return List.of();
      }
      positions.add(
          new double[] {
            point.path(0).asDouble(Double.NaN),
            point.path(1).asDouble(Double.NaN),
            point.path(2).asDouble(Double.NaN)
          });
    }
    return positions;
  }
}
