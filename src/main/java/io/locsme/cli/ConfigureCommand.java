package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.client.Sender;
import io.locsme.wire.Limits;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "configure",
    description = "Give live arrays a configuration, or re-steer them, without a restart.",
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

  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() {
    if ((stream == null) != (index == null) || (index != null && index < 0)) {
      throw new BadInputException("--stream and --index go together, and the index counts from 0");
    }
    SnapshotBlock.Builder block =
        SnapshotBlock.newBuilder().setConfig(ArrayFile.read(arrayFile).spec().text());
    if (stream != null && index != null) {
      Limits.checkName("stream name", stream);
      block.setStream(stream).setIndex(index);
    }
    ids.forEach(id -> Limits.checkName("array id", id));
    String topic = kafka.topics().snapshots();
    try (Sender sender = new Sender(kafka.connect(List.of(topic)), topic)) {
      ids.forEach(id -> sender.send(id, block.build()));
      sender.flush();
    }
    System.out.println(Terminal.safe("Sent the configuration for " + String.join(", ", ids)));
    return 0;
  }
}
