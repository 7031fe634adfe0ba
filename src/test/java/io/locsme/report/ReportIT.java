package io.locsme.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.Shell;
import io.locsme.beamform.Warning;
import io.locsme.capture.BeamFile;
import io.locsme.client.ResultWriter;
import io.locsme.wire.Json;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
  private static final String HOSTILE = "</script><img src=x onerror=\"document.body.remove()\">";

  @Test
  void chromiumDrawsAThousandArraysWithWarningsFirstAndIdsAsText(@TempDir Path folder)
      throws Exception {
    Optional<Path> chromium =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(entry -> Path.of(entry, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    org.junit.jupiter.api.Assumptions.assumeTrue(chromium.isPresent(), "chromium is not installed");
    ObjectNode template =
        (ObjectNode)
            Json.MAPPER.readTree(Path.of("src/test/resources/frozen/v1/status.json").toFile());
    Report report = new Report();
    for (int array = 0; array < 1000; array++) {
      ObjectNode status = template.deepCopy().put("array_id", array == 500 ? HOSTILE : "a" + array);
      status.set(
          "warnings",
          Json.MAPPER.valueToTree(array == 500 ? List.of(new Warning("gap", HOSTILE)) : List.of()));
      report.add(Json.MAPPER.treeToValue(status, Status.class));
    }
    BeamFile beam = new BeamFile(folder.resolve("beam"), true, 100, Duration.ZERO, "");
    beam.add(0, Samples.encode(new float[] {1, 5, -2, 0}).asReadOnlyByteBuffer(), null, 0);
    beam.flush();
    report.addClips(
        Map.of(
            new ResultWriter.StreamId(HOSTILE, template.get("stream").asText()),
            folder.resolve("beam.wav")),
        List.of());
    report.write(folder.resolve("report.html"), 0, List.of(), false);
    List<Object> command =
        new ArrayList<>(
            List.of(
                chromium.get(),
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                folder.resolve("report.html").toUri()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    String page =
        new Shell(folder)
            .run(command.toArray())
            .succeeded()
            .out()
            .replaceAll("(?s)<script.*?</script>", "");
    assertThat(page.split("<tr tabindex", -1)).hasSize(1001);
    assertThat(page.split("<tr tabindex", -1)[1]).contains("&lt;/script&gt;&lt;img");
    assertThat(page.split("<svg", -1)).hasSize(5);
    assertThat(page).contains("src=\"data:audio/wav;base64,UklGR", "80 times as fast");
    assertThat(page).doesNotContain("<img", "NaN");
  }
}
