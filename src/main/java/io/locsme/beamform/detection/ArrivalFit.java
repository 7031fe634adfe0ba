package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The direction and the level of one arrival in some frames, beside other waves. */
final class ArrivalFit {
  /** This many peaks of a scan are climbed, to find the highest and its aliases. */
  private static final int PEAKS = 4;

  /** A direction, and the variance of its azimuth that other peaks leave. */
  record Peak(Direction direction, double ambiguity) {}

  private record Explained(Cell cell, double odds) {}

  private final SoundLayout layout;
  private final Whitener whitener;
  private final List<Frame> frames;
  private final List<double[]> others;
  private final Map<Integer, List<Explained>> bins = new TreeMap<>();

  ArrivalFit(SoundLayout layout, Whitener whitener, List<Frame> frames, List<double[]> others) {
    this.layout = layout;
    this.whitener = whitener;
    this.frames = frames;
    this.others = others;
    for (Frame frame : frames) {
      double[] explained = frame.explained(others);
      for (int i = 0; i < explained.length; i++) {
        Cell cell = frame.cells.get(i);
        bins.computeIfAbsent(cell.bin(), none -> new ArrayList<>())
            .add(new Explained(cell, explained[i]));
      }
    }
  }

  /** Each bin's log odds on a wave. */
  private double[] terms(double[] advances) {
    double[] terms = new double[bins.size()];
    int at = 0;
    for (Map.Entry<Integer, List<Explained>> bin : bins.entrySet()) {
      double[] wave = whitener.wave(bin.getKey(), advances);
      double product = 1;
      for (Explained one : bin.getValue()) {
        product *= Cell.mixed(one.cell.odds(one.cell.coherence(wave)), one.odds);
      }
      terms[at++] = StrictMath.log(product);
    }
    return terms;
  }

  private double evidence(double[] advances) {
    return Arrays.stream(terms(advances)).sum();
  }

  /** The likeliest of all directions. Each other peak adds to its variance by its own odds. */
  Peak locate() {
    SearchGrid.Grid grid = layout.grid();
    double[] scores = new double[grid.size()];
    for (Frame frame : frames) {
      double[] odds = frame.scan(scores.length, others);
      Arrays.setAll(scores, p -> scores[p] + StrictMath.log(odds[p]));
    }
    double highest = Arrays.stream(scores).max().orElseThrow();
    List<Direction> peaks =
        IntStream.range(0, scores.length)
            .filter(p -> scores[p] >= highest - Math.abs(highest) / 2)
            .boxed()
            .sorted(Comparator.comparingDouble(p -> -scores[p]))
            .filter(p -> grid.isPeak(scores, p))
            .limit(PEAKS)
            .map(p -> grid.climb(p, this::evidence))
            .toList();
    double[] heights = peaks.stream().map(layout::advances).mapToDouble(this::evidence).toArray();
    int best =
        IntStream.range(0, heights.length)
            .reduce((a, b) -> heights[b] > heights[a] ? b : a)
            .orElseThrow();
    double odds = 0;
    double squares = 0;
    for (int i = 0; i < heights.length; i++) {
      double weight = StrictMath.exp((heights[i] - heights[best]) / DETECTION.correlation());
      double apart = Math.IEEEremainder(peaks.get(i).azimuth() - peaks.get(best).azimuth(), 360);
      odds += weight;
      squares += weight * apart * apart;
    }
    return new Peak(peaks.get(best), squares / odds);
  }

  /** The peak that is nearest to a direction. */
  Direction refine(Direction start) {
    return layout.grid().climb(start, this::evidence);
  }

  double variance(Direction peak) {
    return AzimuthVariance.at(peak, layout, this::terms);
  }

  /**
   * The wave is y = bᴴz/‖b‖² in each cell, which is the MVDR beam. The noise is the background,
   * steady sources included.
   */
  Source level(Direction direction) {
    double[] advances = layout.advances(direction);
    int sensors = layout.sensors();
    double[] signal = new double[layout.band().size()];
    double[] noise = new double[signal.length];
    double[] residual = new double[signal.length];
    for (int k = 0; k < signal.length; k++) {
      double[] a = layout.steering(advances, k);
      double[] b = whitener.whiten(k, a);
      double norm = energy(b);
      for (Frame frame : frames) {
        Complex y = dot(b, frame.whitened[k]).times(1 / norm);
        double inBeam = Math.max(1 / norm, (frame.energies[k] / norm - y.power()) / (sensors - 1));
        double[] rest = frame.snapshots[k].clone();
        addScaled(rest, y.times(-1), a);
        signal[k] += y.power() - inBeam;
        noise[k] += whitener.power(k);
        residual[k] +=
            energy(rest) / sensors
                + inBeam
                + Covariance.ROUNDING_FLOOR * y.power()
                + Double.MIN_NORMAL;
      }
    }
    return OccupiedBand.of(direction, signal, noise, residual, frames.size(), layout);
  }
}
