package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.array.Wiring;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.beamform.coherence.CoherenceModel;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.stages.RadioBands;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.report.ChannelSurvey;
import io.locsme.report.SourceSurvey;
import io.locsme.report.SurveyedSource;
import io.locsme.report.TimingSurvey;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "inspect",
    description =
        "Say what a capture holds, which channels are faulty and, given a geometry, where the"
            + " sources are and how the sensors respond. For radio with a sample rate, it lists the"
            + " transmitters, and the beams for them.",
    footer = {
      "%nExamples:",
      "  locsme inspect capture.mat",
      "  locsme inspect *.SAC",
      "  locsme inspect day.mseed --stations stations.xml --array array.yaml",
      "  locsme inspect kraken://192.168.1.20 --array examples/krakensdr.yaml",
      "  locsme inspect mic*.wav --array mics.yaml   (the sector may be left out)"
    })
final class InspectCommand implements Callable<Integer> {
  private static final int MOST_SNAPSHOTS = 1 << 17;
  private static final int MOST_SAMPLES = 1 << 22;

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
      inspect(opened);
    }
    return captures.failures.exitCode();
  }

  private void inspect(CaptureOptions.Opened opened) {
    Capture capture = opened.capture();
    Metadata metadata = capture.stretchAt(skip).metadata();
    ArraySpec spec =
        opened.specs() == null ? null : headed(opened.specs().apply(metadata), metadata);
    double rate =
        spec == null ? metadata.sampleRateHz() : spec.sampleRateHzOr(metadata.sampleRateHz());
    describe(opened.id(), capture, metadata, rate);
    long end = endOfSetting(opened);
    int count =
        (int) Math.min(end - skip, Math.min(MOST_SNAPSHOTS, MOST_SAMPLES / capture.channels()));
    float[] samples = capture.read(skip, count);
    System.out.printf("%nSnapshots %d to %d:%n", skip, skip + count - 1);
    boolean real = !capture.complex();
    boolean suits = spec != null && spec.wiring().accepts(capture.channels());
    ArraySpec known = suits ? spec : null;
    Wiring wiring = known == null ? Wiring.direct(capture.channels()) : known.wiring();
    double[][] channels = ChannelSamples.split(samples, count, !real);
    double[][] sensors =
        Arrays.stream(wiring.channels(channels.length))
            .mapToObj(channel -> channels[channel])
            .toArray(double[][]::new);
    TimingSurvey timing =
        real
            ? TimingSurvey.ofSound(sensors, known, rate)
            : TimingSurvey.ofRadio(sensors, known, crossingOf(known, metadata));
    new ChannelTable(ChannelSurvey.of(channels, real), timing, wiring, real, known != null).print();
    ChannelSamples.printMissing(samples, count, !real);
    List<String> imbalance = ReceiverFaults.print(capture, spec, rate, skip, end, samples);
    if (known == null) {
      double[] delays = timing.delays();
      printCalibration(
          imbalance, delays == null ? List.of() : List.of(wiring.line("delay_samples", delays)));
      if (!real && rate > 0) {
        TransmitterTable.print(capture, null, rate, skip, end);
      }
      System.out.println("Give the geometry with --array to see where the sources are.");
    } else {
      CoherenceModel model = coherenceOf(known, real, metadata);
      CoherenceFaults faults = CoherenceFaults.print(capture, model, timing, skip, end);
      printCalibration(imbalance, faults.calibration());
      end = faults.end();
      if (real) {
        SourceTable.sound(opened.id(), faults.reader(), rate, skip, end);
        warn(Plausibility.ofSound(model.spec(), metadata.sampleRateHz()));
      } else {
        // With an imbalance, the mirror images would be fitted as sources.
        wholeBand(
            opened.id(), faults, metadata, (int) Math.min(count, end - skip), imbalance.isEmpty());
        if (rate > 0) {
          TransmitterTable.print(capture, faults.reader(), rate, skip, end);
        }
        checkBands(model.spec(), metadata);
      }
    }
    if (end < capture.length()) {
      System.out.println(
          "The frequency or the phases change at snapshot "
              + end
              + "; go on with --skip "
              + end
              + ".");
    }
  }

  /** With the heading that the capture states, unless the array is in coordinates. */
  private static ArraySpec headed(ArraySpec spec, Metadata metadata) {
    Double heading = metadata.pose().headingDeg();
    return heading == null || spec.placement().place() != null ? spec : spec.headed(heading);
  }

  /** The samples that a radio wave takes to cross the array, or 0 if that is unknown. */
  private static double crossingOf(@Nullable ArraySpec spec, Metadata metadata) {
    return spec == null || spec.frequencyHzOr(metadata.frequencyHz()) == 0
        ? 0
        : coherenceOf(spec, false, metadata).crossing();
  }

  private static CoherenceModel coherenceOf(ArraySpec spec, boolean real, Metadata metadata) {
    double rate = spec.sampleRateHzOr(metadata.sampleRateHz());
    return real
        ? CoherenceModel.ofSound(spec, new WidebandModel(spec, rate).layout().frame(), rate)
        : CoherenceModel.ofRadio(
            spec,
            spec.manifold(spec.sector(), metadata.frequencyHz()),
            rate,
            spec.frequencyHzOr(metadata.frequencyHz()));
  }

  private static void printCalibration(List<String> imbalance, List<String> delays) {
    if (!imbalance.isEmpty() || !delays.isEmpty()) {
      SensorErrors.printBlock(Stream.concat(imbalance.stream(), delays.stream()).toList());
    }
  }

  /**
   * Prints the sources and the sensors' responses, if one set of weights can serve the whole band.
   */
  private void wholeBand(
      String id, CoherenceFaults faults, Metadata metadata, int count, boolean withResponses) {
    SensorReader reader = faults.reader();
    ArraySpec spec = reader.spec().withoutBands().withoutDelays();
    float[] used = reader.read(skip, count);
    ArrayModel model =
        new ArrayModel(
            spec.without("algorithm"), false, metadata.sampleRateHz(), metadata.frequencyHz());
    CaptureDetections detections = new CaptureDetections(id, reader.capture(), model, skip);
    detections.add(used);
    StreamProcessor processor = detections.processor();
    if (Warning.Code.CROWDED_BAND.isAmong(processor.estimate().warnings())) {
      System.out.println(
          "\n"
              + "The band is too crowded or too wide for one set of weights. Give each beam a band,"
              + " or set subbands."
              + (model.sampleRateHz() > 0
                  ? ""
                  : " Add sample_rate_hz to the array file to list the transmitters."));
    } else {
      List<SurveyedSource> sources =
          SourceSurvey.narrowband(
              ChannelSamples.split(used, count, true),
              spec.manifold(spec.sector(), metadata.frequencyHz()));
      SourceTable.narrowband(spec, sources);
      detections.finish();
      detections.print();
      if (withResponses && !sources.isEmpty()) {
        SensorErrors.print(reader, processor);
      }
    }
    warn(model.warnings());
  }

  /**
   * A band that {@code run} would refuse is only a warning here, since the table shows the remedy.
   */
  private static void checkBands(ArraySpec spec, Metadata metadata) {
    try {
      new RadioBands(spec.without("algorithm"), metadata.sampleRateHz(), metadata.frequencyHz())
          .all();
    } catch (BadInputException e) {
      Terminal.warn(String.valueOf(e.getMessage()));
    }
  }

  private static void warn(List<Warning> warnings) {
    warnings.forEach(warning -> Terminal.warn(warning.message()));
  }

  /** The first snapshot that was taken with another frequency, geometry or phases, if any was. */
  private long endOfSetting(CaptureOptions.Opened opened) {
    Metadata first = opened.capture().stretchAt(skip).metadata();
    CaptureSpecs specs = opened.specs();
    return opened.capture().stretches().stream()
        .filter(stretch -> stretch.first() > skip)
        .filter(
            stretch ->
                stretch.metadata().frequencyHz() != first.frequencyHz()
                    || (specs != null
                        && !specs
                            .apply(stretch.metadata())
                            .text()
                            .equals(specs.apply(first).text())))
        .mapToLong(Capture.Stretch::first)
        .findFirst()
        .orElse(opened.capture().length());
  }

  private static void describe(String id, Capture capture, Metadata metadata, double rate) {
    System.out.println(Terminal.safe(id + ": " + metadata.format()));
    System.out.printf(
        "%d %s channels, %d snapshots%s%s%s%n",
        capture.channels(),
        capture.complex() ? "complex" : "real",
        capture.length(),
        rate > 0
            ? String.format(
                ", %.6g s at %s samples a second",
                capture.length() / rate, UserText.rounded(rate, 9))
            : "",
        metadata.frequencyHz() > 0
            ? String.format(", centred on %.6g MHz", metadata.frequencyHz() / 1e6)
            : "",
        metadata.start() != null ? ", from " + metadata.start() : "");
    if (metadata.names().size() > 1) {
      System.out.println(
          Terminal.safe("The channels, from 0: " + String.join(", ", metadata.names())));
    }
  }
}
