package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.realDot;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import io.locsme.array.Manifold;
import io.locsme.array.SectorSubspace;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The form FᴴΦF that tells wanted sources from interferers. Φ scores energy inside the sector as
 * positive, and evidence from outside as negative.
 */
final class SectorScore {
  /** Energy outside the sector's subspace may be calibration error, so it counts for less. */
  private static final double OUTSIDE_WEIGHT = 0.7;

  /**
   * The most that a plane wave's evidence counts, and the most that it may cost a sector source.
   */
  private static final double WAVE_WEIGHT = 30;

  private static final double WAVE_COST = 0.1;

  /** A misfit this small does not come about by chance. */
  private static final double EXACT = 0.02;

  private final Covariance covariance;
  private final Manifold manifold;
  private final SectorSubspace sector;
  private final double[][] factor;
  private final double[][] form;
  private final List<Wave> waves = new ArrayList<>();

  /** {@code factor} is F, whose FFᴴ is the sources' covariance. */
  SectorScore(Covariance covariance, Manifold manifold, double[][] factor) {
    this.covariance = covariance;
    this.manifold = manifold;
    this.sector = manifold.subspace();
    this.factor = factor;
    // Φ = UUᴴ − OUTSIDE_WEIGHT·(I − UUᴴ)
    form = new double[factor.length][2 * factor.length];
    for (double[] u : sector.basis()) {
      add(1 + OUTSIDE_WEIGHT, u);
    }
    for (int k = 0; k < factor.length; k++) {
      form[k][2 * k] -= OUTSIDE_WEIGHT * covariance.excess(k);
    }
  }

  /** Φ += weight·vvᴴ. */
  private void add(double weight, double[] v) {
    ComplexVectors.addOuter(form, weight, ComplexVectors.coordinates(factor, v));
  }

  /** The plane waves from outside that {@link #solve} found. */
  List<Wave> waves() {
    return waves;
  }

  /** Each component's score, best first, and the rotation of F that gives it. */
  HermitianEigen solve() {
    // A near interferer lies mostly inside the subspace, and is known only by its peak.
    HermitianEigen scores = HermitianEigen.of(form);
    double scanned = Double.POSITIVE_INFINITY;
    while (scores.values()[0] > 0 && scores.values()[0] < scanned / 2) {
      scanned = scores.values()[0];
      for (Wave wave : PlaneWaves.outside(covariance, manifold, scanned / 30, 1)) {
        if (!wave.isAmong(waves)) {
          waves.add(wave);
          turnAgainst(wave);
        }
      }
      scores = HermitianEigen.of(form);
    }
    if (scores.values()[0] <= 0 || waves.size() >= factor.length - 1) {
      return scores;
    }
    // A wave far fainter than the best candidate counts only if it fits all but exactly.
    for (Wave wave : PlaneWaves.outside(covariance, manifold, 0, 1)) {
      if (wave.misfit() < EXACT && !wave.isAmong(waves)) {
        waves.add(wave);
        // Its misfit shows how much of the strong source would get through its filter too.
        if (wave.misfit() * scanned < 0.05 * covariance.caponPower(wave.vector())) {
          turnAgainst(wave);
        }
      }
    }
    return preferringInside();
  }

  /** Φ −= κttᴴ, for the filter t that passes the wave and blocks the sector. */
  private void turnAgainst(Wave wave) {

    double[] t = sector.block(wave.vector(), 1e-5 + misfit(wave) / manifold.sensors());
    double gain = realDot(t, wave.vector()); // 1/gain of a sector source gets through t/gain
    add(-Math.min(WAVE_WEIGHT, Math.max(1.5, WAVE_COST * gain)) / (gain * gain), t);
  }

  /**
   * On a badly calibrated array no plane wave fits well enough to count. If the candidates hold a
   * rough wave just outside the sector, Φ turns against it, provided that this reveals a source
   * inside.
   */
  private HermitianEigen preferringInside() {
    HermitianEigen scores = HermitianEigen.of(form);
    double best = scores.values()[0];
    if (best <= 0
        || (scores.values()[1] <= 0 && !sector.peaksAtEdge(combine(factor, scores.vectors()[0])))) {
      return scores;
    }
    // A wave too near the sector to count by itself does count if it has a rival inside.
    List<Wave> exact =
        PlaneWaves.rough(covariance, manifold, 0).stream()
            .filter(wave -> wave.misfit() < EXACT)
            .toList();
    List<Wave> near = exact.stream().filter(this::isJustOutside).toList();
    if (!near.isEmpty() && exact.stream().anyMatch(sector::contains)) {
      waves.addAll(near);
      near.forEach(this::turnAgainst);
      return HermitianEigen.of(form);
    }
    List<Wave> rough = PlaneWaves.rough(covariance, manifold, best / 300);
    Optional<Wave> inside = rough.stream().filter(sector::contains).findFirst();
    Optional<Wave> outside = rough.stream().filter(this::isJustOutside).findFirst();
    if (outside.isEmpty()) {
      return scores;
    }
    add(1, inside.map(Wave::vector).orElseGet(sector::presumed));
    add(-2, outside.get().vector());
    HermitianEigen turned = HermitianEigen.of(form);
    Wave revealed = manifold.grid().locate(combine(factor, turned.vectors()[0]));
    boolean convincing =
        inside.isPresent() || (revealed.misfit() < 0.6 && sector.contains(revealed));
    return convincing && turned.values()[0] > best / 100 ? turned : scores;
  }

  /** Against all the sources' modes, however faint. */
  private double misfit(Wave wave) {
    return Math.max(
        0, 1 - energy(ComplexVectors.coordinates(covariance.sourceModes(), wave.vector())));
  }

  private boolean isJustOutside(Wave wave) {
    return !sector.contains(wave)
        && !wave.isAmong(waves)
        && energy(ComplexVectors.coordinates(sector.basis(), wave.vector())) > 0.25;
  }
}
