package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a beam as SigMF, or as WAV for sound whose rate that can hold. It keeps no file open, and
 * is whole after each flush.
 */
public final class BeamFile {
  /** For a rate that the schema of SigMF 1.2.0 does not allow, as one under 1 Hz. */
  static final String SLOW_RATE = "locsme:sample_rate";

  /** Sound is slow under this rate: a sample matters, and so does its time. */
  public static final double SLOW = 1000;

  private static final int WAV_HEADER = 94;

  /** The most samples of silence that stand for a gap in sound. */
  public static final int LONGEST_SILENCE = 1 << 22;

  private static final long LONGEST_LEAD = 1 << 28;

  private final Path base;
  private final int size;
  private final boolean wav;
  private final Duration jitter;
  private final double sampleRateHz;
  private final ObjectNode meta = new ObjectMapper().createObjectNode();
  private final ArrayNode segments;
  private final List<ByteBuffer> pending = new ArrayList<>();
  private boolean started;
  private boolean metaChanged;
  private long written;

  /** The silent samples at the start. They are a hole in the file, which takes no disk. */
  private long lead;

  private long next;
  private double frequencyHz;
  private @Nullable Instant segmentTime;
  private long segmentIndex;

  /**
   * {@code base} is the path without an extension. A rate of 0 is unknown. Times may be off by the
   * jitter.
   */
  public BeamFile(
      Path base, boolean sound, double sampleRateHz, Duration jitter, String description) {
    this.base = base;
    size = sound ? Float.BYTES : 2 * Float.BYTES;
    wav = sound && fitsWav(sampleRateHz);
    this.jitter = jitter;
    this.sampleRateHz = sampleRateHz;
    ObjectNode global =
        meta.putObject("global")
            .put("core:datatype", sound ? "rf32_le" : "cf32_le")
            .put("core:version", "1.2.0")
            .put("core:recorder", "locsme")
            .put("core:description", description);
    if (sampleRateHz >= 1 && sampleRateHz <= 1e12) {
      global.put("core:sample_rate", sampleRateHz);
    } else if (sampleRateHz > 0) {
      global
          .put(SLOW_RATE, sampleRateHz)
          .putArray("core:extensions")
          .addObject()
          .put("name", "locsme")
          .put("version", "1.0.0")
          .put("optional", true);
    }
    segments = meta.putArray("captures");
    meta.putArray("annotations");
  }

  /** A WAV holds only a whole rate, which is near enough to any other from 1 kHz on. */
  public static boolean fitsWav(double rateHz) {
    return rateHz == Math.rint(rateHz) || rateHz >= SLOW;
  }

  /** The files of a WAV, or of SigMF. */
  public static List<Path> paths(Path base, boolean wav) {
    return (wav ? Stream.of(".wav") : Stream.of(".sigmf-data", ".sigmf-meta"))
        .map(extension -> Path.of(base + extension))
        .toList();
  }

  /**
   * Adds little-endian floats, whose index counts the beam's own samples. Repeats are dropped. A
   * gap, a retune or a jump in time starts a SigMF segment. In a WAV a gap is silence.
   */
  public void add(long index, ByteBuffer samples, @Nullable Instant time, double frequency) {

    long end = index + samples.remaining() / size;
    if (end <= next) {
      return;
    }
    if (wav && index > next && written > 0) {
      int silence = (int) Math.min(index - next, LONGEST_SILENCE);
      pending.add(ByteBuffer.allocate(size * silence));
      written += silence;
    } else if (!wav
        && (segments.isEmpty()
            || hasJumped(index, time)
            || index > next
            || frequency != frequencyHz)) {
      ObjectNode segment =
          segments
              .addObject()
              .put("core:sample_start", written)
              .put("core:global_index", Math.max(index, next));
      if (frequency > 0 && frequency <= 1e12) {
        segment.put("core:frequency", frequency);
      }
      if (time != null) {
        segment.put("core:datetime", time.toString());
      }
      frequencyHz = frequency;
      segmentTime = time;
      segmentIndex = index;
      metaChanged = true;
    }
    ByteBuffer fresh = samples.slice().position((int) Math.max(0, next - index) * size);
    written += fresh.remaining() / size;
    pending.add(fresh);
    next = end;
  }

  /**
   * Makes a WAV that has no samples yet start with its stream, so that it is silent up to this
   * index. It starts with its own first sample if that would take over 1 GiB.
   */
  public void startWithStream(long index) {
    if (wav && written == 0 && index <= LONGEST_LEAD) {
      written = index;
      lead = index;
      next = index;
    }
  }

  /** Whether samples at this rate, which is 0 if unknown, belong in this file. */
  public boolean suits(double rateHz) {
    return rateHz == sampleRateHz || rateHz == 0 || sampleRateHz == 0;
  }

  public int segments() {
    return segments.size();
  }

  private boolean hasJumped(long index, @Nullable Instant time) {
    if (time == null || segmentTime == null || sampleRateHz == 0) {
      return time != null && jitter.isZero();
    }
    Duration since = Duration.between(segmentTime, time);
    double passed = since.toSeconds() + since.toNanosPart() / 1e9;
    return Math.abs(passed - (index - segmentIndex) / sampleRateHz)
        > jitter.toNanos() / 1e9 + Math.max(1 / sampleRateHz, 2e-9);
  }

  public void flush() throws IOException {
    List<Path> paths = paths(base, wav);
    try (FileChannel out =
        FileChannel.open(paths.get(0), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (!started) {
        out.truncate(0);
      }
      out.position(Math.max(out.size(), wav ? WAV_HEADER + size * lead : 0));
      for (ByteBuffer buffer : pending) {
        while (buffer.hasRemaining()) {
          out.write(buffer);
        }
      }
      if (wav) {
        out.write(wavHeader(), 0);
      }
    }
    if (!wav && (metaChanged || !started)) {
      Files.writeString(paths.get(1), meta.toPrettyString() + "\n");
    }
    pending.clear();
    started = true;
    metaChanged = false;
  }

  /** Mono, 32-bit float. A JUNK chunk keeps room for the 64-bit sizes that RF64 needs past 4 GB. */
  private ByteBuffer wavHeader() {
    long data = 4 * written;
    long total = data + WAV_HEADER - 8;
    boolean large = total > 0xFFFFFFFFL;
    int rate = (int) Math.round(sampleRateHz);
    ByteBuffer header = ByteBuffer.allocate(WAV_HEADER).order(ByteOrder.LITTLE_ENDIAN);
    header
        .put((large ? "RF64" : "RIFF").getBytes(UTF_8))
        .putInt(large ? -1 : (int) total)
        .put("WAVE".getBytes(UTF_8));
    header
        .put((large ? "ds64" : "JUNK").getBytes(UTF_8))
        .putInt(28)
        .putLong(total)
        .putLong(data)
        .putLong(written)
        .putInt(0);
    header
        .put("fmt ".getBytes(UTF_8))
        .putInt(18)
        .putShort((short) 3)
        .putShort((short) 1)
        .putInt(rate)
        .putInt(4 * rate)
        .putShort((short) 4)
        .putShort((short) 32)
        .putShort((short) 0);
    header.put("fact".getBytes(UTF_8)).putInt(4).putInt(large ? -1 : (int) written);
    return header.put("data".getBytes(UTF_8)).putInt(large ? -1 : (int) data).flip();
  }
}
