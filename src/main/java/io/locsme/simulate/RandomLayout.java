package io.locsme.simulate;

import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Sensor positions in the xy plane, in wavelengths: a line, a small circle, a grid or a scatter.
 */
record RandomLayout(String kind, double[][] positions) {
  static RandomLayout draw(SplittableRandom random) {
    double kind = random.nextDouble();
    if (kind < 0.35) {
      double spacing = random.nextDouble(0.35, 0.5);
      return of("line", pick(random, 4, 5, 6, 8, 12, 16), m -> new double[] {0, spacing * m, 0});
    }
    if (kind < 0.7) {
      int sensors = pick(random, 4, 5, 5, 6, 7, 8);
      double turn = 2 * Math.PI / sensors;
      double radius = random.nextDouble(0.33, 0.5) / (2 * Math.sin(turn / 2));
      return of(
          "circle",
          sensors,
          m -> new double[] {radius * Math.cos(turn * m), radius * Math.sin(turn * m), 0});
    }
    if (kind < 0.8) {
      int side = pick(random, 2, 3, 4);
      return of(
          "grid",
          side * side,
          m -> new double[] {0.45 * Math.floorDiv(m, side), 0.45 * (m % side), 0});
    }
    int sensors = pick(random, 5, 6, 8, 10);
    double reach = Math.sqrt(sensors) / 4;
    return of(
        "scatter",
        sensors,
        m -> new double[] {random.nextDouble(-reach, reach), random.nextDouble(-reach, reach), 0});
  }

  private static RandomLayout of(String kind, int sensors, IntFunction<double[]> position) {
    return new RandomLayout(
        kind, IntStream.range(0, sensors).mapToObj(position).toArray(double[][]::new));
  }

  private static int pick(SplittableRandom random, int... choices) {
    return choices[random.nextInt(choices.length)];
  }

  boolean isLine() {
    return kind.equals("line");
  }
}
