package io.locsme.live;

import io.locsme.capture.KrakenFrame;
import io.locsme.capture.SampleType;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;

/** One connection's talk with one of the two servers that a KrakenSDR may run. */
interface KrakenProtocol {
  /** A frame, and its samples at the start of the payload, channel after channel. */
  record Download(KrakenFrame frame, SampleType type, byte[] payload) {
    /** Reads a frame's samples, into this buffer if it is large enough. */
    static Download of(KrakenFrame frame, SampleType type, DataInputStream in, byte[] buffer)
        throws IOException {
      int bytes = frame.payloadBytes();
      byte[] payload = buffer.length < bytes ? new byte[bytes] : buffer;
      in.readFully(payload, 0, bytes);
      return new Download(frame, type, payload);
    }
  }

  /** The next whole frame, usable or not. */
  Download next(DataInputStream in, OutputStream out, byte[] buffer) throws IOException;

  /** Takes leave, while no frame is on its way. */
  default void hangUp(OutputStream out) throws IOException {}
}
