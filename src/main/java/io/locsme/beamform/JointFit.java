package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.ComplexVectors;
import io.locsme.linalg.HermitianEigen;
import io.locsme.array.Manifold;
import io.locsme.array.Wave;
import java.util.ArrayList;
import java.util.List;

/**
 * Improves a separation on a badly calibrated array, where no source is quite a plane wave. Each
 * interferer and the wanted source are rotated into each other until their relative misfits to
 * their nearest plane waves add up to the least.
 */
final class JointFit {
  private static final int ROUNDS = 3;

  /** Below this an interferer counts as well modelled; above the next, as no single wave at all. */
  private static final double LEAST_MISFIT = 0.05;

  private static final double MOST_MISFIT = 0.5;

  private JointFit() {}

  static Separation refine(Separation scene, Manifold manifold) {
    if (scene.wanted().isEmpty()) {
      return scene;
    }
    List<Separation.Component> wanted = new ArrayList<>(scene.wanted());
    List<Separation.Component> interferers = new ArrayList<>(scene.interferers());
    for (int k = 0; k < interferers.size(); k++) {
      for (int round = 0; round < ROUNDS; round++) {
        double[][] signatures = {wanted.get(0).signature(), interferers.get(k).signature()};
        Wave theirs = manifold.grid().locate(signatures[1]);
        if (theirs.misfit() < LEAST_MISFIT || theirs.misfit() > MOST_MISFIT) {
          break;
        }
        Wave ours = manifold.grid().locateInSector(signatures[0]);
        if (dot(ours.vector(), theirs.vector()).power() > MOST_MISFIT) {
          break;
        }
        // Φ = (I − d₂d₂ᴴ)/P₂ − (I − d₁d₁ᴴ)/P₁
        double[][] form = new double[2][4];
        addMisfit(form, signatures, theirs, 1 / energy(signatures[1]));
        addMisfit(form, signatures, ours, -1 / energy(signatures[0]));
        double[][] rotation = HermitianEigen.of(form).vectors();
        double[][] filters = {wanted.get(0).filter(), interferers.get(k).filter()};
        wanted.set(
            0,
            new Separation.Component(
                combine(signatures, rotation[0]), combine(filters, rotation[0])));
        interferers.set(
            k,
            new Separation.Component(
                combine(signatures, rotation[1]), combine(filters, rotation[1])));
      }
    }
    return new Separation(scene.covariance(), wanted, interferers, scene.waves());
  }

  private static void addMisfit(double[][] form, double[][] signatures, Wave wave, double weight) {
    for (int column = 0; column < 2; column++) {
      addScaled(form[column], weight, ComplexVectors.coordinates(signatures, signatures[column]));
    }
    ComplexVectors.addOuter(form, -weight, ComplexVectors.coordinates(signatures, wave.vector()));
  }
}
