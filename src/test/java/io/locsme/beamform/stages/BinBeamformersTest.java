package io.locsme.beamform.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.Soundscape;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinBeamformersTest {
  @ParameterizedTest
  @ValueSource(strings = {"locsme-sg", "smi", "sg"})
  void aFrameThatIsCutShortIsFilteredAndNotLearnt(String algorithm) {
    WidebandModel model =
        new WidebandModel(
            new Soundscape(Soundscape.line(3, 0.08), 4000, 1)
                .spec("azimuth: [0, 20]", "band_hz: [900, 1100], algorithm: " + algorithm),
            4000);
    BinBeamformers bins = new BinBeamformers(model, 0);
    Random random = new Random(1);
    double[][] snapshots =
        Stream.generate(() -> random.doubles(6, -1, 1).toArray())
            .limit(model.band().size())
            .toArray(double[][]::new);
    double[] unlearnt = new double[2 * snapshots.length];
    BinBeamformers.State before = bins.state();
    bins.apply(snapshots, unlearnt, false);
    assertThat(bins.state())
        .usingRecursiveComparison()
        .withComparatorForType(Double::compare, Double.class)
        .isEqualTo(before);
    double[] learnt = new double[unlearnt.length];
    bins.apply(snapshots, learnt, true);
    assertThat(unlearnt).containsExactly(learnt, within(1e-6));
    assertThat(bins.state().bins().get(0).snapshots()).isEqualTo(1);
  }
}
