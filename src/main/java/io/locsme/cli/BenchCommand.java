package io.locsme.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.array.BadInputException;
import io.locsme.beamform.Algorithm;
import io.locsme.bench.KernelBench;
import io.locsme.bench.PipelineBench;
import io.locsme.wire.Json;
import io.locsme.wire.v1.SampleFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description =
        "Measure this machine: the beamformer alone, and the whole job. Takes about two minutes and"
            + " 3 GB of temporary disk.",
    footer = {
      "%nExamples:",
      "  locsme bench --sample-rate 48000",
      "  locsme bench --json --latency --scale"
    })
final class BenchCommand implements Callable<Integer> {
  private static final Duration ROUND = Duration.ofMillis(250);
  private static final int BLOCKS = 60_000;
  private static final int REPEATS = 5;

  @Option(names = "--json", description = "Print the rates as JSON.")
  boolean json;

  @Option(
      names = "--sample-rate",
      paramLabel = "HZ",
      description = "For the count of arrays that this machine carries. Default: 48000.")
  double sampleRate = 48_000;

  @Option(names = "--kernel-only", description = "Leave out Kafka and Flink.")
  boolean kernelOnly;

  @Option(names = "--latency", description = "Also measure Kafka-to-Kafka latency at half load.")
  boolean latency;

  @Option(
      names = "--scale",
      description =
          "Also compare 10,000 arrays with 100. Takes minutes, and 9 GB of temporary disk.")
  boolean scale;

  @Override
  public Integer call() throws Exception {
    if (!(sampleRate > 0)) {
      throw new BadInputException("--sample-rate must be above 0");
    }
    ObjectNode result = Json.MAPPER.createObjectNode();
    Terminal.note("Measuring the beamformer...");
    for (int sensors : List.of(12, 32, 64, 128)) {
      result
          .withObjectProperty("kernel")
          .put(
              Integer.toString(sensors),
              Math.round(new KernelBench(Algorithm.LOCSME_SG, sensors).rate(ROUND)));
    }
    result
        .putObject("reconstruct")
        .put("12", Math.round(new KernelBench(Algorithm.RECONSTRUCT, 12).rate(ROUND)));
    if (!kernelOnly) {
      measureJob(result);
    }
    if (json) {
      System.out.println(result);
      return 0;
    }
    List<List<String>> rows = new ArrayList<>(List.of(List.of("part", "case", "result", "unit")));
    result
        .properties()
        .forEach(
            part ->
                part.getValue()
                    .properties()
                    .forEach(
                        one ->
                            rows.add(
                                List.of(
                                    part.getKey(),
                                    one.getKey() + (one.getKey().matches("\\d+") ? " sensors" : ""),
                                    String.format("%,d", one.getValue().asLong()),
                                    one.getKey().endsWith("_ms") ? "ms" : "snapshots a second"))));
    Terminal.table(rows);
    if (!kernelOnly) {
      System.out.printf(
          "At half load, this machine carries about %,d arrays of 12 sensors at %,.0f snapshots a"
              + " second.%n",
          (long) (result.at("/pipeline/live").asDouble() / 2 / sampleRate), sampleRate);
    }
    return 0;
  }

  private void measureJob(ObjectNode result) throws Exception {
    Terminal.note("Measuring the job...");
    PipelineBench bench = new PipelineBench(Cleanup.embedded(false));
    PipelineBench.Backlog backlog = bench.fill(100, SampleFormat.CF32, BLOCKS, BLOCKS / 4);
    for (int i = 0; i < REPEATS; i++) {
      bench.rates(backlog, i == 1); // warms up the compiler
    }
    double[][] rates = new double[2][REPEATS];
    for (int i = 0; i < REPEATS; i++) {
      rates[0][i] = bench.rates(backlog, false)[1];
      rates[1][i] = bench.rates(backlog, true)[1];
    }
    bench.delete(backlog.topics());
    double live =
        bench.live("at-least-once", Double.POSITIVE_INFINITY, BLOCKS).snapshotsPerSecond();
    result
        .putObject("pipeline")
        .put("beamform", median(rates[0]))
        .put("pass_through", median(rates[1]))
        .put("live", Math.round(live));
    if (latency) {
      Terminal.note("Measuring latency...");
      for (String delivery : List.of("at-least-once", "exactly-once")) {
        PipelineBench.Live delay = bench.live(delivery, live / 2, 2 * BLOCKS);
        result
            .putObject(delivery.replace('-', '_'))
            .put("load", Math.round(delay.snapshotsPerSecond()))
            .put("median_ms", Math.round(delay.medianMs()))
            .put("p99_ms", Math.round(delay.p99Ms()));
      }
    }
    for (int arrays : scale ? List.of(100, 10_000) : List.<Integer>of()) {
      Terminal.note("Measuring " + arrays + " arrays...");
      // Each array settles over its first 40 blocks; then both counts get the same number more.
      backlog = bench.fill(arrays, SampleFormat.CI16, 40L * arrays + 160_000, 40L * arrays);
      double[] both = bench.rates(backlog, false);
      bench.delete(backlog.topics());
      result.putObject("arrays_" + arrays).put("settled", Math.round(both[1]));
      if (arrays > 100) { // with few arrays, the job's start would be all that is timed
        result.withObjectProperty("arrays_" + arrays).put("settling", Math.round(both[0]));
      }
    }
  }

  private static long median(double[] values) {
    return Math.round(Arrays.stream(values).sorted().toArray()[values.length / 2]);
  }
}
