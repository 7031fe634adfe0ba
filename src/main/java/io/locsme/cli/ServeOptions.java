package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.watch.Board;
import io.locsme.watch.WatchServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the live page is served. */
final class ServeOptions {
  private static final int USUAL_PORT = 8082;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "Of the live page. Default: 8082, or a free one if that is taken, as with 0.")
  @Nullable Integer port;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "Default: ${DEFAULT-VALUE}. The page asks for no password.")
  String bind = "127.0.0.1";

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A host name under which the page may be asked for.")
  List<String> hosts = new ArrayList<>();

  /** Serves a new board until the process ends, and says where. */
  Board serve(Consumer<String> told) throws IOException {
    Board board = new Board(Clock.systemUTC());
    serve(board, told);
    return board;
  }

  void serve(Board board, Consumer<String> told) throws IOException {
    if (port != null && (port < 0 || port > 65_535)) {
      throw new BadInputException("--port must be from 0 to 65535");
    }
    List<String> names = Stream.concat(hosts.stream(), Stream.of(bind)).toList();
    told.accept("Watch at " + listen(board, port == null ? USUAL_PORT : port, names).url());
  }

  private WatchServer listen(Board board, int tried, List<String> names) throws IOException {
    try {
      return new WatchServer(board, new InetSocketAddress(bind, tried), names);
    } catch (SocketException e) {
      if (port == null && tried != 0) {
        return listen(board, 0, names);
      }
      throw new BadInputException(
          "cannot listen on "
              + bind
              + ":"
              + tried
              + " ("
              + e.getMessage()
              + "); choose another --port or --bind",
          e);
    }
  }
}
