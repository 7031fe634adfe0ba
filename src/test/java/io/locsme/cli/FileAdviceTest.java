package io.locsme.cli;

import static io.locsme.capture.Fixtures.encode;
import static io.locsme.capture.Fixtures.joined;
import static io.locsme.capture.Fixtures.npy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.Shell;
import io.locsme.array.ArraySpec;
import io.locsme.beamform.Field;
import io.locsme.beamform.Soundscape;
import io.locsme.capture.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Provokes each refusal or warning that names a flag, a key or a command, and does what it says.
 */
class FileAdviceTest {
  private static final String LINE =
      "geometry: {line: {sensors: 4, spacing: 0.15}, unit: m}\n"
          + "sector: {azimuth: [5, 15]}\n"
          + "frequency_hz: 1 GHz\n";
  private static final String MICS =
      "geometry: {line: {sensors: 3, spacing: 0.05}, unit: m}\nsector: {azimuth: [5, 15]}\n";
  private static final int LENGTH = 1000;
  private static final float[] RADIO = radio(LINE);
  private static final float[] SOUND = sound();

  private Desk desk;

  private static float[] radio(String array) {
    ArraySpec spec = ArraySpec.parse(array);
    return Arrays.copyOf(
        new Field(spec.manifold(0), 1).source(t -> 10, t -> 30).samples(),
        2 * spec.sensors() * LENGTH);
  }

  private static float[] sound() {
    Soundscape scene = new Soundscape(Soundscape.line(3, 0.05), 8000, 1);
    return Arrays.copyOf(
        scene.add(scene.hiss(200, 3000), 3000, 10).noise(100).samples(), 3 * 12_000);
  }

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    desk = new Desk(folder);
    desk.array = LINE;
    desk.npy(RADIO, 4, true);
  }

  /** The array file's first text becomes the second to provoke it, and the third to mend it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | spacing              | spaceing                         | did you mean 'spacing'  | spacing
          true  | 0.15                 | 0,15                             | write a point           | 0.15
          true  | ', unit: m'          | ' '                              | geometry.unit is given  | ', unit: m'
          true  | 0.15                 | 150                              | it may be cm or mm      | 150 mm
          true  | 'frequency_hz: 1 GHz' | '#'                             | add frequency_hz        | 'frequency_hz: 1e9'
          true  | '[5, 15]'            | '[15, 5]'                        | as \\[low, high]        | '[5, 15]'
          true  | '[5, 15]'            | '[5, 15], bearing: [75, 85]'     | leave one out           | '[5, 15]'
          true  | '4, spacing: 0.15}, unit: m}' | '3, spacing: 0.15}, unit: m}' | pick channels with    | '3, spacing: 0.15}, unit: m}~channels: [0, 1, 2]'
          true  | '4, spacing: 0.15}, unit: m}' | '5, spacing: 0.15}, unit: m}' | lack with 'exclude'   | '5, spacing: 0.15}, unit: m}~exclude: [4]'
          true  | GHz                  | 'GHz~channels: [0, 1, 2]'        | use 'exclude'           | 'GHz~exclude: [3]'
          true  | GHz                  | 'GHz~channels: [1, 2, 3, 4]'     | count from 0            | 'GHz~channels: [0, 1, 2, 3]'
          true  | GHz                  | 'GHz~algorithm: best'            | choose from .*smi       | 'GHz~algorithm: smi~tuning: {loading: 1e5}'
          true  | GHz                  | 'GHz~band_offset_hz: [-2k, 2k]'  | add sample_rate_hz      | 'GHz~band_offset_hz: [-2k, 2k]~sample_rate_hz: 8k'
          true  | GHz | 'GHz~sample_rate_hz: 8k~band_hz: [0, 3k]' | use band_offset_hz         | 'GHz~sample_rate_hz: 8k~band_offset_hz: [0, 3k]'
          false | 8k                   | '8k~subbands: auto'              | Leave it out            | 8k
          false | 'sample_rate_hz: 8k' | '#'                              | add sample_rate_hz      | 'sample_rate_hz: 8000'
          false | 'unit: m'            | 'unit: wavelengths'              | geometry in meters      | 'unit: meters'
          false | 8k                   | '8k~band_hz: [5000, 6000]'       | lower it                | '8k~band_hz: [500, 6000]'
          false | 8k                   | '8k~algorithm: smi~frame: 8192'  | shorter frame           | '8k~algorithm: smi~frame: 256'
          false | 8k                   | '8k~status_every: 16'            | at least 2048           | '8k~status_every: 2048'
          false | 8k                   | '8k~calibration: {iq_gain_db: [0, 0, 0]}' | leave them out | 8k
          false | 8k                   | '8k~frequency_hz: 1 GHz'         | remove that key         | 8k
          """)
  void theArrayFileIsMended(boolean radio, String good, String bad, String advice, String mended)
      throws IOException {
    String array = radio ? LINE : MICS + "sample_rate_hz: 8k";
    desk.npy(radio ? RADIO : SOUND, radio ? 4 : 3, radio);
    desk.array = array.replace(good, bad.replace('~', '\n'));
    desk.advice(advice);
    desk.array = array.replace(good, mended.replace('~', '\n'));
    desk.isClean();
  }

  private void follow(String advice, String flags) throws IOException {
    desk.advice(advice);
    desk.arguments += " " + flags;
    desk.isClean();
  }

  @Test
  void flagsSayWhatAFileCannot() throws IOException {
    desk.npy(RADIO, 8, false);
    follow("add --iq-pairs", "--iq-pairs");
    float[] beam = desk.beam;
    desk.write("take.npy", npy(1, "<f4", false, "1000, 4, 2", encode(RADIO, "rf32")));
    follow("add --iq-pairs", "--iq-pairs");
    assertThat(desk.beam).isEqualTo(beam);
    desk.write("take.bin", encode(RADIO, "cf32"));
    follow("given --datatype", "--datatype cf32");
    desk.write("take.ci16", encode(RADIO, "cf32"));
    follow("\\(cf32\\); name the right type with --datatype", "--datatype cf32");
    desk.write("take.cf32", encode(Arrays.copyOf(RADIO, 8 * 999), "cf32"));
    desk.array = LINE.replace("sensors: 4", "sensors: 3") + "channels: [1, 2, 3]";
    follow("give --channels", "--channels 4");
    desk.array = LINE;
    desk.npy(Arrays.copyOf(RADIO, 32), 4, true);
    follow("--sensors-in", "--sensors-in columns");
    desk.npy(RADIO, 4, true);
    desk.arguments += " --iq-pairs";
    desk.advice("leave it out");
    desk.arguments = "@take.npy --datatype cf32";
    desk.advice("leave out --datatype");
    desk.arguments = "@take.npy";
    desk.isClean();
  }

  @Test
  void aVariableIsChosen() throws IOException {
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(desk.write("take.npz", new byte[0])))) {
      for (String name : new String[] {"x.npy", "y.npy"}) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(npy(1, "<c8", false, "1000, 4", encode(RADIO, "cf32")));
      }
    }
    follow("y \\(1000 × 4\\); choose one with --variable", "--variable y");
  }

  @Test
  void anArrayFileIsFoundBesideTheCapture() throws IOException {
    desk.array = "";
    Files.writeString(desk.folder.resolve(desk.advice("save it as (\\S+)")), LINE);
    desk.isClean();
  }

  private String channelFiles(float[] samples, int channels, String name) throws IOException {
    for (int c = 0; c < channels; c++) {
      float[] one = new float[2 * LENGTH];
      for (int i = 0; i < one.length; i++) {
        one[i] = samples[i / 2 * 2 * channels + 2 * c + i % 2];
      }
      desk.write(name.formatted(c + 1), encode(one, "cf32"));
    }
    return IntStream.rangeClosed(1, channels)
        .mapToObj(c -> "@" + name.formatted(c))
        .sorted()
        .collect(Collectors.joining(" "));
  }

  @Test
  void filesOfOneChannelAreJoinedInTheOrderOfTheirNumbers() throws IOException {
    desk.array = LINE.replace("sensors: 4", "sensors: 12");
    float[] samples = radio(desk.array);
    desk.npy(samples, 12, true);
    desk.isClean();
    float[] beam = desk.beam;
    desk.arguments = channelFiles(samples, 12, "rx%d.cf32");
    desk.arguments += " " + desk.advice("give (--channels 1) or");
    assertThat(desk.run().lines())
        .singleElement()
        .asString()
        .containsPattern("rx10.cf32 came before .*rx2.cf32");
    assertThat(desk.beam).isEqualTo(beam);
    desk.array += "channels: [0, 4, 5, 6, 7, 8, 9, 10, 11, 1, 2, 3]";
    desk.advice("'channels' counts them in that order");
    assertThat(desk.beam).isEqualTo(beam);
  }

  private void sigmf(String name, String global, String segments) throws IOException {
    desk.write(
        name + ".sigmf-meta",
        "{'global': {'core:datatype': 'cf32_le', %s}, 'captures': [%s]}"
            .formatted(global, segments)
            .replace('\'', '"')
            .getBytes(UTF_8));
  }

  @Test
  void aKeyThatContradictsTheCaptureIsRemoved() throws IOException {
    desk.write("take.sigmf-data", encode(RADIO, "cf32"));
    sigmf("take", "'core:num_channels': 4, 'core:sample_rate': 1e6", "{'core:frequency': 1e9}");
    desk.array = LINE.replace("1 GHz", "868 MHz") + "sample_rate_hz: 2.4 MHz";
    desk.advice(
        "2.4 MHz, but the data say 1 MHz.*868 MHz, but the data say 1 GHz.*remove that key");
    desk.array = LINE.replace("frequency_hz: 1 GHz", "");
    desk.isClean();
    sigmf(
        "take",
        "'core:num_channels': 4",
        "{'core:frequency': 1e9}, {'core:sample_start': 500, 'core:frequency': 9e8}");
    desk.isClean();
    desk.replace("0.15}, unit: m", "0.5}, unit: wavelengths");
    desk.advice("retuned between 900 MHz and 1 GHz.*in meters");
  }

  @Test
  void phaseOffsetsFollowTheirChannelsUnlessTheFileHasItsOwn() throws IOException {
    String phases = "calibration: {phase_deg: [0, 170, 340, 510]}";
    channelFiles(radio(LINE + phases), 4, "rx%d.sigmf-data");
    for (int c = 0; c < 4; c++) {
      sigmf("rx" + (c + 1), "'core:version': '1.2.0'", "{'spatial:phase_offset': " + 170 * c + "}");
    }
    desk.arguments = "@rx4.sigmf-meta @rx3.sigmf-meta @rx2.sigmf-meta @rx1.sigmf-meta";
    String wiring = "channels: [3, 2, 1, 0]\nexclude: [2]\n";
    desk.array = LINE + wiring + phases;
    desk.advice("in place of the capture's own phase offsets; remove it");
    float[] beam = desk.beam;
    desk.array = LINE + wiring + "calibration: {gain_db: [0, 0, 0, 0]}";
    desk.isClean();
    assertThat(desk.beam).isEqualTo(beam);
  }

  @Test
  void aLineOfTextIsCommentedOut() throws IOException {
    desk.array = MICS + "sample_rate_hz: 8000";
    String table =
        IntStream.range(0, SOUND.length)
            .mapToObj(i -> SOUND[i] + (i % 3 == 2 ? "\n" : ","))
            .collect(Collectors.joining());
    for (String line : new String[] {"rate,8000\n", "8000\n"}) {
      desk.write("take.csv", (line + table).getBytes(UTF_8));
      desk.advice("with #");
      desk.write("take.csv", ("#" + line + table).getBytes(UTF_8));
      desk.isClean();
    }
  }

  /** Runs the command that ends the refusal, and takes the file that it names last. */
  private void runCommand() throws Exception {
    String command = desk.advice("with: (.*)\n");
    new Shell(desk.folder).run("sh", "-c", command).succeeded();
    desk.arguments =
        desk.arguments.replaceFirst(
            "^\\S+",
            command
                .replaceAll(".* ", "")
                .replace("'\\''", "\"")
                .replace("'", "")
                .replace('"', '\''));
    desk.isClean();
  }

  @Test
  void theCommandsThatARefusalPrintsWork() throws Exception {
    desk.write(
        "take.bin", joined("recorder 2.1, serial 77\n".getBytes(UTF_8), encode(RADIO, "cf32")));
    desk.arguments += " --datatype cf32";
    runCommand();
    desk.array = MICS;
    desk.write("take.wav", joined(Fixtures.wavHeader(2L * SOUND.length), encode(SOUND, "ri16")));
    desk.isClean();
    float[] beam = desk.beam;
    Shell shell = new Shell(desk.folder);
    shell.run("sox", "take.wav", "-e", "u-law", "law.wav").succeeded();
    desk.arguments = "@law.wav";
    runCommand();
    shell.run("sox", "take.wav", "it's.flac").succeeded();
    desk.arguments = "@it's.flac";
    runCommand();
    assertThat(desk.beam).isEqualTo(beam);
    shell.run("sox", "take.wav", "-B", "-b", "24", "big-endian.wav").succeeded();
    desk.arguments = "@big-endian.wav";
    desk.isClean();
    assertThat(desk.beam).isEqualTo(beam);
  }
}
