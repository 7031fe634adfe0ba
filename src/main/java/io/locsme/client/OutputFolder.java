package io.locsme.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** Names the files of a results folder, and guards the ones that are there. */
public record OutputFolder(Path folder, boolean overwrite) {
  public static final String STATUS = "status.jsonl";
  public static final String REJECTS = "rejects.jsonl";
  public static final String DETECTIONS = "detections.csv";
  public static final String REPORT = "report.html";
  private static final int LONGEST_NAME = 220;

  /** The id as a file name: %-escaped, so that it cannot leave the folder or meet another id's. */
  public static String fileName(String arrayId) {
    StringBuilder name = new StringBuilder();
    arrayId
        .codePoints()
        .forEach(
            c -> {
              if (Character.isISOControl(c)
                  || "/\\:*?\"<>|%~".indexOf(c) >= 0
                  || (c == '.' && name.isEmpty())) {
                name.append(String.format(Locale.ROOT, "%%%02X", c));
              } else {
                name.appendCodePoint(c);
              }
            });
    byte[] bytes = name.toString().getBytes(UTF_8);
    return bytes.length <= LONGEST_NAME
        ? name.toString()
        : UserText.shortened(name.toString(), 40) + "~" + UUID.nameUUIDFromBytes(bytes);
  }

  public Path resolve(String name) {
    return folder.resolve(name);
  }

  /**
   * Makes the folder, unless that would replace one of these files unasked, or any input at all.
   */
  public void prepare(List<Path> outputs, List<Path> inputs) throws IOException {
    Set<Path> read = new HashSet<>();
    for (Path input : inputs) {
      read.add(input.toRealPath());
    }
    for (Path output : outputs) {
      if (Files.exists(output) && read.contains(output.toRealPath())) {
        throw new BadInputException(
            output + " is an input, and its beam would replace it; choose another --out");
      }
    }
    for (Path output : outputs) {
      if (Files.exists(output) && !overwrite) {
        throw new BadInputException(
            output + " exists; choose another --out, or replace it with --force");
      }
    }
    try {
      Files.createDirectories(folder);
    } catch (FileSystemException e) {
      throw new BadInputException(
          folder + " cannot be made a folder; check the path and who may write there", e);
    }
  }

  /** The files that every collection writes. */
  public List<Path> commonFiles() {
    return Stream.of(STATUS, REJECTS, DETECTIONS, REPORT).map(this::resolve).toList();
  }
}
