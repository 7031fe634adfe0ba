package io.locsme.array;

import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What an array receives from each direction at one frequency. Immutable, so share it freely. */
public final class Manifold {
  private static final double MAX_APERTURE = 1000;

  /** The most that one array's sector samples and scan grids take. Only sound reaches it. */
  private static final long TABLE_BYTES = 96L << 20;

  private static final int VECTOR_OVERHEAD = 64;

  private final Geometry geometry;
  private final Sector sector;
  private final double[] gains;
  private final double beamwidth;
  private final long tableBytes;

  private final CachedTable<SectorSubspace> subspace = new CachedTable<>();
  private final CachedTable<ScanGrid> grid = new CachedTable<>();
  private volatile @Nullable Manifold sky;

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
              "the array is %.3g wavelengths across, and the limit is %.0f; check geometry.unit (it"
                  + " may be cm or mm), speed and the frequency",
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
    this.tableBytes = TABLE_BYTES;
  }

  private Manifold(Manifold whole, int bins) {
    geometry = whole.geometry;
    sector = whole.sector;
    gains = whole.gains;
    beamwidth = whole.beamwidth;
    tableBytes = TABLE_BYTES / bins;
  }

  /** The same, as one of so many bins that share one array's room for tables. Internal. */
  public Manifold oneOf(int bins) {
    return new Manifold(this, bins);
  }

  /** How many steering vectors fit in this share of the room for tables. */
  int mostVectors(double share) {
    return (int) (share * tableBytes / bytesOf(1));
  }

  /** What so many steering vectors take in a table. */
  long bytesOf(int vectors) {
    return vectors * (16L * sensors() + VECTOR_OVERHEAD);
  }

  public int sensors() {
    return geometry.sensors();
  }

  public Sector sector() {
    return sector;
  }

  /** a = exp(+j2π p·u) as {@code re, im, ...}, with a spherical wave front for a near source. */
  public double[] steering(Direction direction) {
    return steering(direction, new double[2 * sensors()]);
  }

  /** The same into a vector. Internal. */
  public double[] steering(Direction direction, double[] vector) {
    double[] toward = direction.toward();
    for (int m = 0; m != sensors(); m++) {
      Phasors.put(lead(toward, geometry.position(m)), vector, 2 * m);
    }
    return isCalibrated() ? ComplexVectors.product(vector, gains, vector) : vector;
  }

  /** By how many wavelengths the wave reaches each sensor before the origin. Internal. */
  public double[] leads(Direction direction) {
    double[] toward = direction.toward();
    double[] leads = new double[sensors()];
    for (int m = 0; m != leads.length; m++) {
      leads[m] = lead(toward, geometry.position(m));
    }
    return leads;
  }

  private double lead(double[] toward, double[] p) {
    double range = sector.range();
    return range > 1e9
        ? p[0] * toward[0] + p[1] * toward[1] + p[2] * toward[2]
        : range
            - Geometry.distance(
                new double[] {range * toward[0], range * toward[1], range * toward[2]}, p);
  }

  /** Whether the sensors' gains are given. Internal. */
  public boolean isCalibrated() {
    return gains.length > 0;
  }

  /** A sensor's known gain. Internal. */
  public Complex gain(int sensor) {
    return isCalibrated() ? ComplexVectors.entry(gains, sensor) : new Complex(1, 0);
  }

  /** Internal. */
  public SectorSubspace subspace() {
    SectorSubspace table = subspace.ifPresent();
    return table != null
        ? table
        : subspace.get(() -> new SectorSubspace(this), made -> bytesOf(made.vectorCount()));
  }

  /** Internal. */
  public ScanGrid grid() {
    ScanGrid table = grid.ifPresent();
    return table != null
        ? table
        : grid.get(() -> new ScanGrid(this), made -> bytesOf(made.vectors().length));
  }

  /** Whether the array lies in a level plane, and its grid holds one elevation. Internal. */
  public boolean hidesElevation() {
    return geometry.extent(0) > 0 && geometry.extent(1) > 0 && !grid().scansElevation();
  }

  /** The grid of all elevations above the array. Internal. */
  public ScanGrid skyGrid() {
    Manifold above = sky;
    if (above == null) {
      above = new Manifold(geometry, sector.withElevation(0, 90), isCalibrated() ? gains : null);
      sky = above;
    }
    return above.grid();
  }

  /** The largest distance between two sensors, in wavelengths. */
  public double aperture() {
    return geometry.aperture();
  }

  /** The typical distance between neighbours, in wavelengths. Internal. */
  public double spacing() {
    return geometry.spacing();
  }

  Geometry geometry() {
    return geometry;
  }

  /** λ/D in degrees. */
  double beamwidth() {
    return beamwidth;
  }
}
