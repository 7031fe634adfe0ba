package io.locsme.beamform.separation;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.PackedHermitian;
import java.io.IOException;
import java.util.Arrays;

/** The wanted source's steering vector in each bin: at first that of the sector's centre. */
public final class LookDirection {
  private final Delays delays;
  private final Band band;
  private final double[] leads;
  private final double[][] vectors;
  private boolean stale = true;

  public LookDirection(Delays delays, Band band) {
    this.delays = delays;
    this.band = band;
    leads = delays.leads(delays.sector().centre());
    vectors = new double[band.size()][];
  }

  public void steer(Direction direction) {
    System.arraycopy(delays.leads(direction), 0, leads, 0, leads.length);
    stale = true;
  }

  /** Callers must not change it. */
  public double[] vector(int bin) {
    if (stale) {
      Arrays.setAll(vectors, k -> Delays.steering(leads, band.frequency(k)));
      stale = false;
    }
    return vectors[bin];
  }

  /** The energy of a snapshot that is not from this direction. */
  public double rest(int bin, double[] x) {
    return Math.max(0, energy(x) - dot(vector(bin), x).power() / leads.length);
  }

  /** The same on average. */
  double rest(int bin, SubbandCovariances means) {
    double[] product = new double[2 * leads.length];
    PackedHermitian.times(means.of(bin), vector(bin), product);
    return Math.max(
        0, PackedHermitian.trace(means.of(bin)) - realDot(vector(bin), product) / leads.length);
  }

  public void transfer(StateIo io) throws IOException {
    double[] before = leads.clone();
    io.fill(leads);
    stale |= !Arrays.equals(before, leads);
  }
}
