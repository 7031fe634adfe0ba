package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.condition.Aligner;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.capture.Capture;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads the sensors that an array file uses out of a capture, with their delays and phases undone.
 *
 * @param turns each one's phase
 */
record SensorReader(Capture capture, ArraySpec spec, double[] delays, double[] turns) {
  /** As the array file has them. */
  static SensorReader of(Capture capture, ArraySpec spec) {
    return new SensorReader(capture, spec, spec.delaySamples(), new double[spec.sensors()]);
  }

  SensorReader without(List<Integer> sensors) {
    int[] kept = IntStream.range(0, delays.length).filter(m -> !sensors.contains(m)).toArray();
    return sensors.isEmpty()
        ? this
        : new SensorReader(
            capture,
            spec.excluding(sensors),
            Arrays.stream(kept).mapToDouble(m -> delays[m]).toArray(),
            Arrays.stream(kept).mapToDouble(m -> turns[m]).toArray());
  }

  float[] read(long first, int count) {
    int width = capture.complex() ? 2 : 1;
    int reach = Arrays.stream(delays).mapToInt(d -> Aligner.reach(Math.abs(d))).max().orElseThrow();
    long from = Math.max(0, first - reach);
    int all = (int) (Math.min(capture.length(), first + count + reach) - from);
    Aligner aligner = new Aligner(delays.length, width);
    aligner.set(delays, turns);
    aligner.add(
        new Snapshots(spec.select(capture.read(from, all), capture.channels(), width), 0, all));
    aligner.take((int) (first - from));
    int length = delays.length * width;
    FloatBuffer samples = FloatBuffer.allocate(count * length);
    while (samples.hasRemaining()) {
      Snapshots run = aligner.ready(true);
      samples.put(
          run.samples(), run.first() * length, Math.min(samples.remaining(), run.count() * length));
      aligner.take(run.count());
    }
    return samples.array();
  }
}
