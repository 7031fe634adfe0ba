package io.locsme.beamform.weights;

import static io.locsme.beamform.weights.LocsmeParameters.LOCSME;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.deflate;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.FalseAlarm;
import io.locsme.beamform.covariance.NoiseLevels;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.NullSteering;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Nulls an intermittent interferer only in the snapshots in which it is on. There are weights for
 * each, and for none. Matched subspace detectors (Scharf and Friedlander, 1994) choose among them,
 * from what the wanted and the steady sources do not explain of the snapshot.
 */
public final class SwitchedNulls {
  /** The beam y = wᴴx − offset. */
  private record Beam(double[] weights, Complex offset) {
    Complex output(double[] x) {
      return dot(weights, x).minus(offset);
    }
  }

  /** Orthonormal columns that span the wanted and the steady sources, whitened. */
  private final List<double[]> steady;

  /** For each interferer, the unit filter along what it has outside that span. */
  private final List<double[]> detectors = new ArrayList<>();

  /** The first nulls only the steady interferers, and each other one also a detector's. */
  private final List<Beam> beams = new ArrayList<>();

  private final NoiseLevels levels;
  private final double[] offsets;
  private final double[] centred;
  private final double onThreshold;
  private final double residualThreshold;
  private final boolean everySnapshot;

  /**
   * Null if fewer than two dimensions are free, since all interferers then look alike.
   *
   * @param a the unit steering vector
   * @param fast what the fast loop adds to the steady weights
   * @param offsets what the sensors' mean holds beside the wanted sources. It is overwritten.
   */
  static @Nullable SwitchedNulls of(
      IntermittentSources known, BeamSources sources, double[] a, double[] fast, double[] offsets) {
    Covariance covariance = sources.covariance();
    List<SourceComponent> all = sources.expected();
    List<SourceComponent> steady = known.steady(all);
    List<double[]> span = new ArrayList<>();
    Stream.concat(sources.wanted().stream(), steady.stream())
        .forEach(source -> Bases.add(span, covariance.levels().whiten(source.signature())));
    if (sources.wanted().isEmpty()) {
      Bases.add(span, covariance.levels().whiten(a));
    }
    if (covariance.sensors() - span.size() < 2) {
      return null;
    }
    for (SourceComponent source : sources.interferers()) {
      if (known.pauses(source)) { // what it has left in the mean is not there in its pauses
        deflate(offsets, source.filter(), source.signature());
      }
    }
    SwitchedNulls nulls = new SwitchedNulls(span, steady.size() < all.size(), covariance, offsets);
    NullSteering nulling = new NullSteering(covariance, steady);
    double[] quiet = nulling.solve(a);
    nulls.addBeam(quiet, a, fast);
    for (double[] vector : known.vectors()) {
      double[] own = Bases.beyond(span, covariance.levels().whiten(vector));
      if (energy(own) > LOCSME.leastDistinct()) {
        double[] solved = nulling.solve(vector);
        double[] w = quiet.clone();
        deflate(w, vector, scale(solved, 1 / realDot(vector, solved)));
        nulls.detectors.add(unit(own));
        nulls.addBeam(w, a, fast);
      }
    }
    return nulls;
  }

  private SwitchedNulls(
      List<double[]> steady, boolean everySnapshot, Covariance covariance, double[] offsets) {
    this.steady = steady;
    this.everySnapshot = everySnapshot;
    this.offsets = offsets;
    centred = new double[offsets.length];
    levels = covariance.levels();
    double noise = (1 + Covariance.NOISE_TOLERANCE) * covariance.noise();
    onThreshold = noise * FalseAlarm.threshold(1);
    residualThreshold = noise * FalseAlarm.threshold(covariance.sensors() - steady.size());
  }

  private void addBeam(double[] nulling, double[] a, double[] fast) {
    double[] w = WeightRule.withUnitGain(nulling, a);
    addScaled(w, 1, fast);
    beams.add(new Beam(w, dot(w, offsets)));
  }

  /**
   * Whether the usual weights null an intermittent interferer. If not, they differ from these only
   * in snapshots that the change detector finds unusual.
   */
  public boolean needsEverySnapshot() {
    return everySnapshot;
  }

  /**
   * The output for a snapshot. Null if that holds anything but the noise, the wanted and the steady
   * sources, and one of the interferers.
   */
  public @Nullable Complex output(double[] x) {
    System.arraycopy(x, 0, centred, 0, x.length);
    addScaled(centred, -1, offsets);
    double[] whitened = levels.whiten(centred);
    double residual = energy(whitened);
    for (double[] column : steady) {
      residual -= dotPower(column, whitened);
    }
    Beam chosen = beams.get(0);
    double explained = 0;
    for (int k = 0; k < detectors.size() && residual > onThreshold; k++) {
      double power = dotPower(detectors.get(k), whitened);
      if (power > Math.max(onThreshold, explained)) {
        explained = power;
        chosen = beams.get(1 + k);
      }
    }
    return residual - explained > residualThreshold ? null : chosen.output(x);
  }
}
