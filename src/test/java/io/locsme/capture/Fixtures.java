package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/** Writes one small recording in many formats. Sample c of snapshot t is (10t + c) − (t + 2c)j. */
public final class Fixtures {
  static final int LENGTH = 5;
  static final int CHANNELS = 3;
  static final ArraySpec ARRAY =
      ArraySpec.parse(
          "{geometry: {line: {sensors: 3, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: [0,"
              + " 9]}}");

  private final Path folder;

  Fixtures(Path folder) {
    this.folder = folder;
  }

  /** Snapshot after snapshot, or channel after channel. */
  static float[] values(boolean byChannel) {
    float[] values = new float[2 * LENGTH * CHANNELS];
    for (int t = 0; t < LENGTH; t++) {
      for (int c = 0; c < CHANNELS; c++) {
        int at = 2 * (byChannel ? c * LENGTH + t : t * CHANNELS + c);
        values[at] = 10 * t + c;
        values[at + 1] = -t - 2 * c;
      }
    }
    return values;
  }

  /** As a SigMF datatype, such as ci16_be. Unsigned values are offset by half their range. */
  public static byte[] encode(float[] values, String datatype) {
    int bits = Integer.parseInt(datatype.replaceAll("\\D", ""));
    ByteBuffer bytes =
        ByteBuffer.allocate(values.length * bits / 8)
            .order(datatype.endsWith("_be") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (float value : values) {
      long word =
          datatype.charAt(1) != 'f'
              ? (long) value + (datatype.charAt(1) == 'u' ? 1L << (bits - 1) : 0)
              : bits == 32 ? Float.floatToIntBits(value) : Double.doubleToLongBits(value);
      for (int b = 0; b < bits / 8; b++) {
        bytes.put(
            (byte) (word >> (8 * (bytes.order() == ByteOrder.BIG_ENDIAN ? bits / 8 - 1 - b : b))));
      }
    }
    return bytes.array();
  }

  public static byte[] npy(int version, String type, boolean fortran, String shape, byte[] data) {
    byte[] header =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n"
            .formatted(type, fortran ? "True" : "False", shape)
            .getBytes(UTF_8);
    ByteBuffer bytes =
        ByteBuffer.allocate((version == 1 ? 10 : 12) + header.length + data.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes
        .put(new byte[] {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', (byte) version, 0})
        .putShort((short) header.length)
        .put(new byte[version == 1 ? 0 : 2]);
    return bytes.put(header).put(data).array();
  }

  Path write(String name, byte[] bytes) throws IOException {
    return Files.write(folder.resolve(name), bytes);
  }

  Path write(String name, String text) throws IOException {
    return write(name, text.getBytes(UTF_8));
  }

  Capture open(Path file) {
    return open(file, null, null);
  }

  Capture open(Path file, String variable, String datatype) {
    return Capture.open(
        file, new ReadOptions(() -> folder, ARRAY, variable, datatype, 0, null, false));
  }

  Capture open(Path file, String array, Integer sensorAxis, boolean iqPairs) {
    ArraySpec spec = array == null ? null : array.isEmpty() ? ARRAY : array(array);
    return Capture.open(
        file, new ReadOptions(() -> folder, spec, null, null, 0, sensorAxis, iqPairs));
  }

  /** {@link #ARRAY} with more keys. */
  static ArraySpec array(String more) {
    return ArraySpec.parse(ARRAY.text().replaceFirst("}$", ", " + more + "}"));
  }

  public static float[] noise(int count, long seed) {
    Random random = new Random(seed);
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  /** Of three channels of 16 bits, up to the first sample. */
  public static byte[] wavHeader(long claimed) {
    ByteBuffer header = ByteBuffer.allocate(44).order(ByteOrder.LITTLE_ENDIAN);
    header.put("RIFF".getBytes(UTF_8)).putInt((int) claimed + 36).put("WAVEfmt ".getBytes(UTF_8));
    header.putInt(16).putShort((short) 1).putShort((short) 3).putInt(8000).putInt(48_000);
    header.putShort((short) 6).putShort((short) 16).put("data".getBytes(UTF_8));
    return header.putInt((int) claimed).array();
  }

  public static byte[] joined(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  static float[] all(Capture capture) {
    return capture.read(0, (int) capture.length());
  }

  void assertReads(Path file) {
    Capture capture = open(file);
    assertThat(all(capture)).containsExactly(values(false), within(0f));
    assertThat(capture.read(2, 1))
        .containsExactly(Arrays.copyOfRange(values(false), 12, 18), within(0f));
  }

  void assertRefuses(Path file, String reason) {
    assertThatThrownBy(() -> open(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(file.toString(), reason);
  }
}
