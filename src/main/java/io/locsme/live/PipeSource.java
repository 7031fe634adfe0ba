package io.locsme.live;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.capture.SampleType;
import io.locsme.capture.Unsigned24;
import io.locsme.capture.WavFormat;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Interleaved samples from a pipe, passed on as soon as they are there. */
final class PipeSource implements LiveSource {
  private static final int BUFFER_BYTES = 1 << 18;

  private final InputStream in;
  private final Consumer<String> notes;
  private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
  private final @Nullable TypeCheck check;
  private @Nullable WavFormat format;
  private boolean started;
  private boolean mayLackSigns = true;
  private @Nullable Unsigned24 unsigned;

  /** Until the place where a WAV's header says that its samples end; negative past it. */
  private long left = -1;

  private PipeSource(InputStream in, @Nullable WavFormat raw, Consumer<String> notes) {
    this.in = new BufferedInputStream(in);
    this.notes = notes;
    format = raw;
    check = raw == null ? null : new TypeCheck(raw.type());
  }

  static PipeSource ofWav(InputStream in, Consumer<String> notes) {
    return new PipeSource(in, null, notes);
  }

  static PipeSource ofRaw(InputStream in, SampleType type, int channels, Consumer<String> notes) {
    return new PipeSource(in, new WavFormat(type, channels, 0), notes);
  }

  private void start() throws IOException {
    started = true;
    if (format != null && WavHeader.starts(peek(WavHeader.START))) {
      throw new BadInputException(
          "it is not raw samples, but has the header of WAV; leave out --datatype");
    }
    WavHeader header = format == null ? WavHeader.read(in) : null;
    if (header != null) {
      format = header.format();
      left = header.claimed();
      if (format.channels() > ArraySpec.MAX_CHANNELS) {
        throw new BadInputException(
            "it has "
                + format.channels()
                + " channels, and the limit is "
                + ArraySpec.MAX_CHANNELS
                + "; send fewer");
      }
    }
  }

  private byte[] peek(int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }

  @Override
  public @Nullable Batch next() throws IOException {
    if (!started) {
      start();
    }
    if (format == null) {
      return null;
    }
    int snapshotBytes = format.channels() * format.type().sampleBytes();
    while (buffer.position() < snapshotBytes) {
      if (!fill()) {
        if (buffer.position() > 0) {
          notes.accept(
              "the last snapshot is cut off, and was dropped; if it should be whole, check the"
                  + " channel count and datatype");
        }
        return null;
      }
    }
    ByteBuffer whole = buffer.slice(0, buffer.position() - buffer.position() % snapshotBytes);
    if (check != null) {
      check.add(whole);
    }
    float[] samples = withSigns(format.type().decode(whole));
    buffer.flip().position(whole.limit()).compact();
    return new Batch(
        samples, format.channels(), format.type().complex(), format.sampleRateHz(), 0, 0, null);
  }

  private float[] withSigns(float[] samples) {
    mayLackSigns &= Unsigned24.isPossible(samples);
    if (unsigned == null && mayLackSigns) {
      unsigned = Unsigned24.of(samples);
      if (unsigned != null) {
        notes.accept(Unsigned24.NOTE);
      }
    }
    return unsigned == null ? samples : unsigned.mend(samples);
  }

  /** Reads what is there. The header's size counts only if a file's closing chunks follow. */
  private boolean fill() throws IOException {
    if (left == 0) {
      String after = new String(peek(5), StandardCharsets.ISO_8859_1).replaceFirst("^\0", "");
      if (after.isEmpty()
          || (after.length() >= 4 && WavFormat.isClosingChunk(after.substring(0, 4)))) {
        in.transferTo(OutputStream.nullOutputStream());
        return false;
      }
      left = -1;
    }
    int room = (int) (left > 0 ? Math.min(left, buffer.remaining()) : buffer.remaining());
    int count = in.read(buffer.array(), buffer.position(), room);
    if (count > 0) {
      buffer.position(buffer.position() + count);
      left -= left > 0 ? count : 0;
    }
    return count >= 0;
  }
}
