package io.locsme.array;

import static io.locsme.array.Space.dot;
import static io.locsme.array.Space.length;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** When sound from each direction reaches each sensor. Immutable. Internal. */
public final class Delays {
  private final Geometry geometry;
  private final Geometry centred;
  private final Sector sector;
  private final double @Nullable [] gains;
  private final double speed;
  private final double crossing;

  private final Speeds speeds;
  private final Geometry whole;

  /** From the centre of the whole array to that of the sensors that are left. */
  private final double[] shift;

  /** The delays count from the whole array's centre, so a beam keeps its time without a sensor. */
  Delays(Geometry used, Geometry whole, Sector sector, double @Nullable [] gains, Speeds speeds) {
    geometry = speeds.isRange() ? used.level() : used;
    this.whole = speeds.isRange() ? whole.level() : whole;
    this.sector = speeds.widened(sector);
    this.gains = gains;
    this.speeds = speeds;
    speed = speeds.slowest();
    centred = geometry.centred();
    shift = difference(geometry.centre(), this.whole.centre());
    crossing = geometry.aperture() / speed;
    if (speeds.isRange() && this.whole.isLine()) {
      throw new BadInputException(
          "sensors along one line cannot tell a wave's speed from its direction; give one speed");
    }
  }

  public Speeds speeds() {
    return speeds;
  }

  /**
   * Whether the sensors that are left of a wider array lie along a line, and so have mirror images.
   */
  public boolean hasShrunkToLine() {
    return geometry.isLine() && !whole.isLine();
  }

  public int sensors() {
    return geometry.sensors();
  }

  public Sector sector() {
    return sector;
  }

  /** The seconds that a wave takes to cross the array. */
  public double crossing() {
    return crossing;
  }

  /**
   * From 0 to 1: about how much the vectors of two directions differ. Echoes and pointing errors
   * change a source's vector in proportion.
   */
  public double spread(double frequency) {
    double phase = 2 * Math.PI * frequency * crossing;
    return phase * phase / (12 + phase * phase);
  }

  /** Above this frequency, most sensors are over half a wavelength from their nearest. */
  public double aliasing() {
    return speed / (2 * spacing());
  }

  /** The typical distance between neighbours, in meters. */
  public double spacing() {
    return centred.spacing();
  }

  /** Each sensor's known gain as {@code re, im, ...}, or null if all are 1. */
  public double @Nullable [] gains() {
    return gains == null ? null : gains.clone();
  }

  /** Whether a range is given, and the origin from which it counts lies outside the array. */
  public boolean rangeIsOffCentre() {
    return near() && length(geometry.centre()) > crossing * speed;
  }

  private boolean near() {
    return sector.range() < 1e9;
  }

  /** By how many seconds the wave reaches each sensor before it reaches the centre. */
  public double[] advances(Direction direction) {
    return advances(direction.toward());
  }

  double[] advances(double[] toward) {
    double[] source = scaled(toward, near() ? sector.range() : 0);
    double[] advances = new double[sensors()];
    double mean = -dot(shift, toward) / speed;
    for (int m = 0; m < advances.length; m++) {
      advances[m] =
          near()
              ? -Geometry.distance(source, geometry.position(m)) / speed
              : dot(centred.position(m), toward) / speed;
      mean += advances[m] / advances.length;
    }
    for (int m = 0; m < advances.length; m++) {
      advances[m] -= mean;
    }
    return advances;
  }

  /** a = exp(+j2πf·advance), for sensors of gain 1. */
  public static double[] steering(double[] advances, double frequency) {
    double[] vector = new double[2 * advances.length];
    for (int m = 0; m < advances.length; m++) {
      ComplexVectors.set(vector, m, Phasors.ofTurns(frequency * advances[m]));
    }
    return vector;
  }

  /** The columns of Γ = sinc(kd), the coherence of sound that comes from everywhere. */
  public double[][] diffuse(double frequency) {
    double[][] columns = new double[sensors()][2 * sensors()];
    for (int m = 0; m < sensors(); m++) {
      for (int n = 0; n <= m; n++) {
        double turns =
            frequency * Geometry.distance(geometry.position(m), geometry.position(n)) / speed;
        columns[m][2 * n] = turns == 0 ? 1 : Phasors.ofTurns(turns).im() / (2 * Math.PI * turns);
        columns[n][2 * m] = columns[m][2 * n];
      }
    }
    return columns;
  }

  /** The narrowband model of one frequency, with the known gains. */
  public Manifold manifold(double frequency, boolean aboutCentre) {
    double perMeter = frequency / speed;
    boolean moves = aboutCentre && !near(); // a range counts from the origin
    return new Manifold(
        (moves ? geometry.about(whole.centre()) : geometry).times(perMeter),
        sector.withRange(sector.range() * perMeter),
        gains);
  }

  /** About the array's centre, in meters. */
  double[][] positions() {
    double[][] positions = new double[sensors()][];
    Arrays.setAll(positions, centred::position);
    return positions;
  }
}
