package io.locsme.beamform.condition;

import static io.locsme.linalg.ComplexVectors.scaled;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.beamform.filterbank.SubbandFrame;
import org.junit.jupiter.api.Test;

class GainEqualizerTest {
  @Test
  void eachSensorIsDividedByItsGainInEveryBin() {
    double[] gains = {2, 0, 0, 1};
    SubbandFrame frame = new SubbandFrame(new double[][] {gains.clone(), scaled(gains, 3)}, true);
    new GainEqualizer(gains).apply(frame);
    assertThat(frame.snapshots()[0]).containsExactly(new double[] {1, 0, 1, 0}, within(1e-12));
    assertThat(frame.snapshots()[1]).containsExactly(new double[] {3, 0, 3, 0}, within(1e-12));
  }
}
