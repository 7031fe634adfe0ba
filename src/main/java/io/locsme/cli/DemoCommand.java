package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.capture.Capture;
import io.locsme.capture.NumpyWriter;
import io.locsme.capture.ReadOptions;
import io.locsme.client.BeamId;
import io.locsme.client.OutputFolder;
import io.locsme.client.Recording;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.simulate.Scene;
import io.locsme.wire.Status;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Beamform simulated arrays through an embedded Kafka and Flink, and compare with the"
            + " truth.",
    footer = {"%nExamples:", "  locsme demo --out demo-results", "  locsme demo --watch"})
final class DemoCommand implements Callable<Integer> {
  private static final int SNAPSHOTS = 20_000;

  private record Site(
      String id,
      String geometry,
      int look,
      Mismatch mismatch,
      double snrDb,
      double inrDb,
      List<Double> interferers) {}

  private static final List<Site> SITES =
      List.of(
          new Site(
              "circle5-uncalibrated",
              "circle: {sensors: 5, radius: 0.35}",
              100,
              Mismatch.UNCALIBRATED,
              20,
              30,
              List.of(10.0, -130.0)),
          new Site(
              "line12-scattered",
              "line: {sensors: 12, spacing: 0.5}",
              10,
              Mismatch.COHERENT,
              10,
              30,
              List.of(50.0, 90.0)),
          new Site(
              "line12-near-jammer",
              "line: {sensors: 12, spacing: 0.5}",
              10,
              Mismatch.LOOK,
              0,
              40,
              List.of(22.0, -5.0)),
          new Site(
              "line32-uncalibrated",
              "line: {sensors: 32, spacing: 0.5}",
              -20,
              Mismatch.UNCALIBRATED,
              -5,
              40,
              List.of(-40.0, 5.0, 35.0)),
          new Site(
              "circle8-60db",
              "circle: {sensors: 8, radius: 0.65}",
              180,
              Mismatch.LOOK,
              10,
              60,
              List.of(40.0, -100.0)),
          new Site(
              "grid4x4-spread",
              "grid: {rows: 4, columns: 4, spacing: 0.5}",
              0,
              Mismatch.INCOHERENT,
              5,
              30,
              List.of(45.0)));

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Keep the beams, status.jsonl and report.html here.")
  @Nullable Path out;

  @Option(names = "--force", description = "Replace earlier results.")
  boolean force;

  @Option(
      names = "--watch",
      description = "Run moving scenes until Ctrl-C, and serve the live page.")
  boolean watch;

  @Mixin ServeOptions serving;

  @Override
  public Integer call() throws Exception {
    Outputs outputs = new Outputs(out == null ? null : new OutputFolder(out, force), null, true);
    if (watch) {
      outputs.add(serving.serve(System.out::println));
      Summary.print(LiveRun.execute(MovingSites.arrays(), outputs, 0), new DetectionTable());
      return 0;
    }
    List<Scene> scenes = new ArrayList<>();
    List<Recording> recordings = new ArrayList<>();
    for (Site site : SITES) {
      ArraySpec spec =
          ArraySpec.parse(
              "{geometry: {"
                  + site.geometry()
                  + ", unit: wavelengths}, sector: {azimuth: ["
                  + (site.look() - 5)
                  + ", "
                  + (site.look() + 5)
                  + "]}, status_every: 512}");
      Scene scene =
          new Scenario(
                  spec.manifold(0), site.mismatch(), site.snrDb(), site.inrDb(), site.interferers())
              .draw(scenes.size());
      Path file = Cleanup.SCRATCH.get().resolve(site.id() + ".npy");
      NumpyWriter.write(file, SNAPSHOTS, spec.sensors(), scene::next);
      scenes.add(scene);
      recordings.add(
          new Recording(
              site.id(),
              Capture.open(file, ReadOptions.of(Cleanup.SCRATCH, spec)),
              stretch -> spec));
    }
    CrowdedSite crowded = new CrowdedSite();
    recordings.add(crowded.record(Cleanup.SCRATCH.get()));
    scenes.addAll(crowded.scenes());
    Failures failures = new Failures();
    List<Status> statuses = LocalRun.execute(recordings, outputs, 0, failures);
    printScores(recordings, scenes, statuses);
    Summary.printWarnings(statuses);
    Terminal.note(
        out != null
            ? "Open " + out.resolve(OutputFolder.REPORT)
            : "Add --out DIR to keep the beams and a report.");
    return failures.exitCode();
  }

  /** There is a scene and a status for each beam. */
  private static void printScores(
      List<Recording> recordings, List<Scene> scenes, List<Status> statuses) {
    List<Manifold> sectors =
        recordings.stream()
            .map(Recording::spec)
            .flatMap(spec -> spec.beams().values().stream().map(sector -> spec.manifold(sector, 0)))
            .toList();
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "SINR in dB",
                    "one sensor",
                    "delay-and-sum",
                    "achieved",
                    "estimated",
                    "optimal")));
    for (int i = 0; i < scenes.size(); i++) {
      Scene scene = scenes.get(i);
      Status status = statuses.get(i);
      double[] fixed = new Beamformer(sectors.get(i), Algorithm.DAS).weights();
      rows.add(
          List.of(
              BeamId.of(status).label(),
              Terminal.decimal(scene.oneSensorDb()),
              Terminal.decimal(scene.sinrDb(fixed)),
              Terminal.decimal(scene.sinrDb(status.flatWeights())),
              Terminal.decimal(status.estimates().sinrDb()),
              Terminal.decimal(scene.optimumDb())));
    }
    Terminal.table(rows);
  }
}
