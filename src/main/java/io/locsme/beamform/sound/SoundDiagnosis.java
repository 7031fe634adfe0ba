package io.locsme.beamform.sound;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.multiplied;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.beamform.diagnose.Diagnosis;
import io.locsme.beamform.diagnose.Findings;
import io.locsme.beamform.diagnose.OutputPowers;
import io.locsme.beamform.track.Covariance;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** One estimate for sound: the powers of all bins, added up. */
public final class SoundDiagnosis {
  /** A talker 10 dB under the rest cannot be told from the others' echoes. */
  private static final double AUDIBLE = 0.1;

  /** A bin holds the talker only if its sources span half of the wave's energy. */
  private static final double HALF_POWER = 0.5;

  /**
   * A talker in a room differs from a plane wave by about this share, which fainter modes would
   * take.
   */
  private static final double MISMATCH = 0.3;

  private SoundDiagnosis() {}

  /** The talker is null unless the response of all bins peaks in the sector. */
  public static Findings of(
      List<Bin> bins, @Nullable Direction talker, DoubleSupplier loudestAzimuth) {
    OutputPowers total = new OutputPowers(0, 0, 0, 0);
    for (Bin bin : bins) {
      Covariance covariance = bin.covariance();
      if (covariance != null && covariance.count().snapshots() >= Diagnosis.LEAST_SNAPSHOTS) {
        double signal = signal(bin, covariance);
        double noise = covariance.noisePower(bin.weights());
        double rest = Math.max(0, covariance.power(bin.weights()) - signal - noise);
        total = total.plus(new OutputPowers(signal, rest, noise, covariance.noise()));
      }
    }
    if (total.noise() == 0) {
      return Findings.NONE;
    }
    // Parseval: the bins' powers add up to (frame/2)² times the power of the samples.
    total = total.times(1.0 / bins.size() / bins.size());
    Manifold manifold = bins.get(0).manifold();
    Sector sector = manifold.sector();
    boolean located = talker != null || sector.end().azimuth() == sector.start().azimuth();
    if (located && total.signal() > AUDIBLE * total.unwanted()) {
      return new Findings(total, talker, List.of());
    }
    boolean quiet = total.signal() + total.interference() < Covariance.RIPPLE * total.noise();
    Direction loudest =
        quiet ? null : new Direction(loudestAzimuth.getAsDouble(), sector.centre().elevation());
    return new Findings(total.withSignal(0), null, List.of(Diagnosis.noSource(loudest, manifold)));
  }

  /**
   * A room gives each bin too many echoes to fit. So the talker is the sector's wave that goes best
   * with the beam's output, by a loaded Capon filter, and only its direct path counts.
   */
  private static double signal(Bin bin, Covariance covariance) {
    double[][] factor = covariance.factor();
    if (factor.length == 0) {
      return 0;
    }
    double[] gains = coordinates(factor, bin.weights());
    double[] wave = bin.manifold().subspace().nearest(combine(factor, gains)).vector();
    double[] plain = coordinates(covariance.filters(), wave);
    if (!(misfit(combine(factor, plain), wave) < HALF_POWER)) {
      return 0;
    }
    double loading = MISMATCH * energy(factor[0]);
    double[] t =
        multiplied(
            plain,
            Arrays.stream(factor)
                .mapToDouble(column -> 1 / (1 + loading / energy(column)))
                .toArray());
    return dot(gains, t).power() / energy(t) * (1 - misfit(combine(factor, t), wave));
  }
}
