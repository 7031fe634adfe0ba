package io.locsme.beamform.stages;

import static io.locsme.linalg.ComplexVectors.conjugateProduct;
import static io.locsme.linalg.ComplexVectors.product;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sound by a narrowband beamformer for each bin. These take the sensors with their own gains. */
final class BinBeamformers implements SubbandWeights {
  private final List<Beamformer> bins;
  private final double @Nullable [] gains;

  BinBeamformers(
      List<Manifold> manifolds,
      double @Nullable [] gains,
      Algorithm algorithm,
      Tuning tuning,
      double windowEnergy) {
    this.gains = gains;
    double noise = tuning.get("noise_power", 0) * windowEnergy;
    Adaptation pace = Adaptation.sound(tuning);
    bins =
        manifolds.stream()
            .map(m -> new Beamformer(m, algorithm.rule(m, tuning, pace), pace, noise))
            .toList();
  }

  @Override
  public void apply(double[][] snapshots, double[] beam, boolean learns) {
    float[] snapshot = new float[snapshots[0].length];
    float[] sample = new float[2];
    for (int k = 0; k < snapshots.length; k++) {
      double[] x = gains == null ? snapshots[k] : product(gains, snapshots[k]);
      for (int i = 0; i < x.length; i++) {
        snapshot[i] = (float) x[i];
      }
      bins.get(k).process(snapshot, 0, 1, sample);
      beam[2 * k] = sample[0];
      beam[2 * k + 1] = sample[1];
    }
  }

  @Override
  public void steer(Direction direction, double misfit) {
    bins.forEach(bin -> bin.steer(direction));
  }

  @Override
  public double[] weights(int bin) {
    double[] weights = bins.get(bin).weights();
    return gains == null ? weights : conjugateProduct(gains, weights);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    for (Beamformer bin : bins) {
      bin.transfer(io);
    }
  }
}
