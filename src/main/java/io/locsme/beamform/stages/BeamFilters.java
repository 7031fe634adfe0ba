package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.ones;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.ChangeDetector;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.covariance.Innovation;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.SnapshotRule;
import io.locsme.beamform.weights.SwitchedNulls;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies the weights of one band's beams, beside the change detector's filter, and follows the
 * power of their outputs. A direction finder has no beam to follow. It follows a fixed filter with
 * no nulls instead, which receives every source.
 */
final class BeamFilters {
  private final CovarianceTracker tracker;
  private final double[] finderWeights;
  private final List<NarrowbandBeam> beams;
  private final OutputPower[] powers;
  private final ChunkFilter chunk;
  private final boolean adaptsEachSnapshot;
  private final double[] snapshot;
  private final double[] chunkOutputs;
  private final @Nullable SwitchedNulls[] switched;

  BeamFilters(CovarianceTracker tracker, Sectors sectors, List<NarrowbandBeam> beams, int length) {
    this.tracker = tracker;
    finderWeights = beams.isEmpty() ? withoutNulls(sectors.array()) : new double[0];
    this.beams = beams;
    powers = new OutputPower[Math.max(1, beams.size())];
    Arrays.setAll(powers, b -> new OutputPower(length));
    chunk = new ChunkFilter(1 + powers.length, sectors.array().sensors(), length);
    adaptsEachSnapshot = beams.stream().anyMatch(beam -> beam.rule() instanceof SnapshotRule);
    switched = new SwitchedNulls[beams.size()];
    snapshot = new double[2 * sectors.array().sensors()];
    chunkOutputs = new double[2 * length];
  }

  /** Goes on where other filters have got to, {@code done} snapshots into an interval. */
  void takeOver(BeamFilters other, int[] former, int done) {
    Covariance known = tracker.covariance();
    chunk.takeOver(ChunkFilter.DETECTOR, other.chunk, ChunkFilter.DETECTOR);
    for (int b = 0; b < powers.length; b++) {
      if (b < former.length && former[b] >= 0) {
        powers[b] = other.powers[former[b]];
        chunk.takeOver(1 + b, other.chunk, 1 + former[b]);
      } else if (known != null) {
        powers[b].assume(known.power(weights(b)), done);
      }
    }
  }

  private double[] weights(int b) {
    return beams.isEmpty() ? finderWeights : beams.get(b).weights();
  }

  /** The first sensor outweighs all others, so there is no null. */
  private static double[] withoutNulls(Manifold array) {
    double[] weights = ones(array.sensors());
    weights[0] = array.sensors();
    return scaled(unit(weights), NarrowbandBeam.gainOf(array));
  }

  /** Takes up the weights, after they have changed. The sources are those that gave them. */
  void prepare(@Nullable Decomposition sources) {
    for (int b = 0; b < switched.length; b++) {
      switched[b] =
          sources != null && beams.get(b).rule() instanceof LocsmeSg locsme
              ? locsme.switchedNulls(sources.beams().get(b), tracker.mean())
              : null;
    }
    ChangeDetector detector = tracker.detector();
    chunk.setDetector(detector.filter(), detector.offset(), detector.threshold());
    for (int b = 0; b < powers.length; b++) {
      double[] w = weights(b);
      chunk.setFilter(1 + b, w, beams.isEmpty() ? dot(w, tracker.mean()) : beams.get(b).offset());
    }
  }

  /**
   * Filters {@code count} snapshots from number {@code first}, in a chunk of which {@code done} are
   * done. Returns a bit for each that the change detector finds unusual.
   */
  int apply(float[] samples, int first, int count, int done) {
    if (adaptsEachSnapshot) {
      for (int t = 0; t < count; t++) {
        adapt(samples, first + t, done + t);
      }
    } else {
      chunk.apply(samples, first, count, done);
    }
    int loud = chunk.screen(count, done);
    for (int left = loud; left != 0; left &= left - 1) {
      int number = done + Integer.numberOfTrailingZeros(left);
      chunk.setOutput(
          ChunkFilter.DETECTOR,
          number,
          tracker.detector().clipped(chunk.output(ChunkFilter.DETECTOR, number)));
    }
    return loud;
  }

  private void adapt(float[] samples, int index, int number) {
    boolean usable = ComplexVectors.load(samples, index, snapshot);
    chunk.setOutput(ChunkFilter.DETECTOR, number, dot(tracker.detector().filter(), snapshot));
    Covariance known = tracker.covariance();
    for (int b = 0; b < beams.size(); b++) {
      NarrowbandBeam beam = beams.get(b);
      chunk.setOutput(1 + b, number, dot(beam.rule().weights(), snapshot).times(beam.gain()));
      if (usable && beam.rule() instanceof SnapshotRule rule) {
        rule.adapt(snapshot, known == null ? 0 : known.noise());
      }
    }
  }

  /** How many of the snapshots that were filtered last were not finite. */
  int invalid() {
    return chunk.invalid();
  }

  /** Cancels a new source in the outputs with this number. */
  void cancel(int number, Innovation innovation, Covariance known) {
    for (int b = 0; b < beams.size(); b++) {
      chunk.setOutput(
          1 + b, number, beams.get(b).cancel(chunk.output(1 + b, number), innovation, known));
    }
  }

  /**
   * Replaces the outputs for the snapshots that were filtered last, where it is known which of the
   * intermittent interferers is on. The bits are those that {@link #apply} gave.
   */
  void switchNulls(float[] samples, int first, int count, int done, int loud) {
    for (int b = 0; b < switched.length; b++) {
      SwitchedNulls nulls = switched[b];
      int picked = nulls == null ? 0 : nulls.needsEverySnapshot() ? (1 << count) - 1 : loud;
      for (int left = picked; nulls != null && left != 0; left &= left - 1) {
        int t = Integer.numberOfTrailingZeros(left);
        Complex output =
            ComplexVectors.load(samples, first + t, snapshot) ? nulls.output(snapshot) : null;
        if (output != null) {
          chunk.setOutput(1 + b, done + t, output.times(beams.get(b).gain()));
        }
      }
    }
  }

  /** Copies {@code count} outputs from number {@code from}, to each beam's sample {@code to}. */
  void copy(int from, int count, float[][] outputs, int to) {
    for (int b = 0; b < outputs.length; b++) {
      chunk.copy(1 + b, from, count, outputs[b], to);
    }
  }

  void endChunk() {
    chunk.endChunk();
    tracker.detector().addEnergy(chunk.energy(ChunkFilter.DETECTOR));
    for (int b = 0; b < powers.length; b++) {
      powers[b].endChunk(chunk.energy(1 + b));
    }
  }

  /** It is measured on the loudest beam, whose oversampling does the most harm. */
  void measureOversampling() {
    int loudest = 0;
    for (int b = 1; b < powers.length; b++) {
      loudest = powers[b].energy() > powers[loudest].energy() ? b : loudest;
    }
    tracker.beamOversampling().add(chunk.outputs(1 + loudest, chunkOutputs));
    tracker.noiseOversampling().add(chunk.outputs(ChunkFilter.DETECTOR, chunkOutputs));
  }

  boolean hadLoudChunk() {
    boolean loud = false;
    for (OutputPower power : powers) {
      loud |= power.hadLoudChunk();
    }
    return loud;
  }

  boolean isCalm(int done) {
    return Arrays.stream(powers).allMatch(power -> power.isCalm(done));
  }

  void endInterval(int length, boolean informative) {
    for (OutputPower power : powers) {
      power.endInterval(length, informative);
    }
  }

  OutputPower power(int beam) {
    return powers[beam];
  }

  List<OutputPower.State> powerStates() {
    return Arrays.stream(powers).map(OutputPower::state).toList();
  }

  float[] outputs(int done) {
    return chunk.state(done);
  }

  void restore(List<OutputPower.State> states, float[] outputs, int done) {
    for (int b = Buffers.checked(states.size(), powers.length) - 1; b >= 0; b--) {
      powers[b].restore(states.get(b));
    }
    chunk.restore(outputs, done);
  }
}
