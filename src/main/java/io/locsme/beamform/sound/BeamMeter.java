package io.locsme.beamform.sound;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.beamform.diagnose.OutputPowers;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.ComplexVectors;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits the beam's power without knowing the truth. While the talker pauses, the beam holds some
 * share of what comes from other directions; that share is taken to leak at all times.
 */
public final class BeamMeter {
  private static final int NEAR = 16;

  private final Delays delays;
  private final Band band;
  private final double windowEnergy;
  private final double[] beam;
  private final double[] others;
  private final double[] beamInPauses;
  private final double[] othersInPauses;
  private final Look look;
  private long beats;

  public BeamMeter(Delays delays, Band band, double windowEnergy) {
    this.delays = delays;
    this.band = band;
    this.windowEnergy = windowEnergy;
    beam = new double[band.size()];
    others = new double[band.size()];
    beamInPauses = new double[band.size()];
    othersInPauses = new double[band.size()];
    look = new Look(delays, band);
  }

  public void steer(Direction direction) {
    look.steer(direction);
  }

  public void add(double[][] snapshots, double[] output) {
    int bins = beam.length;
    double step = 1.0 / Math.min(++beats, 2L * band.recentBeats());
    double[] beamNow = new double[bins];
    double[] othersNow = new double[bins];
    double[] beamSums = new double[bins + 1];
    double[] otherSums = new double[bins + 1];
    for (int k = 0; k < bins; k++) {
      double[] a = look.vector(k);
      beamNow[k] = ComplexVectors.entry(output, k).power();
      othersNow[k] =
          Math.max(0, energy(snapshots[k]) - dot(a, snapshots[k]).power() / delays.sensors());
      beam[k] += step * (beamNow[k] - beam[k]);
      others[k] += step * (othersNow[k] - others[k]);
      beamSums[k + 1] = beamSums[k] + (beam[k] > 0 ? beamNow[k] / beam[k] : 0);
      otherSums[k + 1] = otherSums[k] + (others[k] > 0 ? othersNow[k] / others[k] : 0);
    }
    for (int k = 0; k < bins; k++) {
      int from = Math.max(0, k - NEAR);
      int to = Math.min(bins, k + NEAR + 1);
      // The square of how much the rest outweighs the beam nearby, whatever the frame's level.
      double beamNear = beamSums[to] - beamSums[from] + 1e-9;
      double othersNear = otherSums[to] - otherSums[from];
      double ratio = Math.min(1e3, othersNear / beamNear);
      double pause = ratio * ratio / (othersNear + 0.01 * (to - from));
      beamInPauses[k] += step * (pause * beamNow[k] - beamInPauses[k]);
      othersInPauses[k] += step * (pause * othersNow[k] - othersInPauses[k]);
    }
  }

  /** In the samples' unit squared. Null while the beam is silent. */
  public @Nullable OutputPowers powers(Listener listener, BinFilter filter) {
    double total = Arrays.stream(beam).sum();
    if (!(total > 0)) {
      return null;
    }
    // Half of the sampled bins are where the power is, and half are spread evenly.
    double[] chances = Arrays.stream(beam).map(p -> (p / total + 1.0 / beam.length) / 2).toArray();
    OutputPowers sum = new OutputPowers(0, 0, 0, 0);
    for (int k : Strata.middles(chances).toArray()) {
      sum = sum.plus(split(k, listener, filter.weights(k)).times(1 / chances[k]));
    }
    double sampled = sum.signal() + sum.unwanted();
    double parseval = 2 / (windowEnergy * band.frame());
    return sampled > 0 ? sum.times(parseval * total / sampled) : null;
  }

  private OutputPowers split(int k, Listener listener, double[] weights) {
    Modes modes = listener.modes(k);
    double[] a = look.vector(k);
    double leak = othersInPauses[k] > 0 ? beamInPauses[k] / othersInPauses[k] * others[k] : beam[k];
    // A steady source has no pauses, but shows in the modes.
    double clear = StrictMath.log(modes.contrast(a) / modes.chanceContrast(a));
    double mismatch = Extraction.mismatch(delays, band.frequency(k), 0);
    double steady =
        Math.max(0, Math.min(1, clear))
            * modes.share(a, weights, mismatch)
            * ownShare(k, listener, a, weights);
    double signal = Math.max(beam[k] - leak, Math.min(1, steady) * beam[k]);
    double noise = Math.min(beam[k] - signal, modes.noisePower() * energy(weights));
    return new OutputPowers(signal, beam[k] - signal - noise, noise, modes.noisePower());
  }

  /** Where another source has nearly the same vector, the two share what the beam lets through. */
  private double ownShare(int k, Listener listener, double[] a, double[] weights) {
    Sighting wanted = listener.wanted();
    if (wanted == null) {
      return 1;
    }
    double all = wanted.power();
    for (Sighting other : listener.sightings()) {
      double[] b = Delays.steering(delays.leads(other.direction()), band.frequency(k));
      if (!other.equals(wanted) && ComplexVectors.misfit(a, b) < 0.3) {
        all += other.power() * dot(weights, b).power();
      }
    }
    return wanted.power() / all;
  }

  public void transfer(StateIo io) throws IOException {
    io.fill(new double[][] {beam, others, beamInPauses, othersInPauses});
    look.transfer(io);
    beats = io.field(beats);
  }
}
