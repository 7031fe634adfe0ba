package io.locsme.live;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.locsme.capture.SeedRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Scanner;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * A server of SeedLink 3 in its multi-station mode, on loopback, from the protocol's description.
 * It numbers each station's records in the order given. src/test/scripts/stations.py proves it with
 * ObsPy's client.
 */
public final class SeedLinkServer implements AutoCloseable {
  /** Just before the sequence numbers wrap. */
  private static final int FIRST = 0xFFFFF0;

  /** Every command that it has had. */
  public final List<String> commands = new CopyOnWriteArrayList<>();

  public final AtomicInteger sent = new AtomicInteger();
  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final List<byte[]> records;
  private final int breakAfter;
  private final boolean ends;

  /** What a client has asked of one station. */
  private static final class Request {
    final List<String> selectors = new ArrayList<>();
    int skipped;
    int number;
  }

  /**
   * Each connection is cut within a packet, after so many. Once all are sent it says END if it
   * {@code ends}, and otherwise stays silent.
   */
  public SeedLinkServer(List<byte[]> records, int breakAfter, boolean ends) throws IOException {
    this.records = records;
    this.breakAfter = breakAfter;
    this.ends = ends;
    Thread thread = new Thread(this::serve);
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Serves a file of records of 512 bytes, and prints the port. The second argument is when to
   * break.
   */
  public static void main(String[] arguments) throws IOException {
    byte[] file = Files.readAllBytes(Path.of(arguments[0]));
    try (SeedLinkServer server =
        new SeedLinkServer(
            IntStream.range(0, file.length / 512)
                .mapToObj(i -> Arrays.copyOfRange(file, 512 * i, 512 * i + 512))
                .toList(),
            Integer.parseInt(arguments[1]),
            true)) {
      System.out.println(server.listener.getLocalPort());
      System.in.readAllBytes();
    }
  }

  public String address() {
    return "seedlink://127.0.0.1:" + listener.getLocalPort();
  }

  private void serve() {
    while (!listener.isClosed()) {
      try (Socket client = listener.accept()) {
        stream(handshake(client), client);
      } catch (IOException | NoSuchElementException e) {
        commands.add("(gone)");
      }
    }
  }

  private static String station(byte[] record) {
    return SeedRecord.code(record).replaceFirst("^([^.]*\\.[^.]*).*", "$1");
  }

  private Map<String, Request> handshake(Socket client) throws IOException {
    Scanner lines = new Scanner(client.getInputStream(), US_ASCII).useDelimiter("\r");
    Map<String, Request> requests = new HashMap<>();
    Request request = new Request();
    for (String line = lines.next().strip(); !line.equals("END"); line = lines.next().strip()) {
      commands.add(line);
      String[] words = line.split(" +");
      String reply = "OK";
      switch (words[0]) {
        case "HELLO" -> reply = "SeedLink v3.1 (2024.060) :: SLPROTO:3.1 CAP\r\nA test";
        case "STATION" -> {
          String name = words[2] + "." + words[1];
          request = requests.computeIfAbsent(name, none -> new Request());
          reply =
              records.stream().anyMatch(record -> station(record).equals(name)) ? "OK" : "ERROR";
        }
        case "SELECT" -> request.selectors.add(".*" + words[1].replace(".D", "").replace('?', '.'));
        case "DATA", "FETCH" ->
            request.skipped =
                words.length < 2
                    ? 0
                    : (Integer.parseInt(words[1].replace("0x", ""), 16) - FIRST) & 0xFFFFFF;
        default -> reply = "ERROR";
      }
      client.getOutputStream().write((reply + "\r\n").getBytes(US_ASCII));
    }
    return requests;
  }

  private void stream(Map<String, Request> requests, Socket client) throws IOException {
    OutputStream out = client.getOutputStream();
    int count = 0;
    for (byte[] record : records) {
      Request request = requests.get(station(record));
      String channel = SeedRecord.code(record).replaceFirst("^([^.]*\\.){2}", "").replace(".", "");
      if (request != null
          && request.number++ >= request.skipped
          && request.selectors.stream().anyMatch(channel::matches)) {
        out.write("SL%06X".formatted((FIRST + request.number - 1) & 0xFFFFFF).getBytes(US_ASCII));
        out.write(record, 0, count == breakAfter ? 100 : record.length);
        if (count++ == breakAfter) {
          client.shutdownOutput();
          client.getInputStream().readAllBytes();
          return;
        }
        sent.incrementAndGet();
      }
    }
    if (ends) {
      out.write("END".getBytes(US_ASCII));
    }
    client.getInputStream().readAllBytes();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
