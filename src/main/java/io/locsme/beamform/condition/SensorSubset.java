package io.locsme.beamform.condition;

import io.locsme.array.ArraySpec;
import io.locsme.array.Wiring;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.Arrays;

/**
 * The sensors that are used for now, among all that come in.
 *
 * @param width the numbers in a sample: 1 for sound, and 2 for radio
 */
public record SensorSubset(ArraySpec all, ArraySpec used, int width) {
  public boolean isAll() {
    return used.sensors() == all.sensors();
  }

  /** Their numbers among those that come in. */
  private int[] numbers() {
    int[] coming = all.wiring().used();
    return Arrays.stream(used.wiring().used())
        .map(sensor -> Arrays.binarySearch(coming, sensor))
        .toArray();
  }

  /** Their part of these snapshots. */
  public Snapshots of(Snapshots run) {
    if (isAll()) {
      return run;
    }
    int length = all.sensors() * width;
    float[] samples =
        Arrays.copyOfRange(
            run.samples(), run.first() * length, (run.first() + run.count()) * length);
    return new Snapshots(Wiring.select(samples, all.sensors(), width, numbers()), 0, run.count());
  }

  /** Their weights as those of all sensors, before each was turned back by so many turns. */
  public double[] spread(double[] weights, double[] turns) {
    double[] spread = new double[2 * all.sensors()];
    int[] numbers = numbers();
    for (int k = 0; k < numbers.length; k++) {
      Complex weight = ComplexVectors.entry(weights, k);
      ComplexVectors.set(spread, numbers[k], weight.times(Phasors.ofTurns(turns[numbers[k]])));
    }
    return spread;
  }
}
