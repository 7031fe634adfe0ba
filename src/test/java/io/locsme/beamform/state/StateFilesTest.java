package io.locsme.beamform.state;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DynamicMessage;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.Saved;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.Station;
import io.locsme.beamform.StreamProcessor;
import io.locsme.store.Schema;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateFilesTest {
  private static final String ARRAY =
      "{" + Station.LINE.formatted(12) + ", sector: {azimuth: [5, 15]}}";
  private static final ArrayModel MODEL = new ArrayModel(ArrayModel.parse(ARRAY), false, 0, 0);
  private static final float[] SAMPLES = Scenes.of(10, 10, 1, 50).next(6000);

  private static StreamProcessor halfway() {
    StreamProcessor processor = new StreamProcessor(MODEL);
    processor.process(SAMPLES, 0, 3005);
    return processor;
  }

  @Test
  void takingAStateChangesNothingAndNothingChangesTheState() throws IOException {
    StreamProcessor processor = halfway();
    byte[] before = Saved.bytes(processor);
    StreamState state = processor.state();
    assertThat(processor.process(SAMPLES, 3005, 2995))
        .isDeepEqualTo(halfway().process(SAMPLES, 3005, 2995));
    StreamProcessor.restored(MODEL, state).process(SAMPLES, 3005, 2995);
    assertThat(Saved.bytes(StreamProcessor.restored(MODEL, state))).isEqualTo(before);
  }

  @Test
  void protobufsOwnParserReadsTheBytesAndWritesTheSame() throws IOException {
    byte[] saved = Saved.bytes(halfway());
    ByteString message = ByteString.copyFrom(saved).substring(Long.BYTES + Integer.BYTES);
    assertThat(DynamicMessage.parseFrom(Schema.message("StreamState"), message).toByteString())
        .isEqualTo(message);
  }

  /**
   * Damage may go unnoticed among the numbers, but it must never be taken for a fault of the
   * program.
   */
  @ParameterizedTest
  @ValueSource(strings = {"", "v1/line12", "v3/line12", "beamformer-v4/line12"})
  void damagedBytesAreReadOrRefused(String frozen) throws IOException {
    byte[] whole =
        frozen.isEmpty()
            ? Saved.bytes(halfway())
            : Files.readAllBytes(Path.of("src/test/resources/frozen", frozen + ".beamformer"));
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 1500; trial++) {
      byte[] bytes =
          Arrays.copyOf(whole, trial % 10 == 0 ? 1 + random.nextInt(whole.length) : whole.length);
      for (int flips = 1 + random.nextInt(8); flips > 0; flips--) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      try {
        new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG)
            .restore(new DataInputStream(new ByteArrayInputStream(bytes)));
      } catch (IOException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(150, 1499);
  }
}
