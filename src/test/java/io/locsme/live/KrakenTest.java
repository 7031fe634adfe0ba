package io.locsme.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.capture.Capture;
import io.locsme.capture.ReadOptions;
import io.locsme.simulate.Scene;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class KrakenTest {
  private static final float[] SAMPLES = new Scene(5, List.of(), List.of(), 1).next(50_000);
  private static final ReadOptions PLAIN = ReadOptions.of(() -> null, null);

  private final List<String> notes = new CopyOnWriteArrayList<>();

  private List<Batch> receive(List<byte[]> frames, int snapshots) throws Exception {
    try (Heimdall server = new Heimdall(frames);
        LiveSource source = Address.parse(server.url()).open(PLAIN, notes::add)) {
      List<Batch> batches = new ArrayList<>();
      while (batches.stream().mapToInt(Batch::count).sum() < snapshots) {
        batches.add(source.next());
      }
      assertThat(server.requests()).isSubsetOf("streaming", "IQDownload");
      return batches;
    }
  }

  @Test
  void onlyDataComeThroughAndEachLossIsDeclared() throws Exception {
    List<Batch> batches = receive(Heimdall.session(SAMPLES), 50_000);
    FloatBuffer all = FloatBuffer.allocate(SAMPLES.length);
    batches.forEach(batch -> all.put(batch.samples()));
    assertThat(all.array()).isEqualTo(SAMPLES);
    assertThat(batches)
        .extracting(Batch::lost)
        .containsExactly(0L, 0L, 0L, 0L, 0L, 0L, 10_000L, 0L, 10_000L, 0L);
    assertThat(batches)
        .filteredOn(batch -> batch.time() != null)
        .extracting(batch -> batch.time().toEpochMilli() - Heimdall.START_MILLIS)
        .containsExactly(300L, 700L, 900L, 1100L);
    assertThat(notes).first().asString().contains("the connection broke");
  }

  @Test
  void aRetuneIsPassedOnAndARestartIsMeasuredByTheClock() throws Exception {
    float[] part = Arrays.copyOf(SAMPLES, 10_000);
    byte[] restarted = Heimdall.with(Heimdall.frame(100, 868_000_000, part), 84, 0);
    byte[] first = Heimdall.frame(49, 433_000_000, part);
    List<byte[]> frames = new ArrayList<>(frames(47, 48));
    frames.addAll(List.of(first, first, restarted));
    assertThat(receive(frames, 4000).subList(2, 4))
        .extracting(Batch::frequencyHz, Batch::lost)
        .containsExactly(tuple(433e6, 0L), tuple(868e6, 50_000L));
  }

  /** Each holds its number in all its samples. */
  private static List<byte[]> frames(int... numbers) {
    return Arrays.stream(numbers)
        .mapToObj(
            number -> {
              float[] samples = new float[10_000];
              Arrays.fill(samples, number);
              return Heimdall.frame(number, 433_000_000, samples);
            })
        .toList();
  }

  @Test
  void theFramesThatWaitedSinceTheLastClientAreDropped() throws Exception {
    assertThat(receive(frames(5, 6, 9000, 9001), 2000))
        .extracting(batch -> batch.samples()[0], Batch::lost)
        .containsExactly(tuple(9000f, 0L), tuple(9001f, 0L));
    List<byte[]> waited = new ArrayList<>(frames(5, 6));
    waited.add(Heimdall.with(frames(9000).get(0), 84, 7));
    assertThat(receive(waited, 1000).get(0).samples()[0]).isEqualTo(9000);
  }

  @Test
  void itReadsTheFrameThatItAskedForBeforeItQuits() throws Exception {
    try (Heimdall server = new Heimdall(frames(1, 2, 3, 4))) {
      LiveSource source = Address.parse(server.url()).open(PLAIN, notes::add);
      server.holdFrame(4);
      source.next();
      server.awaitRequests(4);
      Thread closer = new Thread(() -> assertThatCode(source::close).doesNotThrowAnyException());
      closer.start();
      while (closer.getState() != Thread.State.TIMED_WAITING && closer.isAlive()) {
        Thread.onSpinWait();
      }
      server.release();
      server.awaitRequests(5);
      assertThat(server.requests())
          .containsExactly("streaming", "IQDownload", "IQDownload", "IQDownload", "q");
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 7, sync word", "1020, 6, version 6", "64, -1, limits", "100, 8, 8 bits"})
  void aServerThatIsNoHeimdallIsRefused(int offset, int value, String words) {
    byte[] frame = Heimdall.with(Heimdall.frame(0, 1, new float[10]), offset, value);
    assertThatThrownBy(() -> receive(List.of(frame), 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("kraken://127.0.0.1", words);
  }

  @Test
  void theRecordersFilesAreOneCaptureApartOrJoined(@TempDir Path folder) throws IOException {
    List<Path> files = Heimdall.record(Heimdall.session(SAMPLES), folder);
    Path joined = Files.createFile(folder.resolve("joined.bin"));
    for (Path file : files) {
      Files.write(joined, Files.readAllBytes(file), StandardOpenOption.APPEND);
    }
    for (Capture capture : List.of(Capture.ofFrames(files, PLAIN), Capture.open(joined, PLAIN))) {
      assertThat(capture.read(0, (int) capture.length())).isEqualTo(SAMPLES);
      assertThat(capture.stretches())
          .extracting(Capture.Stretch::lost)
          .containsExactly(0L, 0L, 10_000L, 10_000L);
      assertThat(capture.metadata().frequencyHz()).isEqualTo(433.92e6);
      assertThat(String.join(" ", capture.warnings()))
          .contains("5 frames are calibration", "20000 snapshots");
    }
    assertThatThrownBy(() -> Capture.open(files.get(1), PLAIN))
        .hasMessageContaining("calibrated data");
    Files.write(files.get(4), Arrays.copyOf(Files.readAllBytes(files.get(4)), 5000));
    assertThat(Capture.ofFrames(files, PLAIN).warnings())
        .anyMatch(text -> text.contains("take_4.iqf ends"));
  }

  /** The Kraken's own software has sensor m at (r cos φ, −r sin φ). */
  @Test
  void theExampleNumbersItsCircleClockwise() throws IOException {
    Manifold example =
        ArraySpec.parse(Files.readString(Path.of("examples/krakensdr.yaml"))).manifold(433.92e6);
    double radius = 0.2 * 433.92e6 / 299_792_458;
    double[] expected =
        IntStream.range(0, 5)
            .mapToDouble(m -> radius * Math.cos(Math.toRadians(30 + 72 * m)))
            .toArray();
    assertThat(example.leads(new Direction(30, 0))).containsExactly(expected, within(1e-9));
  }
}
