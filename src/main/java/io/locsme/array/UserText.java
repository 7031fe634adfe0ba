package io.locsme.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Reads text files as people's editors save them. Internal. */
public final class UserText {
  private static final int MAX_BYTES = 4 << 20;

  private UserText() {}

  /** A small file, such as an array file. */
  public static String read(Path file) {
    try (Reader reader = open(file)) {
      if (Files.size(file) > MAX_BYTES) {
        throw new BadInputException(
            file + " is over 4 MB, too large for a settings file; is it the right file?");
      }
      StringWriter text = new StringWriter();
      reader.transferTo(text);
      return text.toString();
    } catch (NoSuchFileException e) {
      throw new BadInputException(file + " does not exist; check the path", e);
    } catch (IOException e) {
      throw new BadInputException(file + " cannot be read: " + e.getMessage(), e);
    }
  }

  /** UTF-8 or UTF-16, with or without a byte-order mark. Only ASCII has meaning in our files. */
  public static BufferedReader open(Path file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file));
    in.mark(3);
    byte[] head = Arrays.copyOf(in.readNBytes(3), 3);
    in.reset();
    Charset charset = UTF_8;
    if ((head[0] == -1 && head[1] == -2) || (head[0] != 0 && head[1] == 0 && head[2] != 0)) {
      charset = StandardCharsets.UTF_16LE;
    } else if ((head[0] == -2 && head[1] == -1) || (head[0] == 0 && head[1] != 0)) {
      charset = StandardCharsets.UTF_16BE;
    }
    BufferedReader reader = new BufferedReader(new InputStreamReader(in, charset));
    reader.mark(1);
    if (reader.read() != 0xFEFF) {
      reader.reset();
    }
    return reader;
  }

  /** Undoes what word processors do to spaces, quotes and minus signs. */
  public static String plain(String text) {
    return text.replaceAll("[\\u00A0\\u202F\\u2009]", " ")
        .replaceAll("[\\uFEFF\\u200B\\x1A]", "")
        .replaceAll("[\\u201C\\u201D]", "\"")
        .replaceAll("[\\u2018\\u2019]", "'")
        .replaceAll("[\\u2212\\u2013]", "-");
  }

  /** A frequency as an array file takes it, such as 433.92 MHz. */
  public static String hertz(double value) {
    double size = Math.abs(value);
    int thousands = size >= 1e9 ? 3 : size >= 1e6 ? 2 : size >= 1e5 ? 1 : 0;
    return rounded(value / Math.pow(1000, thousands), 10)
        + List.of(" Hz", " kHz", " MHz", " GHz").get(thousands);
  }

  /** With so many significant digits, and no zeros after the point. */
  public static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal number = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    return Math.abs(number.scale()) < 12 ? number.toPlainString() : number.toString();
  }

  /** User text cut to a length that fits in a message. */
  public static String shortened(String text, int length) {
    return text.length() <= length
        ? text
        : text.substring(0, text.offsetByCodePoints(0, text.codePointCount(0, length - 1) - 1))
            + "…";
  }
}
