package io.locsme.cli;

import io.locsme.array.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code run} and {@code replay} share beyond the captures. */
final class SendOptions {
  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description =
          "Overrides the array file: locsme-sg, reconstruct, locsme, locsme-sg-paper, smi, sg,"
              + " worst-case, das, power-inversion or, for sound, extract.")
  @Nullable String algorithm;

  @Option(
      names = "--block",
      paramLabel = "N",
      description = "Snapshots in each Kafka record. The beam does not depend on it.")
  @Nullable Integer block;

  /** 0 for the usual size. */
  int block() {
    if (block != null && block < 1) {
      throw new BadInputException("--block must be 1 or more");
    }
    return block == null ? 0 : block;
  }
}
