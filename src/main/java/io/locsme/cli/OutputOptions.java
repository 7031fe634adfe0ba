package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.client.BeamId;
import io.locsme.client.BeamPipe;
import io.locsme.client.OutputFolder;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where {@code run} and {@code collect} put their results. */
final class OutputOptions {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the beams, status.jsonl and report.html go.")
  @Nullable Path out;

  @Option(
      names = "--beam",
      paramLabel = "-",
      description =
          "Write one beam to standard output, as cf32_le, or rf32_le for sound. --out is then"
              + " optional.")
  @Nullable String beam;

  @Option(
      names = "--pick",
      paramLabel = "NAME",
      description = "Which beam: its name, its array's id, or ID.NAME.")
  @Nullable String pick;

  @Option(
      names = "--listen",
      description = "With --beam, for a player: leave out what it would play late.")
  boolean listen;

  @Option(names = "--no-report", description = "Leave out report.html.")
  boolean noReport;

  @Option(names = "--force", description = "Replace earlier results.")
  boolean force;

  /** From here on, with --beam, all that would be printed goes to standard error. */
  Outputs open(boolean watched) {
    if (out == null && beam == null && !watched) {
      throw new BadInputException(
          "say where the results go: --out DIR, or --beam - for standard output");
    }
    if (beam == null ? pick != null || listen : !beam.equals("-")) {
      throw new BadInputException(
          beam == null
              ? "--pick and --listen need --beam -"
              : "--beam takes only -, for standard output; choose among beams with --pick");
    }
    BeamPipe pipe = null;
    if (beam != null) {
      if (Terminal.isOutput()) {
        throw new BadInputException(
            "--beam - writes raw samples; pipe them to a program, or into a file");
      }
      System.setOut(System.err);
      pipe = new BeamPipe(new FileOutputStream(FileDescriptor.out), pick, listen, Terminal::warn);
      Cleanup.mayAbandon(pipe);
    }
    return new Outputs(out == null ? null : new OutputFolder(out, force), pipe, !noReport);
  }

  /** An automatic beam is picked by its source's id. Without one, the first to open is taken. */
  private String pickedSource() {
    return pick != null && pick.matches("(.*\\.)?\\d+") ? pick.replaceFirst(".*\\.", "") : "1";
  }

  /** Refuses unless exactly one of these arrays' beams is meant for standard output. */
  void checkPick(Map<String, ArraySpec> arrays) {
    List<String> all = new ArrayList<>();
    List<String> picked = new ArrayList<>();
    arrays.forEach(
        (id, spec) -> {
          for (String name :
              spec.hasAutoBeams() ? List.of(pickedSource()) : spec.beams().keySet()) {
            all.add(BeamId.label(id, name));
            if (BeamPipe.picks(pick, id, name)) {
              picked.add(BeamId.label(id, name));
            }
          }
        });
    if (beam != null && picked.size() != 1) {
      throw new BadInputException(
          all.isEmpty()
              ? "without a sector there is no beam; add one to the array file, or leave out --beam"
              : "--beam - takes one beam; give --pick with one of "
                  + UserText.shortened(String.join(", ", all), 300));
    }
  }
}
