package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.weights.WeightRule;
import java.util.List;

/** An array file made ready for complex samples at one frequency. */
public record NarrowbandModel(ArraySpec spec, Algorithm rule, Sectors sectors, Tuning tuning)
    implements StreamModel {
  /** A slice, in snapshots × sensors² × beams. */
  private static final int SLICE_WORK = 1 << 24;

  /** The same in snapshots × sensors³ × beams, where each snapshot inverts a matrix. */
  private static final int INVERTED_SLICE_WORK = 1 << 25;

  static NarrowbandModel of(ArraySpec spec, Receiver receiver) {
    String name = spec.algorithm();
    if (WidebandLayout.EXTRACT.equals(name)) {
      throw new BadInputException(
          "the algorithm extract is for sound, and these samples are complex (IQ); leave it out");
    }
    Algorithm rule = name == null ? Algorithm.LOCSME_SG : Algorithm.named(name);
    return new NarrowbandModel(
        spec,
        rule,
        Sectors.of(spec, sector -> receiver.manifold(spec, sector, 0)),
        receiver.tuning(spec));
  }

  public WeightRule newRule(Manifold beam) {
    return WeightRule.of(rule, beam, tuning, Adaptation.narrowband(tuning));
  }

  @Override
  public String algorithm() {
    return rule.toString();
  }

  @Override
  public int slice() {
    int work = spec.sensors() * spec.sensors() * Math.max(1, spec.beams().size());
    return rule == Algorithm.LOCSME
        ? INVERTED_SLICE_WORK / (work * spec.sensors())
        : SLICE_WORK / work;
  }

  @Override
  public double longestStep() {
    return spec.sensors() * Math.max(2, spec.beams().size()) / 64.0;
  }

  @Override
  public int frequencies() {
    return 1;
  }

  /** Two covariances, the sample for separating sources, and each beam's vectors and spectrum. */
  @Override
  public long stateBytes() {
    long sensors = spec.sensors();
    return 32 * sensors * sensors + (1 << 17) + spec.beams().size() * beamBytes();
  }

  private long beamBytes() {
    return 512L * spec.sensors() + (1 << 14);
  }

  @Override
  public int statusEvery() {
    return 4096;
  }

  @Override
  public int longestLag() {
    return 0;
  }

  @Override
  public List<Warning> plausibility(double rateHz, double frequencyHz) {
    return Plausibility.ofNarrowband(spec, sectors, rateHz, frequencyHz);
  }

  @Override
  public boolean hasLayoutOf(StreamModel other) {
    return other instanceof NarrowbandModel;
  }

  /** An interval of a settled scene may last some thousands of snapshots. */
  @Override
  public AutoBeamRules autoBeamRules(double rateHz) {
    return AutoBeamRules.of(1024, 1, 16_384, rateHz, ArraySpec.MAX_BEAMS, beamBytes());
  }
}
