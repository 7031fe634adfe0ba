package io.locsme.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** NumPy's .npy, versions 1 to 3, and .npz. */
final class NumpyReader {
  private static final int LONGEST_HEADER = 1 << 16;
  private static final int MOST_DIMENSIONS = 64;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)([cfiu])(\\d{1,2})['\"]");
  private static final Pattern SHAPE =
      Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\sL,]*)\\)");
  private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*True");

  /** The type is null for anything but plain numbers. */
  private record Header(@Nullable SampleType type, long[] shape, boolean fortran, int bytes) {}

  private NumpyReader() {}

  private static Header header(InputStream in) throws IOException {
    byte[] start = in.readNBytes(8);
    if (start.length < 8
        || !new String(start, StandardCharsets.ISO_8859_1).startsWith("\u0093NUMPY")) {
      throw new BadInputException(
          "it is not a NumPy file; write it with numpy.save, or read raw samples with --datatype");
    }
    if (start[6] < 1 || start[6] > 3) {
      throw new BadInputException(
          "NumPy format version " + start[6] + " is unknown; save it as version 1 to 3");
    }
    int lengthBytes = start[6] == 1 ? 2 : 4;
    int length =
        ByteBuffer.wrap(Arrays.copyOf(in.readNBytes(lengthBytes), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    if (length < 0 || length > LONGEST_HEADER) {
      throw new BadInputException(
          "its header claims to be "
              + Integer.toUnsignedString(length)
              + " bytes long; the file is damaged");
    }
    String text = new String(in.readNBytes(length), UTF_8);
    Matcher shape = SHAPE.matcher(text);
    if (!shape.find()) {
      throw new BadInputException("its header has no shape; the file is damaged");
    }
    long[] sizes =
        Arrays.stream(shape.group(1).split("\\D+"))
            .filter(size -> !size.isEmpty())
            .mapToLong(size -> (long) Double.parseDouble(size))
            .toArray();
    if (sizes.length > MOST_DIMENSIONS) {
      throw new BadInputException(
          "its header has " + sizes.length + " dimensions; the file is damaged");
    }
    return new Header(type(text), sizes, FORTRAN.matcher(text).find(), 8 + lengthBytes + length);
  }

  private static @Nullable SampleType type(String header) {
    Matcher type = TYPE.matcher(header);
    if (!type.find() || !(type.group(2) + type.group(3)).matches("c8|c16|f4|f8|[iu][1248]")) {
      return null;
    }
    boolean complex = type.group(2).equals("c");
    return new SampleType(
        complex,
        complex ? 'f' : type.group(2).charAt(0),
        Integer.parseInt(type.group(3)) / (complex ? 2 : 1),
        type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
  }

  static Capture open(Path file, ReadOptions options) throws IOException {
    Header header;
    try (InputStream in = Files.newInputStream(file)) {
      header = header(in);
    }
    SampleType type = header.type();
    if (type == null) {
      throw new BadInputException(
          "its dtype is not complex64, complex128, float32, float64 or an integer; convert it with"
              + " astype");
    }
    long present = Files.size(file) - header.bytes();
    double claimed = type.sampleBytes() * StoredArray.size(header.shape());
    List<String> warnings = new ArrayList<>();
    boolean hopeless = claimed > (StoredArray.rank(header.shape()) > 2 ? 1.0 : 2.0) * present;
    Region region =
        hopeless
            ? null
            : new StoredArray(file, header.bytes(), type, header.shape(), header.fortran(), false)
                .region(options, warnings);
    if (region == null || (claimed > present && region.byChannel())) {
      throw new BadInputException(
          "its header claims "
              + StoredArray.text(header.shape())
              + " values, but only "
              + present
              + " bytes follow; the file is cut off or damaged");
    }
    if (claimed > present) {
      long whole = present / ((long) region.channels() * type.sampleBytes());
      warnings.add(
          "the file is cut off after "
              + whole
              + " of "
              + region.length()
              + " snapshots; the rest was dropped");
      region = new Region(file, header.bytes(), type, region.channels(), whole, false);
    }
    if (claimed < present) {
      warnings.add(
          (long) (present - claimed)
              + " bytes follow the array that its header describes, and were not read; if more was"
              + " appended, save it all as one array");
    }
    return new Capture(region, Metadata.of("NumPy " + type, 0), warnings);
  }

  static Capture openArchive(Path file, ReadOptions options) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      Map<String, long[]> shapes = new LinkedHashMap<>();
      for (ZipEntry entry : zip.stream().filter(e -> e.getName().endsWith(".npy")).toList()) {
        Header header;
        try (InputStream in = zip.getInputStream(entry)) {
          header = header(in);
        }
        if (header.type() != null) {
          shapes.put(entry.getName().substring(0, entry.getName().length() - 4), header.shape());
        }
      }
      List<String> warnings = new ArrayList<>();
      ZipEntry chosen = zip.getEntry(Variables.choose(file, shapes, options, warnings) + ".npy");
      Path unpacked = options.temporaryFile();
      if (chosen.getSize() > Files.getFileStore(unpacked).getUsableSpace()) {
        throw new BadInputException(
            "it claims to unpack to "
                + chosen.getSize()
                + " bytes, more than the temporary folder holds; set TMPDIR to a larger one");
      }
      Files.copy(zip.getInputStream(chosen), unpacked, StandardCopyOption.REPLACE_EXISTING);
      return open(unpacked, options).warning(warnings);
    }
  }
}
