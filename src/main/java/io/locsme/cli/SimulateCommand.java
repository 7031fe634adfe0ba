package io.locsme.cli;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.array.UserText;
import io.locsme.capture.Capture;
import io.locsme.capture.NumpyWriter;
import io.locsme.client.OutputFolder;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Write a simulated scene as a .npy capture, with its array file beside it.",
    footer = {
      "%nExamples:",
      "  locsme simulate --out scene.npy",
      "  locsme simulate --out line.npy --array examples/line-array.yaml --interferers 40,-60"
    })
final class SimulateCommand implements Callable<Integer> {
  private static final String PAPER_ARRAY =
      """
      geometry:
        line: {sensors: 12, spacing: 0.5}
        unit: wavelengths
      sector:
        azimuth: [5, 15]
      """;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "The capture to write.")
  Path out;

  @Option(
      names = "--array",
      paramLabel = "FILE",
      description = "A narrowband array. Default: 12 sensors in a line, sector 5 to 15 degrees.")
  @Nullable Path arrayFile;

  @Option(names = "--snapshots", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  long snapshots = 10_000;

  @Option(
      names = "--mismatch",
      paramLabel = "KIND",
      description = "${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  Mismatch mismatch = Mismatch.COHERENT;

  @Option(
      names = "--snr",
      paramLabel = "DB",
      description = "Of the source, at one sensor. Default: ${DEFAULT-VALUE}.")
  double snr = 10;

  @Option(
      names = "--inr",
      paramLabel = "DB",
      description = "Of each interferer. Default: ${DEFAULT-VALUE}.")
  double inr = 30;

  @Option(
      names = "--interferers",
      split = ",",
      paramLabel = "AZIMUTH",
      defaultValue = "50,90",
      description = "Default: ${DEFAULT-VALUE}.")
  List<Double> interferers;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  long seed = 1;

  @Option(names = "--force", description = "Replace earlier files.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    if (!out.toString().endsWith(".npy")) {
      throw new BadInputException("--out must end in .npy");
    }
    if (snapshots < 1
        || !(Math.abs(snr) <= 200 && Math.abs(inr) <= 200)
        || !interferers.stream().allMatch(Double::isFinite)) {
      throw new BadInputException(
          "--snapshots must be 1 or more, --snr and --inr within ±200 dB, and the azimuths finite");
    }
    ArraySpec spec =
        arrayFile == null ? ArraySpec.parse(PAPER_ARRAY) : ArrayFile.read(arrayFile).spec();
    Manifold manifold = spec.beams().isEmpty() ? spec.manifold(spec.sector(), 0) : spec.manifold(0);
    if (spec.wiring().picksChannels()) {
      throw new BadInputException(
          "a simulated capture has one channel for each sensor; remove 'channels' from the array"
              + " file");
    }
    String text = arrayFile == null ? PAPER_ARRAY : UserText.read(arrayFile);
    Path beside = out.resolveSibling(Capture.stem(out) + ".array.yaml");
    Path folder = requireNonNull(out.toAbsolutePath().getParent());
    new OutputFolder(folder, force)
        .prepare(
            Files.exists(beside) && UserText.read(beside).equals(text)
                ? List.of(out)
                : List.of(out, beside),
            List.of());
    if (8.0 * snapshots * spec.sensors() > Files.getFileStore(folder).getUsableSpace()) {
      throw new BadInputException(snapshots + " snapshots do not fit on the disk; ask for fewer");
    }
    Scene scene = new Scenario(manifold, mismatch, snr, inr, interferers).draw(seed);
    AtomicLong done = new AtomicLong();
    NumpyWriter.write(
        out,
        snapshots,
        spec.sensors(),
        count -> {
          Terminal.progress("Simulated", done.getAndAdd(count), snapshots);
          return scene.next(count);
        });
    Files.writeString(beside, text);
    Terminal.note("Wrote " + out + " and " + beside);
    System.out.printf(
        "SINR at one sensor %.1f dB, optimal %.1f dB%n", scene.oneSensorDb(), scene.optimumDb());
    return 0;
  }
}
