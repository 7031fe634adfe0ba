package io.locsme.live;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.capture.SeedRecord;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Gets record after record from a server of SeedLink 3, in its multi-station mode. After a broken
 * connection it asks each station for the packet after the last one that came. One thread reads,
 * and any may close it.
 */
final class SeedLinkClient implements Closeable {
  private static final int PORT = 18_000;
  private static final int CONNECT_MILLIS = 10_000;

  /**
   * The slowest channels fill a record in about this time. A longer silence is a dead connection.
   */
  private static final int SILENCE_MILLIS = 600_000;

  private static final int FIRST_RETRY_MILLIS = 250;
  private static final int LONGEST_RETRY_MILLIS = 30_000;
  private static final int RECORD = 512;
  private static final int LONGEST_LINE = 1024;
  private static final int SEQUENCE_MASK = 0xFFFFFF;

  private final InetSocketAddress address;
  private final Consumer<String> notes;

  /** For each station, as {@code NETWORK.STATION}, the selectors of its channels. */
  private final Map<String, List<String>> selectors = new LinkedHashMap<>();

  private final Map<String, Integer> sequences = new HashMap<>();
  private final Set<String> refused = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Socket socket;
  private volatile boolean closed;
  private volatile boolean streaming;
  private @Nullable DataInputStream in;
  private boolean served;
  private int retryMillis;

  /** For the channels with these codes. */
  SeedLinkClient(InetSocketAddress address, List<String> codes, Consumer<String> notes) {
    this.address = address;
    this.notes = notes;
    for (String code : codes) {
      String[] parts = code.split("\\.", -1);
      if (!code.matches("\\w{1,2}\\.\\w{1,5}\\.(\\w{2})?\\.\\w{3}")) {
        throw new BadInputException(
            UserText.shortened(code, 60)
                + " is no code that SeedLink 3 can ask for; leave it out with --select");
      }
      selectors
          .computeIfAbsent(station(code), none -> new ArrayList<>())
          .add(parts[2] + parts[3] + ".D");
    }
  }

  private static String station(String code) {
    return code.replaceFirst("^([^.]*\\.[^.]*).*", "$1");
  }

  /** Whether the server has said that it has no such station. */
  boolean lacks(String code) {
    return refused.contains(station(code));
  }

  /** Whether the connection stands, so that a channel which is silent is not just cut off. */
  boolean isStreaming() {
    return streaming;
  }

  /** The next record, which may be damaged. Null once the server has said that it has sent all. */
  byte @Nullable [] next() throws InterruptedException {
    while (!closed) {
      try {
        return packet(in == null ? connect() : in);
      } catch (IOException e) {
        disconnect();
        if (retryMillis == 0 && !closed) {
          notes.accept(
              (served ? "the connection broke (" : "no connection (")
                  + Objects.requireNonNullElse(e.getMessage(), "closed by the server")
                  + "). Still trying");
        }
        retryMillis = Math.min(LONGEST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * retryMillis));
        Thread.sleep(closed ? 0 : retryMillis);
      }
    }
    return null;
  }

  private DataInputStream connect() throws IOException {
    Socket open = new Socket();
    socket = open;
    open.connect(
        new InetSocketAddress(
            address.getHostString(), address.getPort() > 0 ? address.getPort() : PORT),
        CONNECT_MILLIS);
    open.setSoTimeout(CONNECT_MILLIS);
    open.setKeepAlive(true);
    DataInputStream replies = new DataInputStream(new BufferedInputStream(open.getInputStream()));
    send(open, "HELLO");
    if (!line(replies).toLowerCase(Locale.ROOT).startsWith("seedlink")) {
      throw refusal("what answers is no SeedLink server; check the port, which is usually " + PORT);
    }
    line(replies); // who runs it
    for (Map.Entry<String, List<String>> station : selectors.entrySet()) {
      if (subscribe(open, replies, station.getKey(), station.getValue())) {
        refused.remove(station.getKey());
      } else if (refused.add(station.getKey())) {
        notes.accept(
            "the server does not offer "
                + station.getKey()
                + ", so the others go on without it; check --select and --stations");
      }
    }
    if (refused.size() == selectors.size()) {
      throw refusal("the server offers none of these stations; check --select and --stations");
    }
    send(open, "END");
    open.setSoTimeout(SILENCE_MILLIS);
    streaming = true;
    in = replies;
    return replies;
  }

  /** A server that has served before may only be starting again. */
  private IOException refusal(String reason) {
    if (!served) {
      throw new BadInputException(reason);
    }
    return new IOException(reason);
  }

  private boolean subscribe(
      Socket open, DataInputStream replies, String station, List<String> channels)
      throws IOException {
    String[] names = station.split("\\.");
    if (!agrees(open, replies, "STATION " + names[1] + " " + names[0])) {
      return false;
    }
    for (String selector : channels) {
      agrees(open, replies, "SELECT " + selector); // if it refuses, it sends more than is needed
    }
    Integer last = sequences.get(station);
    return agrees(
        open,
        replies,
        last == null ? "DATA" : String.format("DATA %06X", (last + 1) & SEQUENCE_MASK));
  }

  private static boolean agrees(Socket open, DataInputStream replies, String command)
      throws IOException {
    send(open, command);
    return line(replies).startsWith("OK");
  }

  private static void send(Socket open, String command) throws IOException {
    open.getOutputStream().write((command + "\r\n").getBytes(US_ASCII));
  }

  private static String line(DataInputStream replies) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = replies.readUnsignedByte();
        next != '\n' && line.length() < LONGEST_LINE;
        next = replies.readUnsignedByte()) {
      line.append((char) next);
    }
    return line.toString().strip();
  }

  /** A packet is "SL", six hexadecimal digits of its station's sequence, and a record. */
  private byte @Nullable [] packet(DataInputStream stream) throws IOException {
    while (true) {
      String header = new String(bytes(stream, new byte[0], 3), US_ASCII);
      if (header.equals("END")) {
        return null;
      }
      header += new String(bytes(stream, new byte[0], 5), US_ASCII);
      if (!header.matches("SL(\\p{XDigit}{6}|INFO..)")) {
        throw new IOException("what came is no SeedLink packet");
      }
      byte[] head = bytes(stream, new byte[0], SeedRecord.HEAD);
      int length = SeedRecord.length(ByteBuffer.wrap(head));
      // The protocol has only records of 512 bytes, but some servers pass on others.
      byte[] record =
          bytes(stream, head, length >= SeedRecord.HEAD && length <= 8 * RECORD ? length : RECORD);
      if (retryMillis > 0) {
        notes.accept("records are coming");
      }
      retryMillis = 0;
      served = true;
      if (!header.startsWith("SLINFO") && length == record.length) {
        String station = station(SeedRecord.code(record));
        if (selectors.containsKey(station)) {
          sequences.put(station, Integer.parseInt(header.substring(2), 16));
        }
        return record;
      }
    }
  }

  private static byte[] bytes(DataInputStream stream, byte[] start, int length) throws IOException {
    byte[] all = Arrays.copyOf(start, length);
    stream.readFully(all, start.length, length - start.length);
    return all;
  }

  private void disconnect() {
    streaming = false;
    in = null;
    IOUtils.closeQuietly(socket);
  }

  @Override
  public void close() {
    closed = true;
    IOUtils.closeQuietly(socket);
  }
}
