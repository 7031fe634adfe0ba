package io.locsme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.openqa.selenium.By;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** A headless Chromium that reaches nothing but loopback, driven as a user would drive it. */
public final class Browser implements AutoCloseable {
  /** Selenium warns that it has no bindings for the debugging protocol, which are not used. */
  private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

  public final ChromeDriver driver;

  public Browser() {
    SELENIUM.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--disable-smooth-scrolling",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    // Naming the driver keeps Selenium from looking for one on the internet.
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
  }

  private static File onPath(String name) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, name))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    name + " is missing; install chromium and chromium-driver"));
  }

  /** In a light window of 1280 pixels, and anew even if only the part after # differs. */
  public void open(String url) {
    driver.get("about:blank");
    resize(1280);
    prefer("light");
    driver.get(url);
  }

  public void resize(int width) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", width < 600));
  }

  public void prefer(String colours) {
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", colours))));
  }

  public WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** Of each element that matches and is shown. */
  public List<String> texts(String selector) {
    Object texts =
        script(
            "return [...document.querySelectorAll(arguments[0])].filter(e =>"
                + " e.checkVisibility()).map(e => e.innerText ?? e.textContent)",
            selector);
    return ((List<?>) texts).stream().map(String::valueOf).toList();
  }

  public String text(String selector) {
    return String.join("\n", texts(selector));
  }

  /** Waits until what is shown there holds each of these parts. */
  public void awaitText(String selector, String... parts) {
    awaitThat(() -> assertThat(text(selector)).contains(parts));
  }

  public void awaitThat(org.awaitility.core.ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofSeconds(40))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(30))
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(assertion);
  }

  public Object script(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  public double number(String expression) {
    return ((Number) script("return " + expression)).doubleValue();
  }

  public Actions user() {
    return new Actions(driver);
  }

  /** Presses keys wherever the focus is. */
  public void press(CharSequence... keys) {
    user().sendKeys(keys).perform();
  }

  /** Moves the pointer to this share of a plot's width, halfway up. */
  public Actions pointAt(String plot, double share) {
    WebElement area = find("#" + plot + " .u-over");
    script("arguments[0].scrollIntoView({block: 'center'})", area);
    return user().moveToElement(area, (int) ((share - 0.5) * area.getSize().width), 0);
  }

  /** What the page's scripts have thrown since it was last asked, and what its policy refused. */
  public List<String> errors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .filter(entry -> entry.getLevel().equals(Level.SEVERE))
        .map(LogEntry::getMessage)
        .filter(message -> !message.contains("Failed to load resource"))
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
