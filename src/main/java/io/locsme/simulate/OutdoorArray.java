package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * A {@link RandomArray} outdoors: the sources are modulated, and the geometry describes the array
 * badly. Its sensors always have errors, and it has one more flaw.
 */
public record OutdoorArray(String name, Manifold manifold, Transmissions sources, long seed) {
  public static final int SNAPSHOTS = 16_384;

  /** A beam is scored from this snapshot on. */
  public static final int SETTLING = 4096;

  private static final int SEGMENT = 1024;

  private enum Flaw {
    /** Each source has three, from anywhere, of −16 to −9 dB. */
    ECHOES,
    COUPLING,
    PATTERNS,
    CABLES
  }

  /** The source is at 0 to 25 dB over a sensor's noise, and each interferer at 5 to 35 dB. */
  public static OutdoorArray draw(long seed) {
    SplittableRandom random = new SplittableRandom(~seed).split();
    RandomLayout layout = RandomLayout.draw(random);
    Manifold manifold = RandomArray.withSector(random, layout);
    int sensors = manifold.sensors();
    Flaw flaw = RandomArray.pick(random, Flaw.values());
    List<double[]> waves = new ArrayList<>(List.of(RandomArray.inSector(random, manifold, 0.8)));
    waves.addAll(RandomArray.interferers(random, manifold, layout));
    double[] gains = RandomArray.errors(random, sensors, flaw == Flaw.CABLES ? 0.45 : 0.13);
    double size = random.nextDouble(0.1, 0.25);
    List<double[]> signatures = new ArrayList<>();
    List<double[]> waveforms = new ArrayList<>();
    StringBuilder name = new StringBuilder(layout.kind() + " of " + sensors + ", " + flaw + ":");
    for (double[] wave : waves) {
      double[] received =
          switch (flaw) {
            case ECHOES -> withEchoes(random, manifold, wave);
            case COUPLING -> RandomArray.coupled(wave, layout.positions(), 2 * size);
            case PATTERNS -> product(wave, RandomArray.errors(random, sensors, size));
            case CABLES -> wave;
          };
      double decibels = signatures.isEmpty() ? random.nextDouble(0, 25) : random.nextDouble(5, 35);
      signatures.add(scaled(product(received, gains), Math.pow(10, decibels / 20)));
      Modulation modulation = RandomArray.pick(random, Modulation.values());
      waveforms.add(modulation.waveform(random, SNAPSHOTS, random.nextDouble(0.3, 0.7)));
      name.append(' ').append(modulation);
    }
    // A source in packets gets its mean power within the part that is scored.
    double[] scored = Arrays.copyOfRange(waveforms.get(0), 2 * SETTLING, 2 * SNAPSHOTS);
    waveforms.set(0, scaled(waveforms.get(0), Math.sqrt((SNAPSHOTS - SETTLING) / energy(scored))));
    return new OutdoorArray(
        name.toString().toLowerCase(Locale.ROOT),
        manifold,
        new Transmissions(signatures, waveforms),
        random.nextLong());
  }

  private static double[] withEchoes(SplittableRandom random, Manifold manifold, double[] wave) {
    double[] sum = wave.clone();
    double level = Math.pow(10, random.nextDouble(-16, -9) / 20);
    for (int path = 0; path < 3; path++) {
      Direction from = new Direction(random.nextDouble(-180, 180), 0);
      addScaled(sum, RandomArray.gaussian(random).times(level), manifold.steering(from));
    }
    return sum;
  }

  public float[] samples() {
    return sources.samples(seed);
  }

  /** That of a beam of all its samples, once it has had time to settle. */
  public double sinrDb(float[] beam) {
    return sources.sinrDb(beam, SETTLING, SNAPSHOTS, SEGMENT);
  }
}
