package io.locsme.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.Browser;
import io.locsme.Shell;
import io.locsme.array.ArraySpec;
import io.locsme.capture.BeamFile;
import io.locsme.client.BeamId;
import io.locsme.job.DirectJob;
import io.locsme.page.Statuses;
import io.locsme.simulate.CrowdedBand;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.print.PrintOptions;

/** The report in a real browser, used as a person would use it. */
class ReportIT {
  private static final String NAMES = "#list tbody td:first-child";

  @TempDir static Path folder;
  private static Browser browser;
  private static String url;

  @BeforeAll
  static void writeAReportOfManyArrays() throws IOException {
    Report report = new Report();
    Map<BeamId, Path> sounds = new LinkedHashMap<>();
    BeamFile wav = new BeamFile(folder.resolve("beam"), true, 100, Duration.ZERO, "");
    wav.add(0, Samples.encode(new float[] {1, 5, -2, 0}).asReadOnlyByteBuffer(), null, 0);
    wav.flush();
    for (int k = 1; k <= 250; k++) {
      String id = k == 7 ? Statuses.HOSTILE : "roof_antenna.north-" + k;
      String[] codes =
          k == 7 ? new String[] {"gap"} : k == 243 ? new String[] {"dead_channel"} : new String[0];
      Status status =
          Statuses.read(
              Statuses.of(id, Instant.now(), k == 30 ? -1 : 11 + k / 100.0, codes)
                  .put("end", k != 99)
                  .putPOJO("heard", List.of()));
      report.status(status);
      sounds.put(BeamId.of(status), folder.resolve("beam.wav"));
    }
    Statuses.dayOfDetections("station", 2400).forEach(report::status);
    report.addClips(sounds, List.of());
    report.warn("station", "a file is cut off");
    report.fail("<b>.npy is no NumPy file");
    addCrowdedBand(report);
    report.write(folder.resolve("report.html"), 0, List.of(), false);
    url = folder.resolve("report.html").toUri().toString();
    browser = new Browser();
  }

  /** Thirteen stations through the job's own processor, with a beam on one channel. */
  private static void addCrowdedBand(Report report) {
    String config =
        """
        geometry: {circle: {sensors: 5, radius: 0.26}, unit: meters}
        frequency_hz: 434 MHz
        sample_rate_hz: 2.4 MHz
        beams: {weak: {band_hz: [433.1625 MHz, 433.1875 MHz], azimuth: [22, 38]}}
        """;
    float[] samples =
        new CrowdedBand(ArraySpec.parse(config), CrowdedBand.thirteenStations(), 1 << 16, 1)
            .snapshots();
    SnapshotBlock block =
        SnapshotBlock.newBuilder()
            .setConfig(config)
            .setChannels(5)
            .setFormat(SampleFormat.CF32)
            .setSamples(Samples.encode(samples))
            .setEnd(true)
            .build();
    new DirectJob().process("band", block).statuses().forEach(report::status);
  }

  @AfterEach
  void noScriptHasFailed() {
    assertThat(browser.errors()).isEmpty();
  }

  @AfterAll
  static void closeTheBrowser() {
    browser.close();
  }

  private static void open(String address, String expected) {
    browser.open(url + address);
    browser.awaitText("main", expected);
  }

  @Test
  void whatNeedsALookIsFirstAndUsersTextStaysText() {
    open("", "Beam pattern");
    assertThat(browser.text("#summary"))
        .isEqualTo("252 arrays: 3 with warnings, 1 poor, 251 ended.");
    assertThat(browser.texts(NAMES).subList(1, 4))
        .containsExactly("roof_antenna.north-243", "station", "roof_antenna.north-30");
    assertThat(browser.texts("#list .health").subList(2, 5))
        .containsExactly("! Check", "✕ Poor", "✓ Good");
    assertThat(browser.script("return document.getElementById('name').textContent"))
        .isEqualTo(Statuses.HOSTILE);
    assertThat(browser.text("#failures")).contains("<b>.npy");
    assertThat(browser.number("document.querySelectorAll('img, b').length")).isZero();
    assertThat(browser.number("performance.getEntriesByType('resource').length")).isZero();
    assertThat(browser.text("main")).doesNotContain("NaN", "undefined");
    assertThat(browser.driver.getPageSource()).contains("Copyright (c) 2022 Leon Sorokin");
  }

  @Test
  void theKeyboardReachesARowAndLeavesTheListAgain() {
    open("", "Beam pattern");
    browser.find("#list th:last-child button").sendKeys(Keys.TAB);
    browser.press(Keys.ARROW_DOWN, Keys.ENTER);
    browser.awaitText("#name", "north-243");
    browser.script(
        "window.kept = []; addEventListener('keydown', e => { e.defaultPrevented &&"
            + " kept.push(e.key); e.key === 'F5' && e.preventDefault(); })");
    browser
        .user()
        .keyDown(Keys.CONTROL)
        .sendKeys("f")
        .keyUp(Keys.CONTROL)
        .sendKeys(Keys.F5, Keys.TAB)
        .perform();
    assertThat(browser.driver.switchTo().activeElement().getText()).isEqualTo("Next");
    assertThat(browser.script("return kept")).isEqualTo(List.of());
    browser.press(Keys.TAB);
    browser.find("#sinr .canvas").sendKeys(Keys.ARROW_RIGHT, "+");
    browser.awaitText("#sinr .readout", "13.4 dB");
    assertThat(browser.find("#sinr button:last-child").isEnabled()).isTrue();
  }

  @Test
  void theFilterFindsStatesAndCodesAndOutlastsAReload() {
    open("", "Beam pattern");
    Map<String, Integer> matches =
        Map.of(
            "dead_channel",
            1,
            "Dead channel",
            1,
            "warning",
            3,
            "running",
            1,
            "ended north-24",
            11,
            "poor",
            1,
            "zebra",
            0);
    matches.forEach(
        (filter, count) -> {
          browser.find("#filter").sendKeys(Keys.chord(Keys.CONTROL, "a"), filter);
          browser.awaitThat(() -> assertThat(browser.texts(NAMES)).as(filter).hasSize(count));
          assertThat(browser.text("#list").contains("No beam matches")).isEqualTo(count == 0);
        });
    browser.find("#filter").sendKeys(Keys.chord(Keys.CONTROL, "a"), "dead");
    browser.driver.navigate().refresh();
    browser.awaitThat(
        () -> assertThat(browser.texts(NAMES)).containsExactly("roof_antenna.north-243"));
    assertThat(browser.find("#filter").getDomProperty("value")).isEqualTo("dead");
  }

  @Test
  void theListSortsAndHasPagesAndPaperGetsAllOfIt() throws Exception {
    open("#filter=roof", "Beam pattern");
    browser.find("#list th:first-child button").click();
    browser.awaitThat(
        () ->
            assertThat(browser.texts(NAMES).subList(7, 9))
                .containsExactly("roof_antenna.north-9", "roof_antenna.north-10"));
    browser.find("#list .pager button:last-of-type").click();
    browser.awaitText("#list .pager", "Rows 201 to 249 of 249");
    browser.find("#list th:nth-child(3) button").click();
    browser.awaitThat(() -> assertThat(browser.texts(NAMES)).startsWith("roof_antenna.north-30"));
    browser.prefer("dark");
    Files.write(
        folder.resolve("report.pdf"),
        Base64.getDecoder().decode(browser.driver.print(new PrintOptions()).getContent()));
    String paper =
        new Shell(folder).run("pdftotext", "-layout", "report.pdf", "-").succeeded().out();
    assertThat(
            Pattern.compile("north-\\d+")
                .matcher(paper)
                .results()
                .map(MatchResult::group)
                .distinct())
        .hasSize(249);
    assertThat(paper).contains("Beam pattern");
    browser.awaitThat(() -> assertThat(browser.texts(NAMES)).hasSize(200));
  }

  @Test
  void backGoesToTheBeamBeforeAndAnUnknownLinkSaysSo() {
    open("#id=station", "Detections");
    browser.find("#list tbody tr:nth-child(2) td:nth-child(3)").click();
    browser.awaitText("#name", "north-243");
    browser.driver.navigate().back();
    browser.awaitText("#name", "station");
    open("#id=nowhere", "This report has no beam “nowhere”");
    assertThat(browser.texts("#detail")).isEmpty();
  }

  @Test
  void aStationIsShownInBearingsAndUtcAndItsTableFollowsTheZoom() {
    open("#id=station", "The stream has 2,400 detections");
    assertThat(browser.text(".chosen")).contains("bearing 320.0°", "2026-01-31 00:00:00", "24 h");
    assertThat(browser.text("#detail"))
        .contains(
            "Input: a file is cut off", "Bearing over time", "speed, 330 to 399 m/s", "North is up")
        .doesNotContain("Azimuth over");
    browser.pointAt("events", 0.25).clickAndHold().perform();
    browser.pointAt("events", 0.5).release().perform();
    browser.awaitThat(
        () ->
            assertThat(browser.text("#detections-note"))
                .containsPattern("zoomed into has (59|60)\\d\\."));
    assertThat(browser.texts("#detections td").get(0))
        .matches("2026-01-31 0(5:5|6:0)\\d:\\d\\d\\.\\d{3} UTC");
    browser.pointAt("sinr", 0.5).perform();
    browser.awaitThat(
        () ->
            assertThat(browser.text("#sinr .readout"))
                .matches("2026-01-31 0(8:5|9:0).* UTC: 12.0 dB"));
    browser.user().doubleClick().perform();
    browser.awaitText("#detections .pager", "of 2,400");
    WebElement bySnr = browser.find("#detections th:last-child button");
    bySnr.click();
    bySnr.click();
    assertThat(browser.texts("#detections td:last-child")).startsWith("36.0", "36.0");
    browser.find("#events select").sendKeys("Colour by level");
    browser.awaitText("#events .legend", "SNR, 0 to 36 dB");
    assertThat(browser.texts("#compass .wanted")).containsExactly("●");
  }

  @Test
  void radioHasAWaterfallAndItsCarrierOnTheAxis() {
    open("#id=band", "Waterfall");
    assertThat(browser.text("#waterfall .legend")).contains("channel", "wanted");
    assertThat(browser.text("#pattern .note"))
        .contains("As it was at 0.0273 s", "allows for the sensors’ errors");
    assertThat(browser.text("#spectrum .note")).contains("Averaged over about 27.3 ms");
    browser.pointAt("spectrum", 0.5).perform();
    browser.awaitThat(
        () ->
            assertThat(browser.text("#spectrum .readout"))
                .matches("433\\.17\\d* MHz: sensors .* beam .*"));
    browser.pointAt("waterfall", 0.5 - 825 / 2400.0 + 0.001).perform();
    browser.awaitThat(
        () ->
            assertThat(browser.text("#waterfall .readout"))
                .matches("433\\.1[78]\\d* MHz, .*: [2-6]\\d dB"));
  }

  @Test
  void aMissingClipIsExplained() {
    open("#id=roof_antenna.north-16", "80 times as fast");
    browser.awaitThat(
        () ->
            assertThat(browser.number("document.querySelector('audio').readyState")).isPositive());
    open("#id=roof_antenna.north-17", "Only the first 16 beams of sound get a clip");
  }

  @Test
  void itFitsAPhoneAndFollowsTheDarkMode() {
    for (String address : List.of("", "#id=station", "#id=band")) {
      open(address, "Compass");
      browser.resize(390);
      browser.awaitThat(
          () ->
              assertThat(browser.number("document.querySelector('#sinr canvas').clientWidth"))
                  .isBetween(340.0, 390.0));
      assertThat(browser.number("document.documentElement.scrollWidth")).isEqualTo(390);
      assertThat(
              browser.number(
                  "(f => f.scrollWidth - f.clientWidth)(document.querySelector('#list .frame'))"))
          .isZero();
    }
    // A word that had been broken would have a box on each line.
    assertThat(
            browser.number(
                "(r => (r.selectNode(document.querySelector('#list tr:nth-child(2)"
                    + " a').childNodes[2]), r.getClientRects().length))(new Range())"))
        .isOne();
    String hasLineOfDarkMode =
        "(c => +new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width,"
            + " c.height).data.buffer).includes(0xffe9b456))(document.querySelector('#spectrum"
            + " canvas'))";
    assertThat(browser.number(hasLineOfDarkMode)).isZero();
    browser.prefer("dark");
    browser.awaitThat(() -> assertThat(browser.number(hasLineOfDarkMode)).isOne());
    assertThat(browser.find("body").getCssValue("background-color")).contains("20, 24, 31");
  }

  @Test
  void aReportThatIsStillWrittenRenewsItselfInPlace() throws IOException {
    Report report = new Report();
    Path file = folder.resolve("growing #1.html");
    report.status(Statuses.read(Statuses.of("a", Instant.now(), 12)));
    report.write(file, 0, List.of(), true);
    browser.open(file.toUri().toString());
    browser.awaitText("#judgement", "12.0 dB");
    WebElement judgement = browser.find("#judgement");
    double steps = browser.number("history.length");
    report.status(Statuses.read(Statuses.at(1000, Statuses.of("a", Instant.now(), 25))));
    report.write(file, 0, List.of(), true);
    browser.awaitText("#judgement", "25.0 dB");
    assertThat(judgement.getText()).as("the same element").contains("25.0 dB");
    assertThat(browser.number("history.length")).isEqualTo(steps);
  }
}
