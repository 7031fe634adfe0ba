package io.locsme.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;
import io.locsme.capture.KrakenFrame;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks a KrakenSDR's Heimdall server for frame after frame, and connects again when it must. */
final class HeimdallLink implements Closeable {
  private static final int CONNECT_MILLIS = 5000;
  private static final int SILENCE_MILLIS = 15_000;
  private static final int RETRY_MILLIS = 250;

  /** A frame, and its samples at the start of the payload. */
  record Download(KrakenFrame frame, byte[] payload) {}

  private final InetSocketAddress address;
  private final Consumer<String> notes;
  private volatile @Nullable Socket socket;
  private boolean served;
  private boolean failing;

  HeimdallLink(InetSocketAddress address, Consumer<String> notes) {
    this.address = address;
    this.notes = notes;
  }

  /** The next whole frame, into this buffer if it is large enough. */
  Download next(byte[] buffer) throws IOException, InterruptedException {
    while (true) {
      try {
        Download download = download(buffer);
        if (failing) {
          notes.accept("frames are coming");
        }
        served = true;
        failing = false;
        return download;
      } catch (IOException | BadInputException e) {
        close();
        if (Thread.interrupted()) { // it was closed on purpose
          throw new InterruptedException();
        }
        if (e instanceof BadInputException refusal && !served) {
          throw refusal;
        }
        if (!failing) {
          notes.accept(
              (served ? "the connection broke (" : "no frame came (")
                  + Objects.requireNonNullElse(e.getMessage(), "closed by the server")
                  + (served
                      ? ")"
                      : "); Heimdall needs out_data_iface_type = eth, and serves one client")
                  + ". Still trying");
        }
        failing = true;
        Thread.sleep(RETRY_MILLIS);
      }
    }
  }

  private Download download(byte[] buffer) throws IOException {
    Socket open = socket;
    String request = open == null ? "streaming" : "IQDownload";
    if (open == null) {
      open = new Socket();
      socket = open;
      open.setSoTimeout(SILENCE_MILLIS);
      open.setTcpNoDelay(true);
      open.connect(
          new InetSocketAddress(address.getHostString(), address.getPort()), CONNECT_MILLIS);
    }
    open.getOutputStream().write(request.getBytes(UTF_8));
    DataInputStream in = new DataInputStream(open.getInputStream());
    byte[] header = new byte[KrakenFrame.HEADER_BYTES];
    in.readFully(header);
    KrakenFrame frame = KrakenFrame.parse(ByteBuffer.wrap(header));
    byte[] payload = buffer.length < frame.payloadBytes() ? new byte[frame.payloadBytes()] : buffer;
    in.readFully(payload, 0, frame.payloadBytes());
    return new Download(frame, payload);
  }

  @Override
  public void close() throws IOException {
    Socket open = socket;
    socket = null;
    if (open != null) {
      open.close();
    }
  }
}
