package io.locsme.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.Browser;
import io.locsme.beamform.Warning;
import io.locsme.page.Statuses;
import io.locsme.wire.Reject;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.WheelInput;

/** The live page in a real browser, used as a person would use it. */
class LivePageIT {
  private static final String NAMES = "#list tbody td:first-child";

  private static Browser browser;
  private final Instant now = Instant.parse("2026-01-31T12:00:00Z");
  private final AtomicReference<Instant> time = new AtomicReference<>(now);
  private Board board = newBoard();
  private WatchServer server;
  private long index;

  private Board newBoard() {
    InstantSource source = time::get;
    return new Board(source.withZone(ZoneOffset.UTC));
  }

  @BeforeAll
  static void startTheBrowser() {
    browser = new Browser();
  }

  @AfterAll
  static void closeTheBrowser() {
    browser.close();
  }

  @BeforeEach
  void serve() throws IOException {
    server = new WatchServer(board, new InetSocketAddress("127.0.0.1", 0), List.of());
  }

  @AfterEach
  void stop() {
    server.close();
    assertThat(browser.errors()).isEmpty();
  }

  private ObjectNode status(String id, double sinrDb, String... codes) {
    return Statuses.at(index += 1000, Statuses.of(id, time.get(), sinrDb, codes));
  }

  private void add(ObjectNode status) {
    board.status(Statuses.read(status));
  }

  private void pass(long seconds) {
    time.set(time.get().plusSeconds(seconds));
  }

  @Test
  void aRefreshKeepsTheScrollingTheFocusTheSelectionAndTheChoice() {
    for (int k = 0; k < 10_000; k++) {
      add(status("a" + k, 20).without("view"));
    }
    add(status("a20", 20, "gap"));
    browser.open(server.url());
    browser.awaitText("#name", "a20");
    assertThat(browser.text("#summary")).isEqualTo("10,000 arrays: 1 with warnings.");
    add(status("a1", 20, "dead_channel"));
    browser.awaitThat(() -> assertThat(browser.texts(NAMES)).startsWith("a1", "a20").hasSize(200));
    assertThat(browser.text("#name")).isEqualTo("a20");

    browser.find("#list tbody tr:nth-child(1) a").click();
    browser.awaitText("#name", "a1");
    browser
        .user()
        .scrollFromOrigin(WheelInput.ScrollOrigin.fromElement(browser.find("#list .frame")), 0, 900)
        .perform();
    browser.awaitThat(
        () ->
            assertThat(browser.number("document.querySelector('#list .frame').scrollTop"))
                .isEqualTo(900));
    browser
        .user()
        .scrollFromOrigin(WheelInput.ScrollOrigin.fromElement(browser.find("#facts")), 0, 200)
        .perform();
    browser.awaitThat(() -> assertThat(browser.number("scrollY")).isEqualTo(200));
    add(status("a1", 21, "dead_channel"));
    browser.awaitText("#judgement", "21.0 dB");
    assertThat(browser.number("document.querySelector('#list .frame').scrollTop")).isEqualTo(900);
    assertThat(browser.number("scrollY")).isEqualTo(200);

    // Its row now moves down the list, and then up again.
    add(status("a1", 22));
    browser.awaitText("#judgement", "22.0 dB");
    add(status("a1", 23).putPOJO("warnings", List.of(new Warning("gap", "Check the 17 cables."))));
    browser.awaitText("#warnings", "17 cables");
    assertThat(browser.driver.switchTo().activeElement().getText()).isEqualTo("a1");
    browser.user().moveToElement(browser.find("#warnings li")).click().click().click().perform();
    add(status("a1", 24).putPOJO("warnings", List.of(new Warning("gap", "Check the 18 cables."))));
    browser.awaitText("#judgement", "24.0 dB");
    assertThat((String) browser.script("return getSelection().toString()"))
        .contains("Check the 17 cables.");
    browser.find("#name").click();
    browser.awaitText("#warnings", "18 cables");

    browser.driver.navigate().back();
    browser.awaitText("#name", "a20");
    browser.find("#filter").sendKeys("a9999");
    browser.awaitThat(() -> assertThat(browser.texts(NAMES)).containsExactly("a9999"));
    browser.find("#list a").sendKeys(Keys.ENTER);
    browser.awaitText("#name", "a9999");
  }

  @Test
  void usersTextStaysTextAndAnUnknownLinkSaysSo() {
    add(status(Statuses.HOSTILE, 17.5, "gap").put("beam", "<b>").putPOJO("beams", List.of("<b>")));
    board.reject(
        new Reject(Statuses.HOSTILE, "t", 0, 3, "bad_record", Statuses.HOSTILE),
        now.toEpochMilli());
    board.reject(
        new Reject("refused", "t", 0, 4, "unknown_array", "no configuration came"),
        now.toEpochMilli());
    browser.open(server.url());
    browser.awaitText("#rejects", "<img src=x");
    assertThat(browser.script("return document.getElementById('name').textContent"))
        .isEqualTo(Statuses.HOSTILE + ".<b>");
    assertThat(browser.number("document.querySelectorAll('img, b').length")).isZero();
    browser.find("#list tbody tr:last-child").click();
    browser.awaitText("main", "No status has come for this array", "no configuration came");
    assertThat(browser.text("main")).doesNotContain("NaN", "undefined", "SINR over time");
    browser.open(server.url() + "#id=nowhere");
    browser.awaitText("#unknown", "“nowhere”");
  }

  @Test
  void anOutageOfTheJobIsABreakInThePlotAndItsBacklogIsOld() {
    for (int second = 0; second < 30; second++, pass(1)) {
      add(status("roof", 20));
    }
    pass(40);
    browser.open(server.url());
    browser.awaitText("#verdict", "Silent", "41 s ago");
    pass(22);
    add(status("roof", 20).put("lag_s", 55));
    browser.awaitText("#verdict", "Behind", "55 s behind");
    assertThat(browser.text("#list tbody")).contains("55 s ago");
    for (int second = 0; second < 30; second++) {
      pass(1);
      add(status("roof", 20));
    }
    browser.awaitText("#verdict", "Good");
    assertThat(browser.text("#sinr .note")).contains("No status came for 63 s after 12:00:29 UTC");
    browser.pointAt("sinr", 0.5).perform();
    browser.awaitText("#sinr .readout", "no data");
    String lineAt =
        "(c => +new Uint32Array(c.getContext('2d').getImageData(c.width * %s, 0, 2,"
            + " c.height).data.buffer).includes(0xffb27200))(document.querySelector('#sinr"
            + " canvas'))";
    assertThat(Stream.of(0.25, 0.55, 0.85).map(share -> browser.number(lineAt.formatted(share))))
        .containsExactly(1.0, 0.0, 1.0);
  }

  @Test
  void aServerThatIsGoneOrStartingIsSaidWhereItIsSeen() throws IOException {
    add(status("roof", 20));
    browser.open(server.url());
    browser.awaitText("#verdict", "Good");
    browser.resize(390);
    browser.script("scrollTo(0, 900)");
    int port = URI.create(server.url()).getPort();
    server.close();
    browser.awaitText("#trouble", "does not answer", "dates from 2026-01-31 12:00:00 UTC");
    assertThat(browser.number("scrollY")).isGreaterThan(800);
    assertThat(browser.number("document.getElementById('trouble').getBoundingClientRect().top"))
        .isZero();
    assertThat(browser.find("main").getCssValue("filter")).contains("grayscale");
    assertThat(browser.driver.getTitle()).startsWith("Out of date");

    board = newBoard();
    board.setLoading(true);
    pass(600);
    add(Statuses.of("roof", now, 20));
    server = new WatchServer(board, new InetSocketAddress("127.0.0.1", port), List.of());
    browser.awaitText("#trouble", "is reading the recent statuses");
    assertThat(browser.text("#summary")).doesNotContain("silent");
    add(status("roof", 5));
    board.setLoading(false);
    browser.awaitText("#verdict", "Weak");
    assertThat(browser.texts("#trouble")).isEmpty();
  }
}
