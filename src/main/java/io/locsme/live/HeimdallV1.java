package io.locsme.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.capture.KrakenFrame;
import io.locsme.capture.SampleType;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** The Heimdall DAQ firmware's server, which sends a frame for each request. */
final class HeimdallV1 implements KrakenProtocol {
  static final int PORT = 5000;

  /** Heimdall calibrates within so many frames, if it can. */
  private static final int LONG_CALIBRATION = 100;

  private final Consumer<String> notes;
  private boolean requested = true;
  private int unusable;

  /** After {@link #start}. */
  HeimdallV1(Consumer<String> notes) {
    this.notes = notes;
  }

  /** Asks for the first frame. */
  static void start(OutputStream out) throws IOException {
    out.write("streaming".getBytes(UTF_8));
  }

  @Override
  public Download next(DataInputStream in, OutputStream out, byte[] buffer) throws IOException {
    if (!requested) {
      out.write("IQDownload".getBytes(UTF_8));
    }
    requested = false;
    byte[] header = new byte[KrakenFrame.HEADER_BYTES];
    in.readFully(header);
    KrakenFrame frame = KrakenFrame.parse(ByteBuffer.wrap(header));
    unusable = frame.usable() ? 0 : unusable + 1;
    if (unusable == LONG_CALIBRATION) {
      notes.accept(
          "its frames are not calibrated, and are left out; check Heimdall's log, and that"
              + " en_iq_cal is on");
    }
    return Download.of(frame, SampleType.CF32, in, buffer);
  }

  @Override
  public void hangUp(OutputStream out) throws IOException {
    out.write('q');
  }
}
