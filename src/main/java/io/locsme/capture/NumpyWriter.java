package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;

/** Writes snapshots × sensors of complex64 as a .npy file. */
public final class NumpyWriter {
  private static final int HEADER_BYTES = 128;
  private static final int STEP = 4096;

  private NumpyWriter() {}

  /** {@code next} gives the next so many snapshots. */
  public static void write(Path file, long snapshots, int sensors, IntFunction<float[]> next)
      throws IOException {
    String header =
        "{'descr': '<c8', 'fortran_order': False, 'shape': (" + snapshots + ", " + sensors + "), }";
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(new byte[] {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - 10, 0});
      out.write((header + " ".repeat(HEADER_BYTES - 11 - header.length()) + "\n").getBytes(UTF_8));
      for (long done = 0; done < snapshots; done += STEP) {
        float[] samples = next.apply((int) Math.min(STEP, snapshots - done));
        ByteBuffer bytes = ByteBuffer.allocate(4 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(samples);
        out.write(bytes.array());
      }
    }
  }
}
