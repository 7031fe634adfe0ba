package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.ComplexVectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Running power spectra of the first sensor and of the beam, for the report. Internal. */
public final class Spectra {
  private static final int MEMORY = 64;
  private static final int MOST_POINTS = 1024;

  private final double[] before;
  private final double[] after;
  private int frames;

  public Spectra(int bins) {
    before = new double[bins];
    after = new double[bins];
  }

  /** Adds one transform of each, as {@code re, im} pairs, rotated by {@code shift} bins. */
  public void add(double[] sensor, double[] beam, int shift) {
    if (!Double.isFinite(energy(sensor))) {
      return;
    }
    frames = Math.min(frames + 1, MEMORY);
    for (int k = 0; k < before.length; k++) {
      int bin = (k + shift) % before.length;
      before[k] += (ComplexVectors.entry(sensor, bin).power() - before[k]) / frames;
      after[k] += (ComplexVectors.entry(beam, bin).power() - after[k]) / frames;
    }
  }

  /** From the lowest frequency to the highest, relative to the sensor's peak. */
  public double[] beforeDb() {
    return relative(before);
  }

  public double[] afterDb() {
    return relative(after);
  }

  private double[] relative(double[] powers) {
    double peak = Math.max(Double.MIN_NORMAL, Arrays.stream(before).max().orElse(0));
    int group = Math.max(1, powers.length / MOST_POINTS);
    return IntStream.range(0, powers.length / group)
        .mapToDouble(i -> Arrays.stream(powers, i * group, (i + 1) * group).max().orElse(0))
        .map(p -> 10 * Math.log10(Math.max(1e-15, p / peak)))
        .toArray();
  }

  public void transfer(StateIo io) throws IOException {
    io.fill(before);
    io.fill(after);
    frames = io.field(frames);
  }
}
