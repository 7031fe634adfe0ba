package io.locsme.beamform.separation;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.filterbank.Band;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.PackedHermitian;
import java.util.Arrays;

/** The wanted source's steering vector in each bin: at first that of the sector's centre. */
public final class LookDirection {
  private final Delays delays;
  private final Band band;
  private final double[] advances;
  private final double[][] vectors;
  private boolean stale = true;

  public LookDirection(Delays delays, Band band) {
    this.delays = delays;
    this.band = band;
    advances = delays.advances(delays.sector().centre());
    vectors = new double[band.size()][];
  }

  public void steer(Direction direction) {
    System.arraycopy(delays.advances(direction), 0, advances, 0, advances.length);
    stale = true;
  }

  /** Callers must not change it. */
  public double[] vector(int bin) {
    if (stale) {
      Arrays.setAll(vectors, k -> Delays.steering(advances, band.frequency(k)));
      stale = false;
    }
    return vectors[bin];
  }

  /** The energy of a snapshot that is not from this direction. */
  public double rest(int bin, double[] x) {
    return Math.max(0, energy(x) - dot(vector(bin), x).power() / advances.length);
  }

  /** The same on average. */
  double rest(int bin, SubbandCovariances means) {
    double[] product = new double[2 * advances.length];
    PackedHermitian.times(means.of(bin), vector(bin), product);
    return Math.max(
        0, PackedHermitian.trace(means.of(bin)) - realDot(vector(bin), product) / advances.length);
  }

  /** By how many seconds the wave reaches each sensor before the array's centre. */
  public double[] state() {
    return advances.clone();
  }

  public void restore(double[] state) {
    Buffers.fill(advances, state);
    stale = true;
  }
}
