package io.locsme.cli;

import static io.locsme.linalg.ComplexVectors.ones;
import static io.locsme.linalg.ComplexVectors.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Section;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.Station;
import io.locsme.simulate.Scene;
import io.locsme.wire.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CalibrationTest {
  @Test
  void theBlockThatInspectPrintsMakesTheWavesFit(@TempDir Path folder) throws IOException {
    Random random = new Random(5);
    double[] gains = ones(12);
    Arrays.setAll(gains, i -> gains[i] + 0.2 * random.nextGaussian());
    List<double[]> sources =
        Stream.of(10, 50, -30)
            .map(azimuth -> product(gains, Scenes.source(Scenes.LINE, azimuth, 20)))
            .toList();
    Desk desk = new Desk(folder);
    desk.npy(new Scene(12, sources, List.of(), 1).next(20_000), 12, true);
    desk.array = Station.LINE.formatted(12) + "\nexclude: [2]\n";
    String perfect = "(?s).*( 100 +\\d+  azimuth: .*){3}";
    assertThat(desk.inspect()).contains("that 3 sources share").doesNotMatch(perfect);
    String block = desk.quoted("calibration:.*]\n");
    desk.array += block;
    assertThat(desk.inspect()).matches(perfect);
    double[] first = gainsIn(block);
    assertThat(gainsIn(desk.quoted("calibration:.*]\n"))).containsExactly(first, within(0.05));
  }

  private static double[] gainsIn(String block) {
    return Json.MAPPER.convertValue(
        Section.parse(block).at("/calibration/gain_db"), double[].class);
  }
}
