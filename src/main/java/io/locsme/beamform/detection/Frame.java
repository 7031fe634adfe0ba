package io.locsme.beamform.detection;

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

  /** Those from the first to the last that have all their samples. */
  static List<Frame> between(
      long first, long last, Spectrogram spectrogram, Background background) {
    List<Frame> frames = new ArrayList<>();
    for (long number = Math.max(first, spectrogram.oldest()); number <= last; number++) {
      double[][] snapshots = spectrogram.spectrum(number);
      if (snapshots != null) {
        frames.add(new Frame(number, snapshots, background));
      }
    }
    return frames;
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

  /** The whitened energy of the beam toward this wave, in the loudest cells. */
  double beamEnergy(double[] advances) {
    return cells.stream().mapToDouble(cell -> cell.energy() * coherence(cell, advances)).sum();
  }
}
