package io.locsme.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.Shell;
import io.locsme.page.Statuses;
import io.locsme.wire.Reject;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatchIT {
  @TempDir Path folder;
  private final Board board = new Board(Clock.systemUTC());
  private WatchServer server;

  @BeforeEach
  void serveTenThousandArrays() throws IOException {
    server = new WatchServer(board, new InetSocketAddress("127.0.0.1", 0), List.of("Roof.Example"));
    ObjectNode status = Statuses.of("", Instant.now(), 10);
    for (int array = 0; array < 10_000; array++) {
      board.status(
          Statuses.read(
              status
                  .put("array_id", "a" + array)
                  .put("made_at", Instant.now().plusSeconds(600).toString())));
    }
    hostile(17.5);
    board.reject(
        new Reject(Statuses.HOSTILE, "t", 0, 3, "bad_record", Statuses.HOSTILE),
        System.currentTimeMillis());
  }

  private void hostile(double sinrDb) throws IOException {
    ObjectNode status = Statuses.of(Statuses.HOSTILE, Instant.now(), sinrDb, "gap");
    board.status(Statuses.read(status.put("beam", "<b>").putPOJO("beams", List.of("<b>"))));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private String ask(String line, String host) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", URI.create(server.url()).getPort())) {
      socket
          .getOutputStream()
          .write(
              (line + " HTTP/1.0\r\n" + (host == null ? "" : "Host: " + host + "\r\n") + "\r\n")
                  .getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Test
  void promtoolAcceptsTheMetrics() throws Exception {
    String metrics = ask("GET /metrics", "localhost:1").split("\r\n\r\n", 2)[1];
    assertThat(metrics)
        .contains(
            "locsme_sinr_db{array_id=\"a9999\"} 10.0\n",
            "\\\\\\n{é}&#@DATA@\",beam=\"<b>\",code=\"gap\"} 1\n");
    Files.writeString(folder.resolve("metrics"), metrics);
    new Shell(folder).run("sh", "-c", "promtool check metrics <metrics").succeeded();
  }

  @Test
  void itOnlyReadsAndOnlyUnderItsOwnNames() throws IOException {
    for (String host : List.of("127.0.0.1:80", "LOCALHOST", "[::1]:8082", "roof.example:8082")) {
      assertThat(ask("GET /arrays", host)).startsWith("HTTP/1.1 200");
    }
    for (String host :
        Arrays.asList(
            "other.example", "localhost.other.example", "127.0.0.1.other.example:1", "", null)) {
      assertThat(ask("GET /arrays", host)).startsWith("HTTP/1.1 403").doesNotContain("a1");
    }
    assertThat(ask("POST /", "localhost")).startsWith("HTTP/1.1 405");
    assertThat(ask("GET /../pom.xml", "localhost")).startsWith("HTTP/1.1 404");
    assertThat(ask("GET /array?id=none", "localhost")).startsWith("HTTP/1.1 404");
  }
}
