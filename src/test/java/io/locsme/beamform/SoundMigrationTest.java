package io.locsme.beamform;

import static io.locsme.beamform.Soundscape.LENGTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Versions 3 and 4 of the state of sound, and 5 with bins of version 4, saved in mid-frame after
 * 35,014 snapshots of this scene.
 */
class SoundMigrationTest {
  static final int SAVED = 35_014;
  static final Soundscape SCENE = new Soundscape(Soundscape.line(3, 0.08), 4000, 1);
  static final double[] TALKER = SCENE.talker(400, 1900);
  static final float[] SAMPLES =
      SCENE.add(TALKER, 1, 17).add(SCENE.talker(400, 1900), 3, -40).noise(0.03).samples();

  static StreamProcessor processor(String algorithm) {
    return new StreamProcessor(model(algorithm));
  }

  private static ArrayModel model(String algorithm) {
    return new ArrayModel(SCENE.spec("azimuth: [0, 20]", "algorithm: " + algorithm), true, 0, 0);
  }

  private static byte[] frozen(String version, String algorithm) throws IOException {
    return Files.readAllBytes(Path.of("src/test/resources/frozen", version, algorithm + ".sound"));
  }

  @ParameterizedTest
  @CsvSource({"v3, extract", "v3, smi", "v4, extract", "v4, smi", "beamformer-v4, smi"})
  void aStreamGoesOnWithItsTalkerAndItsNull(String version, String algorithm) throws IOException {
    StreamProcessor processor = Saved.restored(model(algorithm), frozen(version, algorithm));
    assertThat(processor.algorithm(0)).isEqualTo(algorithm);
    assertThat(processor.estimate().direction().azimuth()).isCloseTo(17, within(3.0));
    float[] beam = processor.process(SAMPLES, SAVED, LENGTH - SAVED)[0];
    int first = LENGTH - processor.flush()[0].length - beam.length;
    assertThat(first).isBetween(SAVED - 256, SAVED);
    double error =
        IntStream.range(0, 4000).mapToDouble(t -> Math.pow(beam[t] - TALKER[first + t], 2)).sum();
    double sensor =
        IntStream.range(first, first + 4000)
            .mapToDouble(t -> Math.pow(SAMPLES[3 * t + 1] - TALKER[t], 2))
            .sum();
    assertThat(error).isLessThan(0.05 * sensor);
  }

  @Test
  void aNewerVersionIsRefusedByName() throws IOException {
    byte[] bytes = frozen("v4", "extract");
    bytes[7] = 99;
    assertThatThrownBy(() -> Saved.restored(model("extract"), bytes))
        .hasMessageContaining("version 99");
  }
}
