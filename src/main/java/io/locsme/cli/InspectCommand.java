package io.locsme.cli;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.report.ChannelSurvey;
import io.locsme.report.SourceSurvey;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "inspect",
    description =
        "Say what a capture holds, which channels are faulty and, given a geometry, where the"
            + " sources are.",
    footer = {
      "%nExamples:",
      "  locsme inspect capture.mat",
      "  locsme inspect *.SAC",
      "  locsme inspect mic*.wav --array mics.yaml   (the sector may be left out)"
    })
final class InspectCommand implements Callable<Integer> {
  private static final int MOST_SNAPSHOTS = 1 << 17;
  private static final int MOST_SAMPLES = 1 << 22;

  /** Without a geometry, sound may take this long to cross the array. */
  private static final double CROSSING_SECONDS = 0.01;

  @Mixin CaptureOptions captures;

  @Option(
      names = "--skip",
      paramLabel = "N",
      description = "Survey from this snapshot on. Default: 0.")
  long skip;

  @Override
  public Integer call() {
    for (CaptureOptions.Opened opened : captures.open(true, null)) {
      Capture capture = opened.capture();
      if (skip < 0 || skip >= capture.length()) {
        throw new BadInputException("--skip must be from 0 to " + (capture.length() - 1));
      }
      ArraySpec spec = opened.specs() == null ? null : opened.specs().apply(capture.metadata());
      double rate =
          spec != null && spec.sampleRateHz() > 0
              ? spec.sampleRateHz()
              : capture.metadata().sampleRateHz();
      describe(opened.id(), capture, rate);
      int count =
          (int)
              Math.min(
                  capture.length() - skip,
                  Math.min(MOST_SNAPSHOTS, MOST_SAMPLES / capture.channels()));
      float[] samples = capture.read(skip, count);
      System.out.printf("%nSnapshots %d to %d:%n", skip, skip + count - 1);
      long invalid =
          IntStream.range(0, samples.length).filter(i -> !Float.isFinite(samples[i])).count();
      boolean real = !capture.complex();
      double crossing = spec == null || !real ? CROSSING_SECONDS : spec.delays().crossing();
      printChannels(
          ChannelSurvey.of(
              split(samples, count, !real), real, real ? 2 + 1.1 * crossing * rate : 1),
          real,
          spec == null && real);
      if (invalid > 0) {
        System.out.println(
            "Fault: " + invalid + " values are NaN or infinite; they were taken as 0.");
      }
      if (spec == null) {
        System.out.println("Give the geometry with --array to see where the sources are.");
      } else if (real) {
        SourceTable.sound(spec, capture, rate, skip);
      } else {
        double[][] sensors = split(spec.select(samples, capture.channels(), 2), count, true);
        SourceTable.narrowband(
            spec,
            SourceSurvey.narrowband(sensors, spec.manifold(capture.metadata().frequencyHz())));
      }
    }
    return 0;
  }

  private static void describe(String id, Capture capture, double rate) {
    Metadata metadata = capture.metadata();
    System.out.println(Terminal.safe(id + ": " + metadata.format()));
    System.out.printf(
        "%d %s channels, %d snapshots%s%s%s%n",
        capture.channels(),
        capture.complex() ? "complex" : "real",
        capture.length(),
        rate > 0
            ? String.format(", %.6g s at %.0f samples a second", capture.length() / rate, rate)
            : "",
        metadata.frequencyHz() > 0
            ? String.format(", centred on %.6g MHz", metadata.frequencyHz() / 1e6)
            : "",
        metadata.start() != null ? ", from " + metadata.start() : "");
  }

  /** Each channel on its own, as {@code re, im} pairs. */
  private static double[][] split(float[] samples, int count, boolean complex) {
    int width = complex ? 2 : 1;
    double[][] channels = new double[samples.length / count / width][2 * count];
    for (int i = 0; i < samples.length; i++) {
      channels[i / width % channels.length][2 * (i / width / channels.length) + i % width] =
          Float.isFinite(samples[i]) ? samples[i] : 0;
    }
    return channels;
  }

  /** Without a geometry, the lags of sound may be its travel times. */
  private static void printChannels(
      List<ChannelSurvey.Channel> channels, boolean real, boolean sizeUnknown) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(new ArrayList<>(List.of("channel", "level dB", "offset", "peak", "lag", "fault")));
    for (ChannelSurvey.Channel channel : channels) {
      rows.add(
          new ArrayList<>(
              List.of(
                  Integer.toString(rows.size() - 1),
                  Terminal.decimal(channel.levelDb()),
                  String.format("%.4g", channel.offset()),
                  String.format("%.4g", channel.peak()),
                  Objects.toString(channel.lag(), "-"),
                  channel.faults().stream()
                      .filter(fault -> !sizeUnknown || !fault.equals(ChannelSurvey.MISALIGNED))
                      .collect(Collectors.joining(", ")))));
    }
    if (!real) {
      int column = rows.get(0).indexOf("offset");
      rows.forEach(row -> row.remove(column));
    }
    Terminal.table(rows);
    Set<String> faults =
        channels.stream().flatMap(channel -> channel.faults().stream()).collect(Collectors.toSet());
    if (faults.contains(ChannelSurvey.MISALIGNED)) {
      IntSummaryStatistics lags =
          channels.stream()
              .map(ChannelSurvey.Channel::lag)
              .filter(Objects::nonNull)
              .mapToInt(lag -> requireNonNull(lag))
              .summaryStatistics();
      int apart = lags.getMax() - lags.getMin();
      System.out.println(
          sizeUnknown
              ? "The channels are up to "
                  + apart
                  + " samples apart. In a large array that is the wave's travel time; in a small"
                  + " one they are out of time alignment. Give the geometry to tell which."
              : "Fault: the channels are out of time alignment, up to "
                  + apart
                  + " samples apart. No beamformer can use them; "
                  + (real ? "check the geometry and the speed, and if they are right, " : "")
                  + "synchronise the receivers, or shift each channel by its lag.");
    }
    if (faults.contains("dead") || faults.contains("clipped")) {
      System.out.println(
          "Fault: some channels are dead or clipped. Check their cables and gain, or leave them out"
              + " with 'channels' in the array file.");
    }
  }
}
