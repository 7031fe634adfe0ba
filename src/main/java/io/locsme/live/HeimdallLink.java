package io.locsme.live;

import io.locsme.array.BadInputException;
import io.locsme.capture.KrakenFrame;
import io.locsme.live.KrakenProtocol.Download;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gets frame after frame from either of a KrakenSDR's servers, and connects again when it must. One
 * thread reads, and any may close it.
 */
final class HeimdallLink implements Closeable {
  private static final int CONNECT_MILLIS = 5000;
  private static final int SILENCE_MILLIS = 15_000;
  private static final int RETRY_MILLIS = 250;

  /** The newer server speaks within this time, and the older one waits to be asked. */
  private static final int GREETING_MILLIS = 500;

  /** A frame that is on its way is awaited for this long, and for twice its own length. */
  private static final int PENDING_MILLIS = 1000;

  private record Talk(KrakenProtocol protocol, DataInputStream in) {}

  private final String host;
  private final double rateHz;
  private final Consumer<String> notes;
  private final Lock reading = new ReentrantLock();

  /** They are tried in turn, until one has served. */
  private List<Integer> ports;

  private int attempts;
  private volatile @Nullable Socket socket;
  private volatile long frameMillis = PENDING_MILLIS / 2;
  private volatile boolean closed;
  private @Nullable Talk talk;
  private boolean newer;
  private boolean served;
  private boolean failing;

  /** The port is 0 for those of both servers. The rate is the array file's, or 0. */
  HeimdallLink(InetSocketAddress address, double rateHz, Consumer<String> notes) {
    host = address.getHostString();
    ports =
        address.getPort() > 0
            ? List.of(address.getPort())
            : List.of(HeimdallV1.PORT, HeimdallV2.PORT);
    this.rateHz = rateHz;
    this.notes = notes;
  }

  /** The next whole frame, into this buffer if it is large enough. */
  Download next(byte[] buffer) throws IOException, InterruptedException {
    while (true) {
      reading.lockInterruptibly();
      try {
        if (closed) {
          throw new InterruptedException();
        }
        return download(buffer);
      } catch (IOException | BadInputException e) {
        talk = null;
        disconnect();
        if (e instanceof BadInputException refusal && !served && ports.size() == 1) {
          throw refusal;
        }
        noteFailure(e);
      } finally {
        reading.unlock();
      }
      Thread.sleep(RETRY_MILLIS);
    }
  }

  private void noteFailure(Exception cause) {
    if (++attempts >= ports.size() && !failing && !closed) {
      failing = true;
      String reason = Objects.requireNonNullElse(cause.getMessage(), "closed by the server");
      notes.accept(
          served
              ? "the connection broke (" + reason + "). Still trying"
              : "no frame came ("
                  + reason
                  + "); Heimdall needs out_data_iface_type = eth, and serves one client on port"
                  + " 5000, while the newer suite uses port 8091. Still trying");
    }
  }

  private Download download(byte[] buffer) throws IOException {
    int port = ports.get(Math.floorMod(attempts, ports.size()));
    Socket open = socket;
    if (open == null || talk == null) {
      open = new Socket();
      socket = open;
      open.setTcpNoDelay(true);
      open.connect(new InetSocketAddress(host, port), CONNECT_MILLIS);
      talk = greet(open);
    }
    Download download = talk.protocol.next(talk.in, open.getOutputStream(), buffer);
    KrakenFrame frame = download.frame();
    if (frame.usable() && frame.sampleRateHz() > 0) {
      frameMillis = (long) Math.min(SILENCE_MILLIS, 1e3 * frame.length() / frame.sampleRateHz());
    }
    if (failing) {
      notes.accept("frames are coming");
    }
    ports = List.of(port);
    served = true;
    failing = false;
    return download;
  }

  /** The server's first four bytes tell which one it is. */
  private Talk greet(Socket open) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(open.getInputStream()));
    boolean asks = served ? !newer : open.getPort() != HeimdallV2.PORT;
    if (asks && !served && open.getPort() != HeimdallV1.PORT) {
      open.setSoTimeout(GREETING_MILLIS);
      asks = !speaks(in);
    }
    open.setSoTimeout(SILENCE_MILLIS);
    if (asks) {
      HeimdallV1.start(open.getOutputStream());
    }
    in.mark(Integer.BYTES);
    newer = in.readInt() == HeimdallV2.MAGIC;
    in.reset();
    if (newer && rateHz == 0 && !served) {
      notes.accept(
          "it does not send its rate, so 2.4 MS/s is assumed; if that is wrong, give"
              + " sample_rate_hz in the array file");
    }
    return new Talk(
        newer
            ? new HeimdallV2(rateHz > 0 ? rateHz : HeimdallV2.USUAL_RATE_HZ, notes)
            : new HeimdallV1(notes),
        in);
  }

  private static boolean speaks(DataInputStream in) throws IOException {
    in.mark(1);
    try {
      in.readByte();
      in.reset();
      return true;
    } catch (SocketTimeoutException e) {
      return false;
    }
  }

  private void disconnect() throws IOException {
    Socket open = socket;
    socket = null;
    if (open != null) {
      open.close();
    }
  }

  /** It first reads the frame that was asked for, since sending to nobody can kill the server. */
  @Override
  public void close() throws IOException {
    closed = true;
    try {
      Socket open = socket;
      if (open != null
          && open.isConnected()
          && reading.tryLock(PENDING_MILLIS + 2 * frameMillis, TimeUnit.MILLISECONDS)) {
        try {
          hangUp();
        } finally {
          reading.unlock();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      disconnect();
    }
  }

  private void hangUp() {
    Socket open = socket;
    Talk last = talk;
    talk = null;
    try {
      if (open != null && last != null) {
        last.protocol.hangUp(open.getOutputStream());
      }
    } catch (IOException e) {
      // The server has gone already.
    }
  }
}
