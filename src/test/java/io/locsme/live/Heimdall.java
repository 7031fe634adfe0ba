package io.locsme.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;

/** A server that speaks as a KrakenSDR's firmware does, and plays a script of frames. */
public final class Heimdall implements AutoCloseable {
  public static final int CHANNELS = 5;
  public static final int RATE = 100_000;
  public static final long START_MILLIS = 1_800_000_000_000L;

  /** In a script: the connection breaks in the midst of the next frame, which is lost. */
  public static final byte[] BREAK = {};

  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final Iterator<byte[]> script;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final Semaphore heard = new Semaphore(0);
  private final Semaphore released = new Semaphore(0);
  private volatile int held;

  public Heimdall(List<byte[]> frames) throws IOException {
    script = frames.iterator();
    Thread thread = new Thread(this::serve, "heimdall");
    thread.setDaemon(true);
    thread.start();
  }

  public String url() {
    return "kraken://127.0.0.1:" + listener.getLocalPort();
  }

  public List<String> requests() {
    return requests;
  }

  /** The answer to the request with this number, from 1, waits for {@link #release}. */
  void holdFrame(int request) {
    held = request;
  }

  void release() {
    released.release();
  }

  void awaitRequests(int count) throws InterruptedException {
    heard.acquire(count);
    heard.release(count);
  }

  /** A frame of data, from snapshots. */
  public static byte[] frame(int number, long frequencyHz, float[] snapshots) {
    int length = snapshots.length / (2 * CHANNELS);
    ByteBuffer frame =
        ByteBuffer.allocate(1024 + 4 * snapshots.length).order(ByteOrder.LITTLE_ENDIAN);
    frame.putInt(0, 0x2BF7B95A).put(8, "kraken5".getBytes(UTF_8)).putInt(28, CHANNELS);
    frame.putLong(40, frequencyHz).putLong(48, 2_400_000).putLong(56, RATE).putInt(64, length);
    frame
        .putLong(72, START_MILLIS + (number + 1L) * length * 1000 / RATE)
        .putInt(80, 4 * number)
        .putInt(84, number);
    frame
        .putInt(96, 3)
        .putInt(100, 32)
        .putInt(236, 1)
        .putInt(240, 1)
        .putInt(244, 6)
        .putInt(1020, 7);
    for (int i = 0; i < snapshots.length; i++) {
      int channel = i / 2 % CHANNELS;
      frame.putFloat(
          1024 + 8 * (channel * length + i / (2 * CHANNELS)) + 4 * (i % 2), snapshots[i]);
    }
    return frame.array();
  }

  /** The same with one field of the header changed. */
  public static byte[] with(byte[] frame, int offset, int value) {
    return ByteBuffer.wrap(frame.clone())
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(offset, value)
        .array();
  }

  /**
   * Five equal parts of these snapshots, with all that a real session has between them: unaligned
   * data, a dummy, calibration, a frame that is dropped, and one that a broken connection takes.
   */
  public static List<byte[]> session(float[] samples) {
    int part = samples.length / 5;
    IntFunction<float[]> data = k -> Arrays.copyOfRange(samples, k * part, (k + 1) * part);
    float[] loud = new float[part];
    Arrays.fill(loud, 1e6f);
    long hertz = 433_920_000;
    return List.of(
        with(frame(0, hertz, new float[0]), 4, 1),
        with(frame(1, hertz, loud), 236, 0),
        with(frame(2, hertz, loud), 240, 0),
        frame(3, hertz, data.apply(0)),
        frame(4, hertz, data.apply(1)),
        with(frame(5, hertz, loud), 4, 3),
        with(frame(6, hertz, loud), 248, 1),
        frame(7, hertz, data.apply(2)),
        frame(9, hertz, data.apply(3)),
        BREAK,
        frame(10, hertz, loud),
        frame(11, hertz, data.apply(4)));
  }

  /** As the recorder leaves them: a file for each frame that came, with zeros after it. */
  public static List<Path> record(List<byte[]> session, Path folder) throws IOException {
    List<Path> files = new ArrayList<>();
    for (int k = 0; k < session.size(); k++) {
      byte[] frame = session.get(k);
      if (frame == BREAK) {
        k++;
      } else {
        files.add(
            Files.write(
                folder.resolve("take_" + k + ".iqf"),
                Arrays.copyOf(frame, frame.length + 262_144)));
      }
    }
    return files;
  }

  private void serve() {
    while (!listener.isClosed()) {
      try (Socket client = listener.accept()) {
        talk(client);
      } catch (IOException e) {
        requests.add("hung up");
      }
    }
  }

  /** Each word must arrive alone, in one read. */
  private void talk(Socket client) throws IOException {
    byte[] word = new byte[1024];
    for (String expected = "streaming"; ; expected = "IQDownload") {
      requests.add(new String(word, 0, Math.max(0, client.getInputStream().read(word)), UTF_8));
      heard.release();
      if (!requests.get(requests.size() - 1).equals(expected)) {
        return;
      }
      if (requests.size() == held) {
        released.acquireUninterruptibly();
      }
      byte[] frame = script.hasNext() ? script.next() : null;
      if (frame == BREAK) {
        client.getOutputStream().write(script.next(), 0, 2000);
        return;
      }
      client.getOutputStream().write(frame == null ? new byte[0] : frame);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
