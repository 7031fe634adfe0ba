package io.locsme.beamform.state;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.CovarianceTracker;
import io.locsme.beamform.diagnostics.LastHeard;
import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.ReceiverChecks;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.sources.AmbiguityLoss;
import io.locsme.beamform.sources.AngleTrack;
import io.locsme.beamform.sources.FitScheduler;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.SourceMotion;
import io.locsme.beamform.stages.NarrowbandBeam;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.stages.OutputPower;
import io.locsme.beamform.weights.LocsmeSg;
import io.locsme.beamform.weights.OnsetCanceller;
import io.locsme.beamform.weights.OutputMixer;
import io.locsme.beamform.weights.PaperLocsme;
import io.locsme.beamform.weights.PaperLocsmeSg;
import io.locsme.beamform.weights.PaperSteering;
import io.locsme.beamform.weights.SampleCovariance;
import io.locsme.beamform.weights.SampleMatrixInversion;
import io.locsme.beamform.weights.SnapshotRule;
import io.locsme.beamform.weights.SteeringEstimate;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A narrowband beamformer of version 1 to 4, with the health checks that it held. */
record UntaggedBeamformer(
    NarrowbandBeamformer.State beamformer,
    ReceiverHealth.State health,
    List<LastHeard.State> heard) {
  /** A bin of sound is not stationary. A direction finder stored one more beam than it had. */
  static UntaggedBeamformer read(UntaggedInput in, StateFiles.Narrowband kind, boolean stationary)
      throws IOException {
    List<Manifold> beams = kind.sectors().beams();
    int sensors = kind.sectors().array().sensors();
    int stored = Math.max(1, beams.size());
    int version = in.count();
    if (version < 1 || version > 4 || in.whole() != 2L * sensors) {
      throw new IOException("this state is corrupt, or is that of another array");
    }
    long snapshots = in.whole();
    long invalid = in.whole();
    int length = in.count();
    int done = in.count();
    List<OutputPower.State> powers = new ArrayList<>();
    for (int b = 0; b < stored; b++) {
      in.numbers(version < 4 ? 1 : 0); // the energy with the unfinished chunk
      double energy = in.number();
      boolean loud = in.flag();
      powers.add(new OutputPower.State(energy, in.number(), loud));
    }
    CovarianceTracker.State tracker =
        UntaggedCovariance.read(in, version, sensors, stationary, kind.noise());
    ChannelLevels.State levels = UntaggedHealth.levels(in, stationary ? sensors : 0);
    List<NarrowbandBeam.State> rules = new ArrayList<>();
    for (int b = 0; b < beams.size(); b++) {
      rules.add(new NarrowbandBeam.State(rule(in, version, kind.algorithm(), sensors)));
    }
    in.numbers(beams.isEmpty() ? 2 : 0); // the finder's output for the mean
    boolean fits = rules.stream().allMatch(beam -> beam.rule() instanceof LocsmeSg.State);
    Covariance covariance = tracker.covariance();
    SourceFit.State fit =
        version > 1 && fits && in.flag() && covariance != null
            ? fit(in, version, covariance.sources(), kind.sectors())
            : null;
    float[] outputs =
        outputs(in, version, kind.sectors(), stationary, Math.floorMod(done, stationary ? 16 : 4));
    boolean watched = version > 2 && stationary;
    ReceiverChecks.State checks = watched ? UntaggedHealth.checks(in, sensors, true) : null;
    List<LastHeard.State> heard = new ArrayList<>();
    for (int b = 0; b < stored && watched; b++) {
      heard.add(new LastHeard.State(in.count(), in.whole(), in.whole(), in.direction()));
    }
    return new UntaggedBeamformer(
        new NarrowbandBeamformer.State(
            snapshots, length, done, tracker, fit, rules, powers, outputs, null),
        new ReceiverHealth.State(invalid, levels, checks, new double[0]),
        beams.isEmpty() ? List.of() : heard);
  }

  private static WeightRule.@Nullable State rule(
      UntaggedInput in, int version, Algorithm algorithm, int sensors) throws IOException {
    int length = 2 * sensors;
    return switch (algorithm) {
      case LOCSME_SG, RECONSTRUCT -> locsmeSg(in, version, length);
      case LOCSME ->
          new PaperLocsme.State(
              in.numbers(length),
              paperSteering(in, length),
              sampleCovariance(in, sensors),
              in.number());
      case LOCSME_SG_PAPER ->
          new PaperLocsmeSg.State(
              in.numbers(length), paperSteering(in, length), in.number(), in.number());
      case SMI ->
          new SampleMatrixInversion.State(
              in.numbers(length), in.numbers(length), sampleCovariance(in, sensors));
      case SG, WORST_CASE -> new SnapshotRule.State(in.numbers(length));
      default -> null;
    };
  }

  /** The gap, ε and q of version 1 were between two other beams, and so start anew. */
  private static LocsmeSg.State locsmeSg(UntaggedInput in, int version, int length)
      throws IOException {
    double[] weights = in.numbers(length);
    double[] gap = in.numbers(length);
    SteeringEstimate.State steering =
        new SteeringEstimate.State(
            in.numbers(length),
            in.numbers(length),
            in.number(),
            in.number(),
            version == 1 ? 256 : in.number());
    OutputMixer.State mixer = new OutputMixer.State(in.number(), in.number());
    if (version == 1) {
      return new LocsmeSg.State(
          weights,
          Complex.ZERO,
          steering,
          new double[length],
          new OutputMixer.State(4, 0),
          new OnsetCanceller.State(new double[8], new double[4], 0, 0, 0, 0, false),
          0,
          List.of());
    }
    Complex offset = new Complex(in.number(), in.number());
    OnsetCanceller.State onsets =
        new OnsetCanceller.State(
            in.numbers(8),
            in.numbers(4),
            in.number(),
            in.number(),
            in.number(),
            version > 3 ? in.count() : 0,
            version > 3 && in.flag());
    return new LocsmeSg.State(
        weights, offset, steering, gap, mixer, onsets, in.number(), List.of());
  }

  private static PaperSteering.State paperSteering(UntaggedInput in, int length)
      throws IOException {
    return new PaperSteering.State(
        in.numbers(length), in.numbers(length), in.number(), in.number());
  }

  /** Each stored row ends with the imaginary part of the diagonal, which is 0. */
  private static SampleCovariance.State sampleCovariance(UntaggedInput in, int sensors)
      throws IOException {
    double[] packed = new double[sensors * sensors];
    for (int m = 0; m < sensors; m++) {
      System.arraycopy(in.numbers(2 * m + 2), 0, packed, m * m, 2 * m + 1);
    }
    return new SampleCovariance.State(packed, in.number());
  }

  private static SourceFit.State fit(UntaggedInput in, int version, int rank, Sectors sectors)
      throws IOException {
    double[][] mixing = in.columns(2 * rank);
    List<Direction> directions = new ArrayList<>();
    while (directions.size() < mixing.length) {
      directions.add(in.direction());
    }
    double[] own = in.numbers(mixing.length);
    double shared = in.number();
    List<AmbiguityLoss> ambiguities = new ArrayList<>();
    while (ambiguities.size() < sectors.beams().size()) {
      ambiguities.add(new AmbiguityLoss(in.number(), in.number()));
    }
    FitScheduler.State scheduler =
        new FitScheduler.State(
            in.number(), in.number(), 1, in.number(), in.number(), in.number(), in.number());
    List<AngleTrack> tracks = new ArrayList<>();
    int count =
        version > 3 && in.flag()
            ? mixing.length * (sectors.array().grid().scansElevation() ? 2 : 1)
            : 0;
    while (tracks.size() < count) {
      tracks.add(new AngleTrack(in.number(), in.number(), in.number(), in.number()));
    }
    SourceMotion.State motion =
        version > 3
            ? new SourceMotion.State(tracks, in.number(), in.count())
            : new SourceMotion.State(tracks, 0, 0);
    return new SourceFit.State(
        mixing, directions, own, shared, ambiguities, scheduler, motion, List.of());
  }

  /**
   * Versions 2 and 3 hold whole chunks: those of the beams before their gain, and then the change
   * detector's.
   */
  private static float[] outputs(
      UntaggedInput in, int version, Sectors sectors, boolean stationary, int done)
      throws IOException {
    int filters = 1 + Math.max(1, sectors.beams().size());
    if (version > 3) {
      return in.floats(2 * done * filters);
    }
    float[] outputs = new float[2 * done * filters];
    for (int b = 0; b < filters && version > 1 && stationary; b++) {
      Manifold beam = b < sectors.beams().size() ? sectors.beams().get(b) : sectors.array();
      double gain =
          b + 1 < filters ? 1 / Math.sqrt(energy(beam.steering(beam.sector().centre()))) : 1;
      double[] chunk = in.numbers(32);
      for (int i = 0; i < 2 * done; i++) {
        outputs[2 * done * ((b + 1) % filters) + i] = (float) (chunk[i] * gain);
      }
    }
    return outputs;
  }
}
