package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.beamform.Algorithm;
import io.locsme.client.OutputFolder;
import io.locsme.report.Figure;
import io.locsme.simulate.Evaluation;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.RandomTrials;
import io.locsme.simulate.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description =
        "Score every algorithm on random arrays, and draw the paper's SINR curves and harder ones.",
    footer = {"%nExample:", "  locsme evaluate --out figures"})
final class EvaluateCommand implements Callable<Integer> {
  private static final double SNR_DB = 10;
  private static final String RANDOM_ARRAYS = "random-arrays.csv";
  private static final String OUTDOOR_ARRAYS = "outdoor-arrays.csv";

  /** Failures are rare, so counting them takes more trials than a mean does. */
  private static final int ARRAYS_PER_TRIAL = 10;

  private record Experiment(String name, String title, DoubleFunction<Scenario> scenarioAt) {}

  private static final List<Experiment> EXPERIMENTS =
      List.of(
          new Experiment(
              "coherent",
              "Coherent scattering, SIR 20 dB",
              snr -> Scenario.paper(Mismatch.COHERENT, snr, snr - 20)),
          new Experiment(
              "incoherent",
              "Incoherent scattering, SIR 20 dB",
              snr -> Scenario.paper(Mismatch.INCOHERENT, snr, snr - 20)),
          new Experiment(
              "coherent-inr30",
              "Coherent scattering, INR 30 dB",
              snr -> Scenario.paper(Mismatch.COHERENT, snr, 30)),
          new Experiment(
              "incoherent-inr30",
              "Incoherent scattering, INR 30 dB",
              snr -> Scenario.paper(Mismatch.INCOHERENT, snr, 30)),
          new Experiment(
              "uncalibrated-inr30",
              "Uncalibrated array, INR 30 dB",
              snr -> Scenario.paper(Mismatch.UNCALIBRATED, snr, 30)));

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the images and CSV files go. Default: ${DEFAULT-VALUE}.")
  Path out = Path.of("figures");

  @Option(
      names = "--trials",
      paramLabel = "N",
      description =
          "For each point of a curve; ten times as many random arrays of each kind are drawn."
              + " Default: ${DEFAULT-VALUE}.")
  int trials = 100;

  @Option(names = "--force", description = "Replace earlier figures.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    if (trials < 1 || trials > 100_000) {
      throw new BadInputException("--trials must be from 1 to 100000");
    }
    Stream<String> curves =
        EXPERIMENTS.stream()
            .flatMap(
                one ->
                    Stream.of("-snapshots.png", "-snapshots.csv", "-snr.png", "-snr.csv")
                        .map(end -> one.name() + end));
    new OutputFolder(out, force)
        .prepare(
            Stream.concat(curves, Stream.of(RANDOM_ARRAYS, OUTDOOR_ARRAYS))
                .map(out::resolve)
                .toList(),
            List.of());
    for (Experiment one : EXPERIMENTS) {
      Terminal.note(one.title() + "...");
      write(
          one.name() + "-snapshots",
          new Figure(
              one.title() + ", SNR 10 dB",
              "Snapshots",
              Evaluation.bySnapshots(one.scenarioAt().apply(SNR_DB), trials)));
      write(
          one.name() + "-snr",
          new Figure(
              one.title() + ", 500 snapshots",
              "SNR (dB)",
              Evaluation.bySnr(one.scenarioAt(), trials)));
    }
    score(RANDOM_ARRAYS, "random arrays with Gaussian sources", RandomTrials::of);
    score(
        OUTDOOR_ARRAYS, "random arrays with modulated sources and echoes", RandomTrials::outdoors);
    return 0;
  }

  private void score(
      String file, String title, BiFunction<Algorithm, Integer, RandomTrials> trialsOf)
      throws IOException {
    int arrays = ARRAYS_PER_TRIAL * trials;
    Terminal.note(arrays + " " + title + "...");
    List<String> lines = new ArrayList<>();
    lines.add(
        "algorithm,mean_loss_db,median_loss_db,loss_over_"
            + RandomTrials.FAILURE_DB
            + "_db_percent,claim_over_"
            + RandomTrials.OVERCLAIM_DB
            + "_db_high_percent");
    for (Algorithm algorithm : Algorithm.followingSource()) {
      RandomTrials result = trialsOf.apply(algorithm, arrays);
      lines.add(
          String.format(
              Locale.ROOT,
              "%s,%.2f,%.2f,%.1f,%.1f",
              algorithm,
              result.meanLoss(),
              result.medianLoss(),
              100 * result.failed(),
              100 * result.overclaimed()));
      Terminal.note(
          String.format(
              Locale.ROOT,
              "%s loses %.1f dB on average, and over %d dB on %.1f %%",
              algorithm,
              result.meanLoss(),
              RandomTrials.FAILURE_DB,
              100 * result.failed()));
    }
    Files.write(out.resolve(file), lines);
    System.out.println(out.resolve(file));
  }

  private void write(String name, Figure figure) throws IOException {
    figure.writeCsv(out.resolve(name + ".csv"));
    System.out.println(out.resolve(name + ".csv"));
    try {
      figure.writePng(out.resolve(name + ".png"));
      System.out.println(out.resolve(name + ".png"));
    } catch (LinkageError | InternalError | RuntimeException e) {
      Terminal.warn(name + ".png cannot be drawn (" + e + "); install fontconfig and a font");
    }
  }
}
