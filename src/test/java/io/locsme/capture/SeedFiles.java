package io.locsme.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import edu.iris.dmc.seedcodec.Steim1;
import edu.iris.dmc.seedcodec.Steim2;
import edu.iris.dmc.seedcodec.SteimException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/** Writes miniSEED 2 and 3 and StationXML, from the FDSN's specifications. */
public final class SeedFiles {
  public static final Instant START = Instant.parse("2024-02-29T23:50:00.123400Z");
  public static final int RATE = 20;

  /** The samples of a record. Any encoding holds them in 512 bytes. */
  public static final int SAMPLES = 50;

  public static final int INT_16 = 1;
  public static final int INT_32 = 3;
  public static final int FLOAT_32 = 4;
  public static final int FLOAT_64 = 5;
  public static final int STEIM_1 = 10;
  public static final int STEIM_2 = 11;

  /** How records are written. Steim is big-endian here. */
  public record Form(int version, int encoding, ByteOrder order, int rate) {
    public static final Form USUAL = new Form(2, STEIM_2, ByteOrder.BIG_ENDIAN, RATE);
  }

  private SeedFiles() {}

  /** The records of one channel. */
  public static List<byte[]> records(String code, Instant start, int[] samples, Form form) {
    List<byte[]> records = new ArrayList<>();
    for (int at = 0; at < samples.length; at += SAMPLES) {
      ZonedDateTime time = Trace.after(start, at, form.rate).atZone(ZoneOffset.UTC);
      int[] part = Arrays.copyOfRange(samples, at, Math.min(samples.length, at + SAMPLES));
      String[] names = code.split("\\.", -1);
      records.add(
          form.version == 2
              ? version2(names, time, part, form)
              : version3(names, time, part, form));
    }
    return records;
  }

  private static byte[] version2(String[] names, ZonedDateTime time, int[] samples, Form form) {
    ByteBuffer record = ByteBuffer.allocate(512).order(form.order);
    record.put(
        "000001D %-5s%-2s%-3s%-2s"
            .formatted(names[1], names[2], names[3], names[0])
            .getBytes(US_ASCII));
    putTime(record, time).put((byte) 0).putShort((short) (time.getNano() / 100_000));
    record.putShort((short) samples.length).putShort((short) form.rate).putShort((short) 1);
    record.put(new byte[] {0, 0, 0, 1}).putInt(0).putShort((short) 64).putShort((short) 48);
    record
        .putShort((short) 1000)
        .putShort((short) 0)
        .put(
            new byte[] {
              (byte) form.encoding, (byte) (form.order == ByteOrder.BIG_ENDIAN ? 1 : 0), 9
            });
    return record.position(64).put(encoded(samples, form)).array();
  }

  private static byte[] version3(String[] names, ZonedDateTime time, int[] samples, Form form) {
    byte[] id =
        "FDSN:%s_%s_%s_%s"
            .formatted(names[0], names[1], names[2], String.join("_", names[3].split("")))
            .getBytes(US_ASCII);
    byte[] data = encoded(samples, form);
    ByteBuffer record =
        ByteBuffer.allocate(42 + id.length + data.length).order(ByteOrder.LITTLE_ENDIAN);
    putTime(record.put(new byte[] {'M', 'S', 3, 0}).putInt(time.getNano()), time)
        .put((byte) form.encoding);
    record
        .putDouble(form.rate)
        .putInt(samples.length)
        .putInt(0)
        .put((byte) 1)
        .put((byte) id.length)
        .putShort((short) 2)
        .putInt(data.length);
    record.put(id).put("{}".getBytes(US_ASCII)).put(data);
    CRC32C crc = new CRC32C();
    crc.update(record.array());
    return record.putInt(28, (int) crc.getValue()).array();
  }

  private static ByteBuffer putTime(ByteBuffer record, ZonedDateTime time) {
    return record
        .putShort((short) time.getYear())
        .putShort((short) time.getDayOfYear())
        .put((byte) time.getHour())
        .put((byte) time.getMinute())
        .put((byte) time.getSecond());
  }

  private static byte[] encoded(int[] samples, Form form) {
    ByteBuffer data = ByteBuffer.allocate(448).order(form.order);
    try {
      switch (form.encoding) {
        case STEIM_1 -> data.put(Steim1.encode(samples, 7).getEncodedData());
        case STEIM_2 -> data.put(Steim2.encode(samples, 7).getEncodedData());
        case INT_16 -> Arrays.stream(samples).forEach(value -> data.putShort((short) value));
        case INT_32 -> Arrays.stream(samples).forEach(data::putInt);
        case FLOAT_32 -> Arrays.stream(samples).forEach(data::putFloat);
        default -> Arrays.stream(samples).forEach(data::putDouble);
      }
    } catch (IOException | SteimException e) {
      throw new AssertionError(e);
    }
    return data.array();
  }

  public static byte[] file(List<byte[]> records) {
    return Fixtures.joined(records.toArray(byte[][]::new));
  }

  /** A channel's epoch, at so many meters east and north of 10° N, 20° E. */
  public static String channel(
      String code, double[] meters, double sensitivity, double dip, String dates) {
    String[] names = code.split("\\.", -1);
    return """
    <Network code="%s"><Station code="%s"><Latitude>0</Latitude><Longitude>0</Longitude>
      <Channel locationCode="%s" code="%s" %s>
        <Latitude>%s</Latitude><Longitude>%s</Longitude><Elevation>5</Elevation>
        <Azimuth>0</Azimuth><Dip>%s</Dip><SampleRate>20</SampleRate>
        <Response><InstrumentSensitivity><Value>%s</Value><InputUnits><Name>Pa</Name></InputUnits>
        </InstrumentSensitivity></Response>
      </Channel>
    </Station></Network>
    """
        .formatted(
            names[0],
            names[1],
            names[2],
            names[3],
            dates,
            10 + meters[1] / 110_607.8,
            20 + meters[0] / 109_639.4,
            dip,
            sensitivity);
  }

  public static String stations(List<String> channels) {
    return "<?xml version='1.0' encoding='UTF-8'?>\n"
        + "<FDSNStationXML xmlns='http://www.fdsn.org/xml/station/1'>\n"
        + String.join("", channels)
        + "</FDSNStationXML>\n";
  }

  /** How to read them, with temporary files in this folder. */
  public static ReadOptions options(Path folder, StationOptions stations) {
    return new ReadOptions(() -> folder, null, null, null, 0, null, false, stations);
  }
}
