package io.locsme.capture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes binary SAC at 100 samples a second, whose reference time is 2020-02-01T03:04:05.600Z. */
public record SacFile(ByteOrder order, double latitude, double longitude, double begin) {
  public static final int UNDEFINED = -12345;

  public Path write(Path file, float[] samples) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(632 + 4 * samples.length).order(order);
    for (int word = 0; word < 70; word++) {
      bytes.putFloat(UNDEFINED);
    }
    for (int value : new int[] {2020, 32, 3, 4, 5, 600, 6, 0, 0, samples.length}) {
      bytes.putInt(value);
    }
    bytes.putFloat(0, 0.01f).putFloat(20, (float) begin).putInt(340, 1).putInt(420, 1);
    bytes.putFloat(124, (float) latitude).putFloat(128, (float) longitude);
    bytes.position(632).asFloatBuffer().put(samples);
    return Files.write(file, bytes.array());
  }
}
