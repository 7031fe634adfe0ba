package io.locsme.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.locsme.page.Page;
import io.locsme.wire.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a board, and changes nothing. */
public final class WatchServer implements AutoCloseable {
  private static final int THREADS = 8;
  private static final String JSON = "application/json";
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String POLICY =
      "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; connect-src"
          + " 'self'; img-src data:; frame-ancestors 'none'";
  private static final Pattern HOST = Pattern.compile("(\\[[^]]*]|[^:]*)(:\\d+)?");
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1]");
  private static final Pattern NUMERIC =
      Pattern.compile("\\d{1,3}(\\.\\d{1,3}){3}|\\[[\\p{XDigit}:.]+]");

  static {
    // The JDK's server has no limits of its own, so stalled clients could take all its threads.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "60");
    System.getProperties().putIfAbsent("sun.net.httpserver.nodelay", "true");
  }

  private record Reply(int code, String type, byte[] body) {
    static Reply text(int code, String type, String text) {
      return new Reply(code, type, text.getBytes(UTF_8));
    }
  }

  private final Board board;
  private final List<String> hosts;
  private final String page;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);

  /** Starts to serve. Requests may name it by these host names, besides its address. */
  public WatchServer(Board board, InetSocketAddress address, List<String> hosts)
      throws IOException {
    this.board = board;
    this.hosts = hosts.stream().map(host -> host.toLowerCase(Locale.ROOT)).toList();
    page = Page.live();
    server = HttpServer.create(address, 0);
    server.createContext("/", this::handle);
    server.setExecutor(threads);
    server.start();
  }

  public String url() {
    InetAddress bound = server.getAddress().getAddress();
    String host = bound.isAnyLocalAddress() ? "127.0.0.1" : bound.getHostAddress();
    return "http://"
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + server.getAddress().getPort()
        + "/";
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = reply(exchange);
      Map.of(
              "Content-Type", reply.type(),
              "Content-Security-Policy", POLICY,
              "X-Content-Type-Options", "nosniff",
              "Cache-Control", "no-store",
              "Allow", "GET, HEAD")
          .forEach(exchange.getResponseHeaders()::set);
      boolean bare = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.code(), bare ? -1 : reply.body().length);
      if (!bare) {
        exchange.getResponseBody().write(reply.body());
      }
    }
  }

  private Reply reply(HttpExchange exchange) {
    if (!isOwn(exchange.getRequestHeaders().getOrDefault("Host", List.of()))) {
      return Reply.text(403, TEXT, "This host name is not allowed; name it with --allow-host.\n");
    }
    if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
      return Reply.text(405, TEXT, "This server only reads.\n");
    }
    URI uri = exchange.getRequestURI();
    return switch (String.valueOf(uri.getPath())) {
      case "/" -> Reply.text(200, "text/html; charset=utf-8", page);
      case "/metrics" -> Reply.text(200, Metrics.TYPE, Metrics.of(board));
      case "/arrays" -> new Reply(200, JSON, Json.bytes(board.listing(query(uri))));
      case "/array" -> {
        ObjectNode detail = board.detail(parameter(uri, "id"), parameter(uri, "beam"));
        yield detail == null
            ? Reply.text(404, TEXT, "No such array or beam.\n")
            : new Reply(200, JSON, Json.bytes(detail));
      }
      default -> Reply.text(404, TEXT, "There are only / and /metrics.\n");
    };
  }

  /**
   * Any site can point a name of its own at this machine, and then read from it. An address is
   * safe.
   */
  private boolean isOwn(List<String> header) {
    Matcher parts =
        HOST.matcher(header.size() == 1 ? header.get(0).strip().toLowerCase(Locale.ROOT) : "");
    if (!parts.matches()) {
      return false;
    }
    InetAddress bound = server.getAddress().getAddress();
    String host = parts.group(1);
    return LOOPBACK.matcher(host).matches()
        || hosts.contains(host)
        || (!bound.isLoopbackAddress() && NUMERIC.matcher(host).matches());
  }

  private static Query query(URI uri) {
    String page = parameter(uri, "page");
    return new Query(
        parameter(uri, "filter"),
        parameter(uri, "sort"),
        page.matches("\\d{1,6}") ? Integer.parseInt(page) : 0);
  }

  private static String parameter(URI uri, String name) {
    return Arrays.stream(Objects.requireNonNullElse(uri.getRawQuery(), "").split("&", -1))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8))
        .findFirst()
        .orElse("");
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
