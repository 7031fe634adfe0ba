package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.product;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.simulate.Modulation;
import io.locsme.simulate.Transmissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Modulated sources around a circle of five antennas, whose errors are about 5 % and 5°. */
public final class Outdoors {
  public static final Manifold CIRCLE =
      new Manifold(Geometry.circle(5, 0.38), Sector.azimuth(-8, 12));

  private final SplittableRandom random;
  private final int length;
  private final double[] gains;
  private final List<double[]> signatures = new ArrayList<>();
  private final List<double[]> waveforms = new ArrayList<>();

  public Outdoors(int length, long seed) {
    this.length = length;
    random = new SplittableRandom(seed);
    gains =
        IntStream.range(0, 10).mapToDouble(i -> 1 - i % 2 + 0.07 * random.nextGaussian()).toArray();
  }

  /** The first is the wanted one. Each echo is 10 dB down. */
  public Outdoors add(Modulation modulation, double decibels, double azimuth, double... echoes) {
    double[] wave = Scenes.source(CIRCLE, azimuth, decibels);
    for (double echo : echoes) {
      addScaled(wave, 1, Scenes.source(CIRCLE, echo, decibels - 10));
    }
    signatures.add(product(wave, gains));
    waveforms.add(modulation.waveform(random, length, 0.4));
    return this;
  }

  /** Leaves the last source on only for these snapshots. */
  public Outdoors during(IntPredicate on) {
    double[] last = waveforms.get(waveforms.size() - 1);
    Arrays.setAll(last, i -> on.test(i / 2) ? last[i] : 0);
    return this;
  }

  public Transmissions sources() {
    return new Transmissions(signatures, waveforms);
  }

  public float[] samples() {
    return sources().samples(1);
  }

  /** The best SINR while only the source with this number interferes. */
  double optimumDb(int interferer) {
    return new Transmissions(List.of(signatures.get(0), signatures.get(interferer)), waveforms)
        .optimumDb();
  }

  /** A strong source and two interferers, which no direction describes. */
  public static Outdoors withEchoes(long seed) {
    return new Outdoors(16_384, seed)
        .add(Modulation.QPSK, 22, 2, 130)
        .add(Modulation.FM, 28, 75, -20)
        .add(Modulation.QAM16, 25, -100, 30);
  }

  /**
   * Interferers from so many directions take turns. Each is on for the first 500 of its 1,300
   * snapshots.
   */
  public static Outdoors withBursts(double snrDb, int directions, IntPredicate wanted, long seed) {
    Outdoors scene = new Outdoors(39_000, seed).add(Modulation.QPSK, snrDb, 2).during(wanted);
    for (int k = 0; k < directions; k++) {
      int turn = k;
      scene
          .add(Modulation.OFDM, 35, 60 + 180.0 * k / (directions - 1))
          .during(t -> t >= 2600 && t % 1300 < 500 && t / 1300 % directions == turn);
    }
    return scene;
  }
}
