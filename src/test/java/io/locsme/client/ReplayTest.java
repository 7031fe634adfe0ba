package io.locsme.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.capture.Capture;
import io.locsme.capture.Metadata;
import io.locsme.job.DirectJob;
import io.locsme.wire.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
  private static final ArraySpec PAIR =
      ArraySpec.parse(
          "{geometry: {line: {sensors: 2, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: [5,"
              + " 15]}}");
  private static final int SNAPSHOTS = 40_000;

  @TempDir Path folder;

  private Recording recording(String id) throws IOException {
    Path file = Files.write(folder.resolve(id), new byte[16 * SNAPSHOTS]);
    return new Recording(
        id, Capture.ofFloats(file, true, 2, Metadata.of("raw", 0, 0, null)), any -> PAIR);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 32_768})
  void aCaptureThatIsCutOffMeanwhileEndsThereAndTheNextIsSent(int left) throws IOException {
    List<Recording> recordings = List.of(recording("cut"), recording("whole"));
    Files.write(folder.resolve("cut"), new byte[16 * left]);
    DirectJob job = new DirectJob();
    List<Status> statuses = new ArrayList<>();
    List<BadInputException> failures = new ArrayList<>();
    BlockSink sink = (id, block) -> statuses.addAll(job.process(id, block).statuses());

    new Replay(sink, "s", 0, count -> {}, failures::add).flatOut(recordings);

    assertThat(failures).singleElement().asString().contains("cut can no longer be read");
    assertThat(statuses)
        .filteredOn(Status::end)
        .extracting(Status::snapshots)
        .containsExactly((long) left, (long) SNAPSHOTS);
  }
}
