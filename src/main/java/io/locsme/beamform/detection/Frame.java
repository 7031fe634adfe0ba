package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One frame of the spectrogram, whitened by the background as that is now. */
final class Frame {
  final long number;

  /** A snapshot for each bin, as it came and whitened. */
  final double[][] snapshots;

  final double[][] whitened;
  final double[] energies;
  final List<Cell> cells;
  private final Whitener whitener;

  Frame(long number, double[][] snapshots, Background background) {
    this.number = number;
    this.snapshots = snapshots;
    whitener = background.whitener();
    whitened = new double[snapshots.length][];
    Arrays.setAll(whitened, k -> whitener.whiten(k, snapshots[k]));
    energies = new double[snapshots.length];
    Arrays.setAll(energies, k -> energy(whitened[k]));
    cells = Cell.loudest(whitened, energies, background.level());
  }

  private double coherence(Cell cell, double[] advances) {
    return cell.coherence(whitener.wave(cell.bin(), advances));
  }

  /** Each cell's odds under the best of these waves, under their reverberation, or under none. */
  double[] explained(List<double[]> waves) {
    double[] best = new double[cells.size()];
    Arrays.setAll(
        best,
        i ->
            waves.isEmpty()
                ? 1
                : Math.max(1, whitener.diffuseOdds(cells.get(i).bin(), cells.get(i).z())));
    for (double[] advances : waves) {
      Arrays.setAll(
          best, i -> Math.max(best[i], cells.get(i).odds(coherence(cells.get(i), advances))));
    }
    return best;
  }

  /**
   * The log odds that this wave is present, beside the others. It may have a cell to itself, as a
   * talker does, or share it with louder ones.
   */
  double evidence(double[] advances, List<double[]> others) {
    double[] explained = explained(others);
    double product = 1;
    for (int i = 0; i < explained.length; i++) {
      Cell cell = cells.get(i);
      double[] wave = whitener.wave(cell.bin(), advances);
      double odds = cell.odds(cell.coherence(wave)) / explained[i];
      if (explained[i] > 1) {
        List<double[]> basis = new ArrayList<>();
        others.forEach(other -> Bases.add(basis, whitener.wave(cell.bin(), other)));
        odds = Math.max(odds, cell.oddsBeyond(basis, wave));
      }
      product *= Cell.mixed(odds, 1);
    }
    return StrictMath.log(product);
  }

  /** The odds on a cell of its own, for the wave of each point of a grid of this size. */
  double[] scan(int points, List<double[]> others) {
    double[] explained = explained(others);
    double[] products = new double[points];
    Arrays.fill(products, 1);
    for (int i = 0; i < explained.length; i++) {
      Cell cell = cells.get(i);
      cell.multiply(products, whitener.beamPowers(cell.bin(), cell.z()), explained[i]);
    }
    return products;
  }

  /**
   * Whether the beam toward this wave has risen, in cells that fit the wave as they came. More of a
   * steady source shows only so: it has the background's own shape, which whitening takes out.
   */
  boolean isDominatedBy(double[] advances) {
    return beamEnergy(advances) > DETECTION.newArrivalRise() * snapshots.length
        && cells.stream().mapToDouble(cell -> fit(cell.bin(), advances)).sum()
            > DETECTION.louderFit() * cells.size();
  }

  private double fit(int bin, double[] advances) {
    double[] steering = whitener.layout().steering(advances, bin);
    return dotPower(steering, snapshots[bin]) / (energy(steering) * energy(snapshots[bin]));
  }

  /** The whitened energy of the beam toward this wave, in the loudest cells. */
  double beamEnergy(double[] advances) {
    return cells.stream().mapToDouble(cell -> cell.energy() * coherence(cell, advances)).sum();
  }
}
