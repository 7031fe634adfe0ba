package io.locsme.beamform.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BinSamplingTest {
  @Test
  void aBinIsSampledInProportionToItsWeight() {
    assertThat(
            BinSampling.middles(new double[] {1, 0, 3})
                .boxed()
                .collect(Collectors.groupingBy(bin -> bin, Collectors.counting())))
        .isEqualTo(Map.of(0, 8L, 2, 24L));
    assertThat(BinSampling.middles(new double[3])).isEmpty();
  }

  @Test
  void theBestBinsAreSpreadOverTheBand() {
    int[] best =
        BinSampling.best(IntStream.range(0, 320).mapToDouble(k -> k % 10 == 3 ? 2 : 1).toArray())
            .toArray();
    assertThat(best).hasSize(32);
    assertThat(Arrays.stream(best)).allMatch(k -> k % 10 == 3);
  }
}
