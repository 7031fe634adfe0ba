package io.locsme.array;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What an array receives from each direction at one frequency. Immutable, so share it freely. */
public final class Manifold {
  private static final double MAX_APERTURE = 1000;

  private final Geometry geometry;
  private final Sector sector;
  private final double[] gains;
  private final double beamwidth;
  private @Nullable SectorSubspace subspace;
  private @Nullable ScanGrid grid;

  /** The geometry and the sector's range are in wavelengths. */
  public Manifold(Geometry geometry, Sector sector) {
    this(geometry, sector, null);
  }

  /** As above, with each sensor's known complex gain as {@code re, im, re, im, ...}. */
  public Manifold(Geometry geometry, Sector sector, double @Nullable [] gains) {
    double aperture = geometry.aperture();
    if (!(aperture <= MAX_APERTURE)) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the array is %.3g wavelengths across, and the limit is %.0f; check geometry.unit,"
                  + " speed and the frequency",
              aperture,
              MAX_APERTURE));
    }
    if (gains != null && gains.length != 2 * geometry.sensors()) {
      throw new BadInputException(
          "calibration needs one gain for each of the " + geometry.sensors() + " sensors");
    }
    this.geometry = geometry;
    this.sector = sector;
    this.gains = gains == null ? new double[0] : gains.clone();
    this.beamwidth = Math.toDegrees(1 / Math.max(aperture, 1));
  }

  public int sensors() {
    return geometry.sensors();
  }

  public Sector sector() {
    return sector;
  }

  /** a = exp(+j2π p·u) as {@code re, im, ...}, with a spherical wave front for a near source. */
  public double[] steering(Direction direction) {
    double[] leads = leads(direction);
    double[] vector = new double[2 * sensors()];
    for (int m = 0; m < sensors(); m++) {
      Complex value = Complex.phasor(2 * Math.PI * (leads[m] - Math.rint(leads[m])));
      ComplexVectors.set(vector, m, gains.length > 0 ? value.times(gain(m)) : value);
    }
    return vector;
  }

  /** By how many wavelengths the wave reaches each sensor before the origin. Internal. */
  public double[] leads(Direction direction) {
    double[] toward = direction.toward();
    double range = sector.range();
    double[] source = scaled(toward, range);
    double[] leads = new double[sensors()];
    for (int m = 0; m < sensors(); m++) {
      double[] p = geometry.position(m);
      leads[m] =
          range > 1e9
              ? p[0] * toward[0] + p[1] * toward[1] + p[2] * toward[2]
              : range - Geometry.distance(source, p);
    }
    return leads;
  }

  /** A sensor's known gain. Internal. */
  public Complex gain(int sensor) {
    return gains.length > 0 ? ComplexVectors.entry(gains, sensor) : new Complex(1, 0);
  }

  /** Internal. */
  public synchronized SectorSubspace subspace() {
    if (subspace == null) {
      subspace = new SectorSubspace(this);
    }
    return subspace;
  }

  /** Internal. */
  public synchronized ScanGrid grid() {
    if (grid == null) {
      grid = new ScanGrid(this);
    }
    return grid;
  }

  /** The largest distance between two sensors, in wavelengths. */
  public double aperture() {
    return geometry.aperture();
  }

  Geometry geometry() {
    return geometry;
  }

  /** λ/D in degrees. */
  double beamwidth() {
    return beamwidth;
  }
}
