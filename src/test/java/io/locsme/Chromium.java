package io.locsme;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.wire.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A headless browser that reaches nothing but loopback, driven through its debugging protocol. */
public final class Chromium implements AutoCloseable {
  private final Process process;
  private final WebSocket page;
  private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();

  public Chromium(Path folder, String url) throws Exception {
    Path profile = folder.resolve("profile");
    List<Object> command =
        new ArrayList<>(
            List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--remote-debugging-port=0",
                "--user-data-dir=" + profile,
                url));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    process =
        new Shell(folder)
            .builder(command.toArray())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("chromium.txt").toFile())
            .start();
    try {
      URI address =
          await()
              .atMost(Duration.ofMinutes(1))
              .ignoreExceptions()
              .until(() -> pageOf(profile), Objects::nonNull);
      page =
          HttpClient.newHttpClient()
              .newWebSocketBuilder()
              .buildAsync(address, new Gatherer())
              .get();
    } catch (Exception e) {
      close();
      throw e;
    }
  }

  private static URI pageOf(Path profile) throws IOException {
    String port = Files.readAllLines(profile.resolve("DevToolsActivePort")).get(0);
    for (JsonNode target :
        Json.MAPPER.readTree(
            URI.create("http://127.0.0.1:" + port + "/json").toURL().openStream())) {
      if (target.path("type").asText().equals("page")) {
        return URI.create(target.path("webSocketDebuggerUrl").asText());
      }
    }
    return null;
  }

  private final class Gatherer implements WebSocket.Listener {
    private final StringBuilder text = new StringBuilder();

    @Override
    public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
      text.append(part);
      if (last) {
        answers.add(text.toString());
        text.setLength(0);
      }
      socket.request(1);
      return null;
    }
  }

  /** The value of a JavaScript expression, as text; "" if it fails. */
  public String evaluate(String expression) throws Exception {
    Map<String, Object> call =
        Map.of("id", 1, "method", "Runtime.evaluate", "params", Map.of("expression", expression));
    page.sendText(Json.MAPPER.writeValueAsString(call), true).get();
    return Json.MAPPER
        .readTree(answers.poll(1, TimeUnit.MINUTES))
        .at("/result/result/value")
        .asText();
  }

  /** The page's elements, without its scripts, once they hold this text. */
  public String bodyWith(String text) {
    return await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> evaluate("document.body.innerHTML").replaceAll("(?s)<script.*?</script>", ""),
            body -> body.contains(text));
  }

  @Override
  public void close() {
    List<ProcessHandle> all =
        Stream.concat(process.descendants(), Stream.of(process.toHandle())).toList();
    all.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }
}
