package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.client.Answers;
import io.locsme.client.Sender;
import io.locsme.wire.Limits;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "configure",
    description =
        "Give live arrays a configuration, or re-steer them, without a restart. A running job says"
            + " what it made of it.",
    footer = {
      "%nExample:",
      "  locsme configure roof-1 roof-2 --array north.yaml --brokers kafka:9092"
    })
final class ConfigureCommand implements Callable<Integer> {
  @Parameters(paramLabel = "ID", arity = "1..*", description = "The arrays' ids.")
  List<String> ids;

  @Option(names = "--array", required = true, paramLabel = "FILE", description = "The array file.")
  Path arrayFile;

  @Option(
      names = "--stream",
      paramLabel = "NAME",
      description = "With --index: the stream that it counts in.")
  @Nullable String stream;

  @Option(
      names = "--index",
      paramLabel = "N",
      description = "Take effect at this snapshot. Default: on arrival.")
  @Nullable Long index;

  @Option(
      names = "--live",
      description = "Fail unless a running job applies it to samples that are coming.")
  boolean live;

  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws IOException {
    if ((stream == null) != (index == null) || (index != null && index < 0)) {
      throw new BadInputException("--stream and --index go together, and the index counts from 0");
    }
    ArraySpec spec = ArrayFile.read(arrayFile).spec();
    ArrayFile.noteIfAimless(String.join(", ", ids), spec);
    SnapshotBlock.Builder block = SnapshotBlock.newBuilder().setConfig(spec.text());
    if (stream != null && index != null) {
      Limits.checkName("stream name", stream);
      block.setStream(stream).setIndex(index);
    }
    ids.forEach(id -> Limits.checkName("array id", id));
    String topic = kafka.topics().snapshots();
    try (Sender sender = new Sender(kafka.connect(List.of(topic)), topic);
        Answers answers = new Answers(kafka.settings())) {
      ids.forEach(id -> sender.send(id, block.setRequestId(answers.requestId()).build()));
      sender.flush();
      System.out.println(Terminal.safe("Sent the configuration for " + String.join(", ", ids)));
      Map<String, Status.Answer> heard = answers.await(Set.copyOf(ids));
      String why =
          heard == null
              ? "the status topic cannot be read"
              : answers.jobSeen()
                  ? "the job is behind, and will come to it"
                  : "no job seems to run; one that starts will read it";
      return ids.stream()
          .mapToInt(id -> report(id, heard == null ? null : heard.get(id), why))
          .max()
          .orElse(0);
    }
  }

  /** Returns the exit code. */
  private int report(String id, Status.@Nullable Answer answer, String whyNone) {
    if (answer == null) {
      Terminal.warn(id + ": no answer, since " + whyNone);
      return live ? Main.UNAVAILABLE : 0;
    }
    return switch (answer.outcome()) {
      case APPLIED -> {
        System.out.println(Terminal.safe(id + ": applied"));
        yield 0;
      }
      case STORED -> {
        Terminal.warn(
            id
                + ": no samples are coming under this id"
                + (stream == null ? "" : " and stream")
                + "; is it mistyped? The job keeps the configuration in case some do");
        yield live ? Main.BAD_INPUT : 0;
      }
      case REFUSED -> {
        Terminal.error(id + ": the job refused it, and keeps the old one: " + answer.reason());
        yield Main.BAD_INPUT;
      }
    };
  }
}
