package io.locsme.capture;

import static io.locsme.capture.Fixtures.all;
import static io.locsme.capture.Fixtures.encode;
import static io.locsme.capture.Fixtures.joined;
import static io.locsme.capture.Fixtures.noise;
import static io.locsme.capture.Fixtures.npy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;

/** Only samples are read as samples. */
class OnlySamplesTest {
  private static final int LENGTH = 120;
  private static final float[] SAMPLES = noise(3 * LENGTH, 1);

  @TempDir Path folder;
  private Fixtures files;

  @BeforeEach
  void start() {
    files = new Fixtures(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "RIFFabcdWAVE, --iq-pairs",
    "'\u0093NUMPY', leave out --datatype",
    "MATLAB 5.0, leave out --datatype",
    "'\u0089HDF', leave out --datatype",
    "fLaC, ffmpeg -i",
    "'Z\u00b9\u00f7+', leave out --datatype",
    "TDSm, bare samples",
    "'recorder 2, rate=48000\nend\n', tail -c +28"
  })
  void aHeaderIsNotTakenForRawSamples(String header, String remedy) throws IOException {
    Path file = files.write("a.bin", joined(header.getBytes(ISO_8859_1), new byte[600]));
    assertThatThrownBy(() -> files.open(file, null, "ci16")).hasMessageContaining(remedy);
  }

  private static String table(IntFunction<String> label, boolean inRows) {
    return IntStream.range(0, inRows ? 3 : LENGTH)
        .mapToObj(
            row ->
                IntStream.range(0, inRows ? LENGTH : 3)
                    .mapToObj(at -> "" + SAMPLES[inRows ? 3 * at + row : 3 * row + at])
                    .collect(Collectors.joining(",", label.apply(row), "\n")))
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0,1,2",
        "1,2,3",
        "1.0,2.0,3.0",
        "-0.05,0,0.05",
        "-113,36,76",
        "4,1,7",
        "a,b,c\n0.3,0.2,0.1",
        "1,2,3\n100.5,220.5,170"
      })
  void aHeadingOfNumbersIsSkipped(String heading) throws IOException {
    Capture capture = files.open(files.write("a.csv", heading + "\n" + table(row -> "", false)));
    assertThat(all(capture)).isEqualTo(SAMPLES);
    assertThat(capture.warnings()).isNotEmpty().allMatch(warning -> warning.contains("heading"));
  }

  @Test
  void soAreLabelsBeforeRowsAndAnAxisOfTime() throws IOException {
    String counting =
        IntStream.rangeClosed(1, LENGTH)
            .mapToObj(t -> "" + t / 8e3)
            .collect(Collectors.joining(","));
    for (String text :
        List.of(
            table(row -> (row + 1) + ",", true),
            counting + "\n" + table(row -> "", true),
            "time,1,2,3\n" + table(row -> "%.4f,".formatted(row / 44_100.0 + row / 1e3), false),
            table(row -> (1.7e9 + row / 100.0) + ",", false),
            ",0,1,2\n" + table(row -> "row " + row + ",", false))) {
      assertThat(all(files.open(files.write("a.csv", text)))).isEqualTo(SAMPLES);
    }
  }

  @Test
  void channelsThatTheUserHasNumberedKeepTheirNumbers() throws IOException {
    Path file = files.write("a.csv", table(row -> row + ",", false));
    Capture skipping = files.open(file, "channels: [1, 2, 3]", null, false);
    assertThat(skipping.channels()).isEqualTo(4);
    assertThat(skipping.warnings()).isEmpty();
    assertThat(files.open(file, "channels: [0, 1, 2]", null, false).warnings())
        .singleElement()
        .asString()
        .contains("channel 0 rises evenly");
  }

  @Test
  void plainSamplesLoseNothing() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int channels = 2 + random.nextInt(5);
      double size = Math.pow(10, random.nextDouble(0, 3));
      double pace = random.nextDouble(0.05, 1);
      String format = random.nextBoolean() ? "%.0f" : "%.3f";
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < LENGTH * channels; i++) {
        double wave = Math.sin(pace * (i / channels) + 0.3 * (i % channels));
        text.append(format.formatted(size * (wave + pace * pace * random.nextGaussian())));
        text.append(i % channels == channels - 1 ? "\n" : ",");
      }
      if (!text.toString().matches("(?s)(0,1|1,2)\\n.*")) { // that is how columns are numbered
        assertThat(files.open(files.write("a.csv", text.toString()), null, null, false).warnings())
            .as("trial %d", trial)
            .isEmpty();
      }
    }
  }

  private static Matrix matrix(int rows, int columns) {
    Matrix matrix = Mat5.newMatrix(rows, columns);
    IntStream.range(0, rows * columns)
        .forEach(i -> matrix.setDouble(i, SAMPLES[i % SAMPLES.length]));
    return matrix;
  }

  private Path mat(MatFile content) throws IOException {
    Mat5.writeToFile(content.addArray("pos", matrix(3, 2)), folder.resolve("a.mat").toFile());
    return folder.resolve("a.mat");
  }

  @Test
  void samplesAreFoundInStructsAndCells() throws IOException {
    Path file =
        mat(
            Mat5.newMatFile()
                .addArray(
                    "rec",
                    Mat5.newStruct()
                        .set("in", Mat5.newStruct().set("x", matrix(3, LENGTH)))
                        .set("fs", Mat5.newScalar(1))));
    assertThat(all(files.open(file))).isEqualTo(SAMPLES);
    assertThat(all(files.open(file, "rec.in.x", null))).isEqualTo(SAMPLES);
    mat(
        Mat5.newMatFile()
            .addArray("takes", Mat5.newCell(1, 2).set(0, matrix(3, 99)).set(1, matrix(3, LENGTH))));
    files.assertRefuses(file, "takes{2} (3 × 120), takes{1} (3 × 99)");
    assertThat(all(files.open(file, "takes{2}", null))).isEqualTo(SAMPLES);
    // Written by h5py, with a struct that holds itself.
    Path hdf = Path.of("src/test/resources/struct-v73.mat");
    files.assertReads(hdf);
    assertThat(files.open(hdf, "rec.x", null).metadata().format()).endsWith("rec.x");
  }

  @Test
  void aSmallMatrixNeverStandsInForSamplesThatDoNotSuit() throws IOException {
    assertThat(files.open(mat(Mat5.newMatFile().addArray("x", matrix(5, 500)))).channels())
        .isEqualTo(5);
    assertThat(files.open(mat(Mat5.newMatFile().addArray("x", matrix(1, 500)))).length())
        .isEqualTo(500);
    Path file =
        mat(Mat5.newMatFile().addArray("x", matrix(5, 5000)).addArray("scan", matrix(3, 181)));
    assertThat(files.open(file).warnings())
        .singleElement()
        .asString()
        .contains("scan was read", "x (5 × 5000)");
    String text =
        new Random(1)
            .ints(200_000, 'a', 'z')
            .mapToObj(Character::toString)
            .collect(Collectors.joining());
    files.assertRefuses(mat(Mat5.newMatFile().addArray("other", Mat5.newString(text))), "not read");
  }

  @ParameterizedTest
  @CsvSource({"false, '4, 30, 3'", "true, '3, 30, 4'", "false, '1, 4, 30, 3'"})
  void blocksFollowEachOtherInTheOrderThatMakesThemSmooth(boolean fortran, String shape)
      throws IOException {
    float[] wave = new float[3 * LENGTH];
    IntStream.range(0, wave.length).forEach(i -> wave[i] = (float) Math.sin(i / 3 * 0.11 + i % 3));
    assertThat(
            all(
                files.open(
                    files.write("a.npy", npy(1, "<f4", fortran, shape, encode(wave, "rf32"))))))
        .isEqualTo(wave);
  }

  @Test
  void theSensorAxisComesFromTheGeometryOrTheUser() throws IOException {
    float[] stored = new float[SAMPLES.length];
    IntStream.range(0, stored.length)
        .forEach(i -> stored[i] = SAMPLES[i / 120 * 120 + i % 40 * 3 + i / 40 % 3]);
    Path file = files.write("a.npy", npy(1, "<f4", false, "3, 3, 40", encode(stored, "rf32")));
    files.assertRefuses(file, "--sensors-in rows, columns or pages");
    Capture capture = files.open(file, null, 1, false);
    assertThat(all(capture)).isEqualTo(SAMPLES);
    assertThat(capture.warnings()).singleElement().asString().contains("3 blocks of 40");
  }

  @Test
  void inPhaseAndQuadratureComeInPairs() throws IOException {
    for (String shape : List.of("60, 6", "60, 3, 2")) {
      Path file = files.write("a.npy", npy(1, "<f4", false, shape, encode(SAMPLES, "rf32")));
      Capture capture = files.open(file, "", null, true);
      assertThat(List.of(capture.complex(), capture.channels())).containsExactly(true, 3);
      assertThat(all(capture)).isEqualTo(SAMPLES);
    }
    files.assertRefuses(folder.resolve("a.npy"), "--iq-pairs");
    Path odd = files.write("b.npy", npy(1, "<f4", false, "120, 3", encode(SAMPLES, "rf32")));
    assertThatThrownBy(() -> files.open(odd, "", null, true)).hasMessageContaining("there are 3");
  }

  @ParameterizedTest
  @CsvSource({
    "m1.wav m10.wav m2.wav, m1.wav m2.wav m10.wav",
    "m10.wav m1.wav m2.wav, m1.wav m2.wav m10.wav",
    "10/a.7.wav 8/a.7.wav 9/a.7.wav, 8/a.7.wav 9/a.7.wav 10/a.7.wav",
    "m10.wav m2.wav m1.wav, m10.wav m2.wav m1.wav",
    "a10.wav a9.wav b1.wav, a10.wav a9.wav b1.wav"
  })
  void onlyTheShellsOrderIsMended(String given, String expected) {
    assertThat(FileOrder.mended(Arrays.asList(given.split(" ")), Path::of))
        .isEqualTo(Stream.of(expected.split(" ")).toList());
  }
}
