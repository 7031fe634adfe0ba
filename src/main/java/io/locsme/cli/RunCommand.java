package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.client.LiveArray;
import io.locsme.client.Recording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Beamform captures, or a live source, through an embedded Kafka and Flink.",
    footer = {
      "%nExamples:",
      "  locsme run capture.npy --array array.yaml --out results",
      "  locsme run capture.npy --array array.yaml --out results --direct",
      "  locsme run takes/*.sigmf-meta --out results --algorithm reconstruct",
      "  locsme run mic1.wav mic2.wav mic3.wav mic4.wav --array mics.yaml --out talk",
      "  locsme run day.mseed --stations stations.xml --array array.yaml --out events",
      "  locsme run kraken://192.168.1.20 --array examples/krakensdr.yaml --watch",
      "  sox mics.flac -t wav - | locsme run - --array mics.yaml --beam - > beam.f32"
    })
final class RunCommand implements Callable<Integer> {
  @Mixin CaptureOptions captures;
  @Mixin OutputOptions output;
  @Mixin SendOptions sending;

  @Option(
      names = "--watch",
      description = "Serve the live page while it runs. --out is then optional.")
  boolean watch;

  @Option(
      names = "--direct",
      description =
          "Beamform files in this process alone, with no Kafka and no Flink. The beams are the"
              + " same, and it starts much sooner.")
  boolean direct;

  @Mixin ServeOptions serving;

  @Override
  public Integer call() throws Exception {
    Outputs outputs = output.open(watch);
    captures.warned = outputs::inputWarning;
    captures.failures.alsoTell(outputs::failure);
    LiveArray live = captures.liveArray(sending.algorithm);
    if (direct && live != null) {
      throw new BadInputException(
          "--direct takes files, and this is a live source; leave out --direct");
    }
    List<Recording> recordings =
        live != null ? List.of() : captures.recordings(sending.algorithm, sending.block());
    Map<String, ArraySpec> specs =
        new LinkedHashMap<>(live == null ? Map.of() : Map.of(live.arrayId(), live.spec()));
    recordings.forEach(one -> specs.put(one.arrayId(), one.spec()));
    output.checkPick(specs);
    specs.forEach(ArrayFile::noteIfAimless);
    if (watch) {
      outputs.add(serving.serve(Terminal::note));
    }
    Summary.print(
        live != null
            ? LiveRun.execute(List.of(live), outputs, sending.block())
            : direct
                ? DirectRun.execute(recordings, outputs, sending.block(), captures.failures)
                : LocalRun.execute(recordings, outputs, sending.block(), captures.failures),
        outputs.detections());
    if (output.out != null) {
      Terminal.note("Results are in " + output.out);
    }
    return captures.failures.exitCode();
  }
}
