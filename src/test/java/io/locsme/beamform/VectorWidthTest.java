package io.locsme.beamform;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Manifold;
import io.locsme.linalg.Kernels;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** This JVM has the Vector API. Another, without it or with narrow vectors, gives the same bits. */
class VectorWidthTest {
  public static void main(String[] arguments) throws IOException {
    System.out.println(Kernels.CHOSEN.description());
    System.out.println(digest());
  }

  /**
   * Of the beams and the states, for an array with a mode for each sensor and one without, and for
   * a channel and sub-bands.
   */
  private static String digest() throws IOException {
    List<Integer> hashes = new ArrayList<>();
    for (int sensors : new int[] {5, 27}) {
      Manifold line = Scenes.line(sensors, 5, 15);
      Beamformer beamformer = new Beamformer(line, Algorithm.LOCSME_SG);
      float[] samples =
          new Field(line, 1)
              .source(t -> 10, t -> 10)
              .interferer(t -> 45 + 2e-4 * t, t -> 30)
              .interferer(t -> -25, t -> t > 9000 ? 60 : -100)
              .samples();
      hashes.add(Arrays.hashCode(beamformer.process(samples)));
      ByteArrayOutputStream state = new ByteArrayOutputStream();
      beamformer.save(new DataOutputStream(state));
      hashes.add(Arrays.hashCode(state.toByteArray()));
    }
    String beams = "beams: {" + Air.beam("a", Air.crowd().get(0)) + ", b: {azimuth: [0, 20]}}";
    StreamProcessor processor = new StreamProcessor(Air.model(beams + ", subbands: auto"));
    hashes.add(
        Arrays.deepHashCode(processor.process(new Air(Air.crowd(), 1).samples(), 0, 40_000)));
    hashes.add(Arrays.hashCode(Saved.bytes(processor)));
    return hashes.toString();
  }

  @ParameterizedTest
  @CsvSource({
    "-Xshare:auto, 'scalar, since Java was started without'",
    "--add-modules=jdk.incubator.vector -XX:MaxVectorSize=16, vector (128 bits)",
    "--add-modules=jdk.incubator.vector -XX:MaxVectorSize=8, 'scalar, since this processor'"
  })
  void otherKernelsGiveTheSameBeamAndState(String options, String kernels) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options.split(" ")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), getClass().getName()));
    Process other = new ProcessBuilder(command).redirectErrorStream(true).start();
    String expected = digest();
    assertThat(new String(other.getInputStream().readAllBytes(), UTF_8))
        .contains(kernels, expected);
  }
}
