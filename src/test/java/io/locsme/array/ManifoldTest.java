package io.locsme.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ManifoldTest {
  @Test
  void matchesMathWorksPublishedExample() {
    ArraySpec spec =
        ArraySpec.parse(
            "{geometry: {positions: [[0,0,0],[0,0.1,0],[0,0.2,0],[0,0.3,0],[0,0.4,0]], unit:"
                + " meters}, frequency_hz: 1e9, sector: {azimuth: [40, 50]}}");
    assertThat(spec.manifold(0).steering(new Direction(45, 0)))
        .containsExactly(
            new double[] {1, 0, 0.0887, 0.9961, -0.9843, 0.1767, -0.2633, -0.9647, 0.9376, -0.3478},
            within(1e-4));
  }

  @Test
  void thePapersSectorHasRankThree() {
    assertThat(
            new Manifold(Geometry.line(12, 0.5), Sector.azimuth(5, 15)).subspace().basis().length)
        .isEqualTo(3);
  }

  @Test
  void aSectorMayCross180() {
    assertThat(Sector.azimuth(170, -160).centre().normalized().azimuth()).isEqualTo(-175);
  }

  @Test
  void aDistantNearSourceIsAPlaneWave() {
    Geometry grid = Geometry.grid(3, 4, 0.5);
    Direction direction = new Direction(30, 20);
    assertThat(new Manifold(grid, Sector.azimuth(0, 9).withRange(1e6)).steering(direction))
        .containsExactly(
            new Manifold(grid, Sector.azimuth(0, 9)).steering(direction), within(1e-4));
  }

  @Test
  void locatesAWaveInAzimuthAndElevation() {
    Manifold manifold = new Manifold(Geometry.grid(6, 6, 0.5), Sector.azimuth(0, 9));
    Direction found =
        manifold.grid().locate(manifold.steering(new Direction(-33.3, 21.7))).direction();
    assertThat(new double[] {found.azimuth(), found.elevation()})
        .containsExactly(new double[] {-33.3, 21.7}, within(0.2));
  }

  @Test
  void theBinsOfOneArrayShareTheRoomForTables() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      int sensors = 2 + random.nextInt(63);
      int bins = Math.min(2048, Integer.highestOneBit((1 << 20) / (sensors * sensors)));
      double[][] positions = new double[sensors][];
      int dimensions = 1 + random.nextInt(3);
      Arrays.setAll(positions, m -> Arrays.copyOf(random.doubles(dimensions, 0, 20).toArray(), 3));
      Sector sector = Sector.azimuth(0, 90).withElevation(0, 60 * random.nextInt(2));
      Manifold bin = new Manifold(Geometry.of(positions), sector).oneOf(bins);
      int[] vectors = {bin.grid().vectors().length};
      bin.subspace().best(sample -> vectors[0]++);
      assertThat(16L * sensors * vectors[0] * bins).isBetween(1L, 96L << 20);
    }
  }
}
