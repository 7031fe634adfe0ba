package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Direction;
import io.locsme.array.SearchGrid;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The direction and the level of one arrival in some frames, beside other waves. */
final class ArrivalFit {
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

  /** The likeliest of all directions, those near these known ones included. */
  Peak locate(List<Direction> known) {
    SearchGrid.Grid grid = layout.grid();
    double[] scores = new double[grid.size()];
    for (Frame frame : frames) {
      double[] odds = frame.scan(scores.length, others);
      Arrays.setAll(scores, p -> scores[p] + StrictMath.log(odds[p]));
    }
    List<Direction> peaks =
        Stream.concat(
                Peak.highest(grid, scores, this::evidence).stream(),
                known.stream().map(this::refine))
            .toList();
    ToDoubleFunction<Direction> logOdds =
        peak -> evidence(layout.advances(peak)) / DETECTION.correlation();
    return Peak.among(Collections.max(peaks, Comparator.comparingDouble(logOdds)), peaks, logOdds);
  }

  /** The peak that is nearest to a direction. */
  Direction refine(Direction start) {
    return layout.grid().climb(start, this::evidence);
  }

  /** Whether the beam toward a source is louder than the background's, within the source's band. */
  boolean standsOut(Source source) {
    double[] advances = layout.advances(source.direction());
    return IntStream.range(0, layout.band().size())
            .filter(
                k ->
                    Math.abs(layout.band().frequency(k) - source.frequencyHz())
                        <= source.bandwidthHz() / 2)
            .mapToDouble(
                k -> {
                  double[] wave = ComplexVectors.unit(whitener.wave(k, advances));
                  return frames.stream()
                      .mapToDouble(frame -> dotPower(wave, frame.whitened[k]))
                      .average()
                      .orElseThrow();
                })
            .average()
            .orElseThrow()
        > 1 + DETECTION.leastExcess();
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
    double[] contrast = new double[signal.length];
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
        contrast[k] += y.power() * norm / frames.size();
        noise[k] += whitener.power(k);
        residual[k] +=
            energy(rest) / sensors
                + inBeam
                + Covariance.ROUNDING_FLOOR * y.power()
                + Double.MIN_NORMAL;
      }
    }
    return OccupiedBand.of(direction, contrast, signal, noise, residual, frames.size(), layout);
  }
}
