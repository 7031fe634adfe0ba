package io.locsme.cli;

import static io.locsme.bench.BenchScene.MODULATED;
import static io.locsme.bench.BenchScene.MOVING;
import static io.locsme.bench.BenchScene.STEADY;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.array.BadInputException;
import io.locsme.beamform.Algorithm;
import io.locsme.bench.BenchScene;
import io.locsme.bench.Disturbance;
import io.locsme.bench.IsolationBench;
import io.locsme.bench.KernelBench;
import io.locsme.bench.PipelineBench;
import io.locsme.bench.RadioBench;
import io.locsme.bench.SoundBench;
import io.locsme.linalg.Kernels;
import io.locsme.local.Embedded;
import io.locsme.wire.Json;
import io.locsme.wire.v1.SampleFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description =
        "Measure this machine: the beamformer alone and the whole job, in a steady and a moving"
            + " scene, radio in channels and sub-bands, and sound. Takes about four minutes and 3"
            + " GB of temporary disk.",
    footer = {
      "%nExamples:",
      "  locsme bench --sample-rate 48000",
      "  locsme bench --json --latency --scale"
    })
final class BenchCommand implements Callable<Integer> {
  private static final List<Integer> SENSORS = List.of(5, 12, 32, 64, 128);
  private static final List<Integer> MICROPHONES = List.of(4, 8);
  private static final int BLOCKS = 60_000;
  private static final int REPEATS = 5;
  private static final double LATENCY_LOAD = 1e6;

  @Option(names = "--json", description = "Print the rates as JSON.")
  boolean json;

  @Option(
      names = "--sample-rate",
      paramLabel = "HZ",
      description = "For the count of arrays that this machine carries. Default: 48000.")
  double sampleRate = 48_000;

  @Option(names = "--kernel-only", description = "Leave out Kafka and Flink.")
  boolean kernelOnly;

  @Option(
      names = "--latency",
      description =
          "Also measure Kafka-to-Kafka latency, at a million snapshots a second or at half load if"
              + " that is less.")
  boolean latency;

  @Option(
      names = "--scale",
      description =
          "Also compare 10,000 arrays with 100. Takes minutes, and 9 GB of temporary disk.")
  boolean scale;

  @Option(
      names = "--isolation",
      description =
          "Measure only the delay of 20 small arrays beside costly ones on their subtask. Takes"
              + " three minutes.")
  boolean isolation;

  @Override
  public Integer call() throws Exception {
    if (!(sampleRate > 0)) {
      throw new BadInputException("--sample-rate must be above 0");
    }
    if (isolation && (kernelOnly || latency || scale)) {
      throw new BadInputException(
          "--isolation measures nothing else; leave out --kernel-only, --latency and --scale");
    }
    ObjectNode result = Json.MAPPER.createObjectNode();
    if (isolation) {
      measureIsolation(result);
    } else {
      measureKernels(result);
      if (!kernelOnly) {
        measureJob(result);
      }
    }
    if (json) {
      System.out.println(result.put("kernels", Kernels.CHOSEN.description()));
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
    System.out.println("The kernels are " + Kernels.CHOSEN.description() + ".");
    if (!isolation) {
      summarize(result);
    }
    return 0;
  }

  private void summarize(ObjectNode result) {
    System.out.printf(
        "For 5 antennas at 2.4 million snapshots a second, one core runs at %.1f times real time"
            + " for one channel, %.1f for twelve, and %.1f in 64 sub-bands.%n",
        result.at("/radio/one_channel").asDouble() / RadioBench.SAMPLE_RATE,
        result.at("/radio/twelve_channels").asDouble() / RadioBench.SAMPLE_RATE,
        result.at("/radio/subbands_64").asDouble() / RadioBench.SAMPLE_RATE);
    if (!kernelOnly) {
      System.out.printf(
          "At half load, this machine carries about %,d arrays of 12 sensors at %,.0f snapshots a"
              + " second, if their scenes keep moving.%n",
          (long) (result.at("/pipeline/live_moving").asDouble() / 2 / sampleRate), sampleRate);
    }
  }

  private static void measureIsolation(ObjectNode result) throws Exception {
    Embedded embedded = Cleanup.embedded(false);
    Terminal.note("Warming up the compiler...");
    IsolationBench.beside(Disturbance.NONE, embedded);
    for (Disturbance disturbance : Disturbance.values()) {
      Terminal.note("Measuring beside " + disturbance + "...");
      IsolationBench.Delay delay = IsolationBench.beside(disturbance, embedded);
      result
          .putObject("beside_" + disturbance)
          .put("median_ms", Math.round(delay.medianMs()))
          .put("worst_ms", Math.round(delay.worstMs()));
    }
  }

  private static void measureKernels(ObjectNode result) {
    Terminal.note("Measuring the beamformer...");
    for (int sensors : SENSORS) {
      put(result, "kernel", sensors, new KernelBench(Algorithm.LOCSME_SG, sensors, STEADY).rate());
      put(result, "moving", sensors, new KernelBench(Algorithm.LOCSME_SG, sensors, MOVING).rate());
      put(
          result,
          "modulated",
          sensors,
          new KernelBench(Algorithm.LOCSME_SG, sensors, MODULATED).rate());
    }
    put(result, "reconstruct", 12, new KernelBench(Algorithm.RECONSTRUCT, 12, STEADY).rate());
    Terminal.note("Measuring a crowded band...");
    RadioBench radio = new RadioBench();
    result
        .putObject("radio")
        .put("one_channel", Math.round(radio.channels(1)))
        .put("twelve_channels", Math.round(radio.channels(12)))
        .put("subbands_64", Math.round(radio.subbands()))
        .put("bank_64", Math.round(radio.analysis()));
    Terminal.note("Measuring sound...");
    for (int sensors : MICROPHONES) {
      put(result, "sound", sensors, SoundBench.rate(sensors));
    }
  }

  private static void put(ObjectNode result, String part, int sensors, double rate) {
    result.withObjectProperty(part).put(Integer.toString(sensors), Math.round(rate));
  }

  private void measureJob(ObjectNode result) throws Exception {
    Terminal.note("Measuring the job...");
    PipelineBench bench = new PipelineBench(Cleanup.embedded(false));
    PipelineBench.Backlog backlog = bench.fill(100, SampleFormat.CF32, STEADY, BLOCKS, BLOCKS / 4);
    for (int i = 0; i < REPEATS; i++) {
      bench.rates(backlog, i == 1); // warms up the compiler
    }
    double[][] rates = new double[2][REPEATS];
    for (int i = 0; i < REPEATS; i++) {
      rates[0][i] = bench.rates(backlog, false)[1];
      rates[1][i] = bench.rates(backlog, true)[1];
    }
    bench.delete(backlog.topics());
    backlog = bench.fill(100, SampleFormat.CF32, MOVING, BLOCKS, BLOCKS / 4);
    bench.rates(backlog, false);
    double moving = bench.rates(backlog, false)[1];
    bench.delete(backlog.topics());
    double live = liveRate(bench, STEADY);
    result
        .putObject("pipeline")
        .put("beamform", median(rates[0]))
        .put("pass_through", median(rates[1]))
        .put("live", Math.round(live))
        .put("moving", Math.round(moving))
        .put("live_moving", Math.round(liveRate(bench, MOVING)));
    if (latency) {
      Terminal.note("Measuring latency...");
      for (String delivery : List.of("at-least-once", "exactly-once")) {
        PipelineBench.Live delay =
            bench.live(STEADY, delivery, Math.min(LATENCY_LOAD, live / 2), 2 * BLOCKS);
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
      backlog = bench.fill(arrays, SampleFormat.CI16, STEADY, 40L * arrays + 160_000, 40L * arrays);
      double[] both = bench.rates(backlog, false);
      bench.delete(backlog.topics());
      result.putObject("arrays_" + arrays).put("settled", Math.round(both[1]));
      if (arrays > 100) { // with few arrays, the job's start would be all that is timed
        result.withObjectProperty("arrays_" + arrays).put("settling", Math.round(both[0]));
      }
    }
  }

  private static double liveRate(PipelineBench bench, BenchScene scene) throws Exception {
    return bench
        .live(scene, "at-least-once", Double.POSITIVE_INFINITY, BLOCKS)
        .snapshotsPerSecond();
  }

  private static long median(double[] values) {
    return Math.round(Arrays.stream(values).sorted().toArray()[values.length / 2]);
  }
}
