package io.locsme.capture;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** SigMF recordings, collections and archives, with the geometry of the spatial extension. */
final class SigmfReader {
  private static final String META = ".sigmf-meta";
  private static final String COLLECTION = ".sigmf-collection";

  /** A recording, and its place among a collection's channels. */
  private record Member(Capture capture, int channelIndex) {}

  private SigmfReader() {}

  static Capture open(Path file, ReadOptions options) throws IOException {
    String extension = Files.exists(file) ? Formats.extension(file) : "";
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
    return Channels.join(
        members.stream().map(Member::capture).toList(), SigmfSegments.positions(collection));
  }

  private static Member recording(SigmfFiles files, String name, JsonNode root) throws IOException {
    JsonNode global = root.path("global");

    JsonNode first = root.path("captures").path(0);
    if (!global.hasNonNull("core:datatype")) {
      throw new BadInputException(
          UserText.shortened(name, 200) + " has no core:datatype; it is not SigMF metadata");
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
    long header = Math.min(data.size(), Math.max(0, first.path("core:header_bytes").asLong()));
    long trailer = Math.max(0, global.path("core:trailing_bytes").asLong());
    long bytes = Math.max(0, Math.max(0, data.size() - header) - trailer);
    Region region =
        Region.interleaved(
            data.file(),
            data.offset() + header,
            bytes,
            type,
            global.path("core:num_channels").asLong(1),
            warnings);
    String likely = RawReader.likelierType(region.head(), region.type());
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
    double rate =
        SigmfSegments.positive(
            global.path(global.has("core:sample_rate") ? "core:sample_rate" : BeamFile.SLOW_RATE));
    return new Member(
        new Capture(region, SigmfSegments.read(root, region, rate, warnings), warnings),
        global.path("spatial:channel_index").asInt());
  }
}
