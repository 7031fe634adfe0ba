package io.locsme.capture;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format by its name and its first bytes, and hands it to its reader. */
final class Formats {
  private static final int HEAD = 1 << 13;
  private static final String SEED_NAMES = "mseed[23]?|miniseed|msd|seed|ms3";
  private static final List<String> COMPRESSED_SOUND =
      List.of("flac", "mp3", "aac", "ac3", "wma", "m4a", "ogg", "opus");

  /** Lines of text, with a word or a decimal number in them. Samples are never that. */
  private static final Pattern TEXT =
      Pattern.compile(
          "(?=[ -~\t\r\n]{16})(?=[ -~\t\r\n]*?([A-Za-z]{4}|\\d\\.\\d\\d))[ -~\t\r\n]*\n");

  /** How files that have a header of their own begin. */
  private enum Header {
    WAV("WAV", WavFormat.SIGNATURE),
    NUMPY("NumPy", "\\x93NUMPY"),
    MAT("MAT", "MATLAB"),
    HDF5("HDF5", "\\x89HDF"),
    KRAKEN("a KrakenSDR's frame", "\\x5A\\xB9\\xF7\\x2B"),
    MINISEED("miniSEED", SeedRecord.SIGNATURE),
    SOUND(
        "a sound format",
        "fLaC|OggS|ID3[\\x02-\\x04]|....ftyp|FORM....AIF|caff\\x00|\\.snd|wvpk"
            + "|MAC .\\x0F|NIST_1A|riff\\x2E\\x91|\\x1A\\x45\\xDF\\xA3"),
    PACKED(
        "an archive",
        "PK\\x03\\x04|\\x1F\\x8B\\x08|\\xFD7zXZ|\\x28\\xB5\\x2F\\xFD|BZh\\d1AY|.{257}ustar"),
    FOREIGN(
        "a recorder's own format",
        "TDSm|BLUE(IEEE|EEEI)|\\xD4\\xC3\\xB2\\xA1|.{0,200}rx_(rate|time)");

    private final String title;
    private final Pattern start;

    Header(String title, String start) {
      this.title = title;
      this.start = Pattern.compile(start, Pattern.DOTALL);
    }

    static @Nullable Header of(String head) {
      return Arrays.stream(values())
          .filter(header -> header.start.matcher(head).lookingAt())
          .findFirst()
          .orElse(null);
    }
  }

  private interface Opener {
    Capture open(Path file, ReadOptions options) throws IOException;

    /** For a file that holds a matrix, one of whose channels may be an axis of time. */
    static Opener ofMatrix(Opener plain) {
      return (file, options) -> Labels.withoutRuler(plain.open(file, options), options);
    }
  }

  /**
   * The formats that describe their own samples. A file has the first one whose header or extension
   * it has.
   */
  @SuppressWarnings("ImmutableEnumChecker") // the readers hold nothing
  private enum Format {
    KRAKEN(Header.KRAKEN, "iqf", (file, options) -> KrakenReader.open(List.of(file))),
    NPY(Header.NUMPY, "npy", Opener.ofMatrix(NumpyReader::open)),
    NPZ(null, "npz", Opener.ofMatrix(NumpyReader::openArchive)),
    MAT(
        Header.MAT,
        "mat",
        Opener.ofMatrix(
            (file, options) ->
                head(file).startsWith("MATLAB 7")
                    ? Mat73Reader.open(file, options)
                    : Mat5Reader.open(file, options))),
    WAV(Header.WAV, "wav", (file, options) -> WavReader.open(file)),
    HDF5(Header.HDF5, "h5|hdf5|hdf", Opener.ofMatrix(Hdf5Reader::open)),
    CSV(
        null,
        "csv|tsv|txt",
        (file, options) ->
            Labels.withoutHeading(Opener.ofMatrix(CsvReader::open).open(file, options))),
    MINISEED(
        Header.MINISEED,
        SEED_NAMES,
        (file, options) -> MiniseedReader.open(List.of(file), options)),
    SAC(null, "sac", (file, options) -> SacReader.open(file));

    private final @Nullable Header header;
    private final Pattern extensions;
    private final Opener reader;

    Format(@Nullable Header header, String extensions, Opener reader) {
      this.header = header;
      this.extensions = Pattern.compile(extensions);
      this.reader = reader;
    }
  }

  private Formats() {}

  static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.lastIndexOf('.') <= 0
        ? ""
        : name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }

  static Capture open(Path file, ReadOptions options) throws IOException {
    String extension = Files.exists(file) ? extension(file) : "sigmf-meta";
    boolean sigmf =
        extension.startsWith("sigmf") || file.toString().matches("(?is).*\\.sigmf\\.(gz|zip)");
    if (sigmf && options.datatype() == null) {
      return SigmfReader.open(file, options);
    }
    if (sigmf && !extension.equals("sigmf-data")) {
      throw new BadInputException("SigMF names its own datatype; leave out --datatype");
    }
    String head = head(file);
    Header header = Header.of(head);
    if (header == Header.SOUND) {
      throw unreadSound(file, "its sound format is not read");
    }
    if (options.datatype() == null && !RawReader.knows(extension)) {
      return byFormat(file, extension, header, options);
    }
    refuseHeader(file, header, head, options);
    return RawReader.open(file, options);
  }

  private static Capture byFormat(
      Path file, String extension, @Nullable Header header, ReadOptions options)
      throws IOException {
    for (Format format : Format.values()) {
      if ((header != null && header == format.header)
          || format.extensions.matcher(extension).matches()) {
        return format.reader.open(file, options);
      }
    }
    if (SacReader.recognises(file)) { // its header has no signature
      return SacReader.open(file);
    }
    if (COMPRESSED_SOUND.contains(extension)) {
      throw unreadSound(file, "its sound format is not read");
    }
    throw new BadInputException(
        header == Header.PACKED
            ? "it is packed; unpack it first"
            : "the format is unknown; locsme reads SigMF, npy, npz, mat, HDF5, wav, SAC, miniSEED,"
                + " iqf and csv, and raw samples given --datatype (such as cf32, ci16 or cu8)");
  }

  /** A data centre names its day files as it likes, so the first bytes count too. */
  static boolean isMiniseed(Path file) {
    try {
      return Files.isRegularFile(file)
          && (extension(file).matches(SEED_NAMES)
              || (Header.of(head(file)) == Header.MINISEED && !RawReader.knows(extension(file))));
    } catch (IOException e) {
      return false; // opening it tells why
    }
  }

  private static String head(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(HEAD), StandardCharsets.ISO_8859_1);
    }
  }

  /** A header that is taken for samples also shifts the channels against one another. */
  private static void refuseHeader(
      Path file, @Nullable Header header, String head, ReadOptions options) throws IOException {
    String remedy =
        options.datatype() != null ? "leave out --datatype" : "give it its own extension";
    if (header != null || SacReader.recognises(file)) {
      throw new BadInputException(
          "it is not raw samples, but has the header of "
              + (header == null ? "SAC" : header.title)
              + "; "
              + (header == Header.FOREIGN
                  ? "export the bare samples"
                  : header == Header.PACKED && !extension(file).equals("npz")
                      ? "unpack it first"
                      : remedy + ", and add --iq-pairs if its channels are I and Q in turn"));
    }
    Matcher text = TEXT.matcher(head);
    if (text.lookingAt()) {
      throw new BadInputException(
          head.chars().allMatch(c -> c >= '\t' && c < 0x7F)
              ? "it is text, not raw samples; name it .csv, and " + remedy
              : "it starts with "
                  + text.end()
                  + " bytes of text, which are no samples; if they are the whole header, cut it off"
                  + " with: tail -c +"
                  + (text.end() + 1)
                  + " "
                  + quoted(file)
                  + " > "
                  + quoted(file.resolveSibling("bare-" + file.getFileName())));
    }
  }

  /** Floats lose nothing of 24 bits, and RF64 takes what outgrows 4 GB. */
  static BadInputException unreadSound(Path file, String cause) {
    String name = Capture.stem(file) + (extension(file).equals("wav") ? "-pcm.wav" : ".wav");
    return new BadInputException(
        cause
            + "; convert it with: ffmpeg -i "
            + quoted(file)
            + " -c:a pcm_f32le -rf64 auto "
            + quoted(file.resolveSibling(name)));
  }

  /** As a shell word that no program takes for an option or a protocol. */
  private static String quoted(Path file) {
    String name = file.toString();
    String safe = !file.isAbsolute() && name.matches("(?s)-.*|.*:.*") ? "./" + name : name;
    return safe.matches("[\\w./+-]+") ? safe : "'" + safe.replace("'", "'\\''") + "'";
  }
}
