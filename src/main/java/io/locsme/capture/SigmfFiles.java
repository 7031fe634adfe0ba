package io.locsme.capture;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarFile;
import org.jspecify.annotations.Nullable;

/** Finds the files of a SigMF recording by name: in a folder, or in place inside an archive. */
final class SigmfFiles {
  private static final int LARGEST_METADATA = 64 << 20;

  /** A stretch of a file. */
  record Entry(Path file, long offset, long size) {}

  private final @Nullable Path folder;
  private final Map<String, Entry> archived;

  private SigmfFiles(@Nullable Path folder, Map<String, Entry> archived) {
    this.folder = folder;
    this.archived = archived;
  }

  static SigmfFiles beside(Path file) {
    return new SigmfFiles(file.toAbsolutePath().getParent(), Map.of());
  }

  /** Entries are known by their last name alone, so no path in an archive is ever followed. */
  static SigmfFiles inArchive(Path archive, ReadOptions options) throws IOException {
    Map<String, Entry> entries = new TreeMap<>();
    if (Formats.extension(archive).equals("zip")) {
      try (ZipFile zip = new ZipFile(archive.toFile())) {
        for (ZipEntry entry : zip.stream().filter(e -> !e.isDirectory()).toList()) {
          Path file = unpack(zip.getInputStream(entry), options);
          entries.put(lastName(entry.getName()), new Entry(file, 0, Files.size(file)));
        }
      }
      return new SigmfFiles(null, entries);
    }
    Path tar =
        Formats.extension(archive).equals("gz")
            ? unpack(new GZIPInputStream(Files.newInputStream(archive)), options)
            : archive;
    try (TarFile file = new TarFile(tar)) {
      for (TarArchiveEntry entry : file.getEntries()) {
        if (entry.isFile() && !entry.isSparse() && !lastName(entry.getName()).startsWith("._")) {
          entries.put(
              lastName(entry.getName()), new Entry(tar, entry.getDataOffset(), entry.getSize()));
        }
      }
    }
    return new SigmfFiles(null, entries);
  }

  private static Path unpack(InputStream packed, ReadOptions options) throws IOException {
    try (packed) {
      Path file = options.temporaryFile();
      Files.copy(packed, file, StandardCopyOption.REPLACE_EXISTING);
      return file;
    }
  }

  private static String lastName(String name) {
    return name.substring(name.lastIndexOf('/') + 1);
  }

  List<String> archivedEndingIn(String suffix) {
    return archived.keySet().stream().filter(name -> name.endsWith(suffix)).toList();
  }

  /** The named file, else one of its last name here or in a folder of its own. */
  Entry find(String name) throws IOException {
    if (folder != null) {
      String last = lastName(name);
      for (Path file :
          List.of(
              folder.resolve(name),
              folder.resolve(last),
              folder.resolve(Capture.stem(Path.of(last))).resolve(last))) {
        if (Files.isRegularFile(file)) {
          return new Entry(file, 0, Files.size(file));
        }
      }
    }
    Entry entry = archived.get(lastName(name));
    if (entry == null) {
      throw new BadInputException(
          UserText.shortened(name, 200)
              + " is missing; a SigMF recording needs its metadata and its data side by side");
    }
    return entry;
  }

  JsonNode json(String name) throws IOException {
    Entry entry = find(name);
    if (entry.size() > LARGEST_METADATA) {
      throw new BadInputException(
          UserText.shortened(name, 200) + " is over 64 MB; remove some of its annotations");
    }
    try (FileChannel in = FileChannel.open(entry.file())) {
      return new ObjectMapper()
          .readTree(Region.bytes(in, entry.offset(), (int) entry.size()).array());
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          UserText.shortened(name, 200)
              + " is not valid JSON"
              + (e.getLocation() == null ? "" : " near line " + e.getLocation().getLineNr())
              + "; correct it",
          e);
    }
  }
}
