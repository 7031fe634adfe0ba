package io.locsme.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.Shell;
import io.locsme.beamform.Outdoors;
import io.locsme.beamform.Soundscape;
import io.locsme.beamform.Station;
import io.locsme.capture.Fixtures;
import io.locsme.linalg.ComplexVectors;
import io.locsme.simulate.Modulation;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The ways to a beam that need neither Kafka nor Flink. */
class DirectIT {
  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void start() {
    shell = new Shell(folder);
  }

  @Test
  void aDirectRunWritesTheSameFilesAsTheJob() throws Exception {
    shell.locsme("simulate --out radio.npy --snapshots 9001").succeeded();
    Soundscape room = new Soundscape(Soundscape.line(3, 0.08), 8000, 1);
    float[] talk =
        room.add(room.talker(400, 3000), 1, 17)
            .add(room.talker(400, 3000), 1, -40)
            .noise(0.03)
            .samples();
    Files.write(
        folder.resolve("sound.npy"),
        Fixtures.npy(1, "<f4", false, Soundscape.LENGTH + ", 3", Fixtures.encode(talk, "rf32")));
    Files.writeString(
        folder.resolve("sound.array.yaml"),
        "{geometry: {line: {sensors: 3, spacing: 8 cm}}, sample_rate_hz: 8000, beams: {"
            + Station.beams(15, -40)
            + "}}");
    String command = "run radio.npy sound.npy --out ";
    assertThat(shell.locsme(command + "direct --direct --block 500").succeeded().out())
        .isEqualTo(shell.locsme(command + "job").succeeded().out());
    assertThat(folder.resolve("direct").toFile().list())
        .containsExactlyInAnyOrder(folder.resolve("job").toFile().list());
    for (String name : List.of("radio.sigmf-data", "sound.b15.wav", "sound.b-40.wav")) {
      assertThat(folder.resolve("direct/" + name))
          .isNotEmptyFile()
          .hasSameBinaryContentAs(folder.resolve("job/" + name));
    }
    assertThat(timeless(folder.resolve("direct/status.jsonl")))
        .containsExactlyInAnyOrderElementsOf(timeless(folder.resolve("job/status.jsonl")));
  }

  @Test
  void aBatchGoesOnPastUnreadableCapturesAndKeepsAReportThatItDoesNotReplace() throws Exception {
    shell.locsme("simulate --out a.npy --snapshots 500").succeeded();
    Files.copy(folder.resolve("a.npy"), folder.resolve("d.npy"));
    Files.writeString(folder.resolve("b.npy"), "not a capture");
    Files.write(
        folder.resolve("c.npy"), Fixtures.npy(1, "<c8", false, "500, 3", new byte[8 * 1500]));
    Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("report.html"), "old");
    Shell.Result run =
        shell.locsme(
            "run a.npy b.npy c.npy d.npy --array a.array.yaml --out out --direct --no-report"
                + " --force");
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("b.npy: ", "2 captures could not be done", "an earlier run");
    assertThat(folder.resolve("out/d.sigmf-data"))
        .hasSize(8 * 500)
        .hasSameBinaryContentAs(folder.resolve("out/a.sigmf-data"));
    assertThat(folder.resolve("out/report.html")).hasContent("old");
  }

  @Test
  void theSummaryOfPowerInversionListsTheJammers() throws Exception {
    float[] samples = new Outdoors(5000, 1).add(Modulation.CHIRP, 40, 120).samples();
    Files.write(
        folder.resolve("sky.npy"),
        Fixtures.npy(1, "<c8", false, "5000, 5", Fixtures.encode(samples, "rf32")));
    Files.writeString(
        folder.resolve("sky.array.yaml"),
        "{geometry: {circle: {sensors: 5, radius: 0.38}, unit: wavelengths}, algorithm:"
            + " power-inversion}");
    Shell.Result run = shell.locsme("run sky.npy --out out --direct").succeeded();
    assertThat(run.out()).contains("suppression dB");
    assertThat(Double.parseDouble(run.find("power-inversion +- +(\\S+)"))).isGreaterThan(50);
    assertThat(Double.parseDouble(run.find("sky +1 +(\\S+)"))).isBetween(115.0, 125.0);
  }

  /** Each run names its streams after its own time. */
  private static List<String> timeless(Path statuses) throws IOException {
    return Files.readAllLines(statuses).stream()
        .map(line -> line.replaceAll("\"(made_at|stream)\":\"[^\"]*\"", ""))
        .toList();
  }

  @Test
  void thePythonExampleGivesTheBeamOfARun() throws Exception {
    shell.locsme("simulate --out a.npy --snapshots 4096").succeeded();
    shell.locsme("run a.npy --out out --direct --no-report").succeeded();
    Shell.Result python =
        shell
            .run(
                "/usr/bin/python3",
                Path.of("examples/beamform.py").toAbsolutePath(),
                Path.of("target/locsme.jar").toAbsolutePath(),
                "a.npy",
                "a.array.yaml",
                "beam.npy")
            .succeeded();
    assertThat(Double.parseDouble(python.find("SINR in dB: (\\S+)"))).isGreaterThan(10);
    assertThat(Files.readAllBytes(folder.resolve("beam.npy")))
        .hasSize(128 + 8 * 4096)
        .endsWith(Files.readAllBytes(folder.resolve("out/a.sigmf-data")));
  }

  /** As docs/radio.md describes it. */
  @Test
  void twoFmStationsOnOneChannelAreHeardApart() throws Exception {
    String script =
        """
        /usr/bin/python3 "$1/fm_band.py" 0.5
        "$0" inspect fm.sigmf-meta --array fm.yaml | sed -n '/^beams:/,$p' >beams.yaml
        cat beams.yaml >>fm.yaml
        "$0" run fm.sigmf-meta --array fm.yaml --out out --direct
        for name in $(sed -n 's/^  \\(tx.\\): .*97[.]6.*/\\1/p' beams.yaml); do
          /usr/bin/python3 "$1/fm_audio.py" out/fm.$name.sigmf-meta $name.wav
        done
        PYTHONPATH="$1" /usr/bin/python3 -B -c "
        import numpy as np, beamform
        beamform.start_java('$1/../target/locsme.jar')
        radio = beamform.RadioBeamformer(open('fm.yaml').read(), 5, 2.4e6, 98e6)
        snapshots = np.fromfile('fm.sigmf-data', '<i2').astype('f4').view('c8').reshape(-1, 5)
        np.concatenate([radio.process(snapshots)['tx4'], radio.flush()['tx4']]).tofile('library.cf32')"
        """;
    assertThat(
            shell
                .run("sh", "-ec", script, Shell.LOCSME, Path.of("examples").toAbsolutePath())
                .succeeded()
                .out()
                .lines()
                .skip(1)
                .takeWhile(line -> !line.isEmpty()))
        .hasSize(7)
        .noneMatch(row -> row.contains("_"));
    assertThat(List.of(lowestNote("tx3.wav"), lowestNote("tx4.wav")))
        .containsExactlyInAnyOrder(262, 440);
    assertThat(folder.resolve("library.cf32"))
        .hasSameBinaryContentAs(folder.resolve("out/fm.tx4.sigmf-data"));
  }

  /** Which of the two stations' chords holds nine tenths of the sound, or 0. */
  private int lowestNote(String name) throws IOException {
    ShortBuffer wav =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve(name)), 44, 48_000)
            .order(ByteOrder.LITTLE_ENDIAN)
            .asShortBuffer();
    double[] spectrum = IntStream.range(0, wav.limit()).mapToDouble(wav::get).toArray();
    new DoubleFFT_1D(spectrum.length).realForward(spectrum);
    for (int pitch : new int[] {262, 440}) {
      // The chord's notes and their overtones are multiples of a quarter of its lowest note.
      // Elements lie 1 Hz apart.
      double held =
          IntStream.range(0, spectrum.length)
              .filter(i -> Math.abs(Math.IEEEremainder(i, pitch / 4.0)) < 16)
              .mapToDouble(i -> spectrum[i] * spectrum[i])
              .sum();
      if (held > 0.9 * ComplexVectors.energy(spectrum)) {
        return pitch;
      }
    }
    return 0;
  }
}
