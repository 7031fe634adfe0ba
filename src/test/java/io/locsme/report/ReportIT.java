package io.locsme.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.Chromium;
import io.locsme.beamform.Warning;
import io.locsme.capture.BeamFile;
import io.locsme.client.BeamId;
import io.locsme.wire.Json;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
  private static final String HOSTILE = "</script><img src=x onerror=\"document.body.remove()\">";

  @Test
  void chromiumDrawsAThousandArraysWithWarningsFirstAndIdsAsText(@TempDir Path folder)
      throws Exception {
    ObjectNode template =
        (ObjectNode)
            Json.MAPPER.readTree(Path.of("src/test/resources/frozen/v1/status.json").toFile());
    Report report = new Report();
    for (int array = 0; array < 1000; array++) {
      ObjectNode status = template.deepCopy().put("array_id", array == 500 ? HOSTILE : "a" + array);
      status.set(
          "warnings",
          Json.MAPPER.valueToTree(array == 500 ? List.of(new Warning("gap", HOSTILE)) : List.of()));
      report.status(Json.MAPPER.treeToValue(status, Status.class));
    }
    BeamFile beam = new BeamFile(folder.resolve("beam"), true, 100, Duration.ZERO, "");
    beam.add(0, Samples.encode(new float[] {1, 5, -2, 0}).asReadOnlyByteBuffer(), null, 0);
    beam.flush();
    report.addClips(
        Map.of(
            new BeamId(HOSTILE, template.get("stream").asText(), ""), folder.resolve("beam.wav")),
        List.of());
    report.write(folder.resolve("report.html"), 0, List.of(), false);
    String page;
    try (Chromium browser =
        new Chromium(folder, folder.resolve("report.html").toUri().toString())) {
      page = browser.bodyWith("Spectrum before");
    }
    assertThat(page.split("<tr tabindex", -1)).hasSize(1001);
    assertThat(page.split("<tr tabindex", -1)[1]).contains("&lt;/script&gt;&lt;img");
    assertThat(page.split("<svg", -1)).hasSize(5);
    assertThat(page).contains("src=\"data:audio/wav;base64,UklGR", "80 times as fast");
    assertThat(page).doesNotContain("<img", "NaN");
  }
}
