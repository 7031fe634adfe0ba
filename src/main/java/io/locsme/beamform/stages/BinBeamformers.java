package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.set;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.weights.SnapshotRule;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A narrowband beamformer for each bin. Their models hold the sensors' calibrated gains, so the
 * gains are put back into the snapshots.
 */
public final class BinBeamformers implements SubbandWeights {
  public record State(List<NarrowbandBeamformer.State> bins) implements SubbandWeights.State {}

  private final List<NarrowbandBeamformer> bins;
  private final double @Nullable [] gains;

  BinBeamformers(WidebandModel model, int beam) {
    gains = model.beams().get(beam).gains();
    Tuning tuning = model.spec().tuning();
    Algorithm algorithm = Algorithm.named(model.algorithm());
    Adaptation adaptation = Adaptation.sound(tuning);
    double noise = tuning.get("noise_power", 0) * model.stft().windowEnergy();
    bins =
        model.manifolds(beam).stream()
            .map(
                bin ->
                    new NarrowbandBeamformer(
                        Sectors.of(bin),
                        manifold -> WeightRule.of(algorithm, manifold, tuning, adaptation),
                        adaptation,
                        noise,
                        NarrowbandBeamformer.Observer.NONE))
            .toList();
  }

  @Override
  public void apply(double[][] snapshots, double[] beam, boolean learns) {
    float[] snapshot = new float[snapshots[0].length];
    float[][] output = new float[1][2];
    for (int k = 0; k < snapshots.length; k++) {
      if (learns) {
        double[] x = gains == null ? snapshots[k] : product(gains, snapshots[k]);
        for (int i = 0; i < x.length; i++) {
          snapshot[i] = (float) x[i];
        }
        bins.get(k).process(snapshot, 0, 1, output);
        set(beam, k, new Complex(output[0][0], output[0][1]));
      } else {
        set(beam, k, dot(weights(k), snapshots[k]));
      }
    }
  }

  @Override
  public void steer(Direction direction, double misfit) {
    for (NarrowbandBeamformer bin : bins) {
      if (bin.beam(0).rule() instanceof SnapshotRule rule) {
        rule.steer(unit(bin.beam(0).manifold().steering(direction)));
      }
    }
  }

  @Override
  public double[] weights(int bin) {
    double[] weights = bins.get(bin).beam(0).weights();
    return gains == null ? weights : conjugateProduct(gains, weights);
  }

  @Override
  public State state() {
    return new State(bins.stream().map(NarrowbandBeamformer::state).toList());
  }

  @Override
  public void restore(SubbandWeights.State stored) {
    List<NarrowbandBeamformer.State> states = ((State) stored).bins;
    for (int k = Buffers.checked(states.size(), bins.size()) - 1; k >= 0; k--) {
      bins.get(k).restore(states.get(k));
    }
  }
}
