package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.misfit;
import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.ScanGrid;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Adaptation;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.sources.ActiveSources;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.beamform.sources.Track;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.stages.NarrowbandBeam;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.weights.WeightRule;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link NarrowbandBeamformer}, with what its statuses need besides: spectra, and the sources'
 * ids.
 */
final class NarrowbandProcessor implements ArrayProcessor {
  /** Earlier ones start with their beamformer, and so with its version. */
  private static final int VERSION = 4;

  /** The snapshots between two looks at the sources, where a look is cheap and where it is not. */
  private static final int OFTEN = 256;

  private static final int SELDOM = 4096;

  private final NarrowbandBeamformer bank;
  private final TrackManager roster = new TrackManager(Adaptation.YOUNG);
  private final String algorithm;
  private ArraySpec spec;
  private List<SpectrumProbe> probes;

  NarrowbandProcessor(Sectors sectors, ArraySpec spec) {
    this.spec = spec;
    algorithm = Algorithm.of(spec).toString();
    Tuning tuning = spec.tuning();
    bank =
        new NarrowbandBeamformer(
            sectors, rules(spec), Adaptation.narrowband(tuning), tuning.get("noise_power", 0));
    bank.listen(this::noteSources);
    probes = Stream.generate(SpectrumProbe::new).limit(lanes(spec)).toList();
  }

  private static Function<Manifold, WeightRule> rules(ArraySpec spec) {
    return beam ->
        Algorithm.of(spec).rule(beam, spec.tuning(), Adaptation.narrowband(spec.tuning()));
  }

  private static int lanes(ArraySpec spec) {
    return Math.max(1, spec.beams().size());
  }

  @Override
  public String algorithm() {
    return algorithm;
  }

  @Override
  public float[][] process(float[] samples, int first, int count) {
    long position = bank.snapshots();
    float[][] beams = new float[probes.size()][];
    for (int b = 0; b < beams.length; b++) {
      beams[b] = new float[2 * count];
    }
    bank.process(samples, first, count, beams);
    for (int b = 0; b < beams.length; b++) {
      probes.get(b).add(samples, first, 2 * spec.sensors(), beams[b], position);
    }
    return Arrays.copyOf(beams, spec.beams().size());
  }

  @Override
  public float[][] flush() {
    return new float[spec.beams().size()][0];
  }

  @Override
  public void aim(ArrayModel next) {
    int[] former = next.formerBeams(spec, true);
    List<SpectrumProbe> before = probes;
    spec = next.spec();
    bank.aim(next.sectors(), former, rules(spec));
    probes =
        IntStream.range(0, lanes(spec))
            .mapToObj(
                b ->
                    b < former.length && former[b] >= 0
                        ? before.get(former[b])
                        : new SpectrumProbe())
            .toList();
  }

  private void noteSources(@Nullable IntervalStatistics hop) {
    long position = bank.snapshots();
    long since = position - roster.updated();
    if (since < Math.min(bank.keepsFit() ? OFTEN : SELDOM, position / 4)) {
      return;
    }
    SourceFit fit = bank.fit();
    if (hop == null) {
      roster.update(List.of(), position, acuity());
    } else if (fit != null) {
      Decomposition whole = requireNonNull(fit.decomposition());
      if (!whole.isCrowded() || since >= Math.min(SELDOM, position / 4)) {
        roster.update(ActiveSources.of(whole, hop, bank.sectors().survey()), position, acuity());
      }
    }
  }

  private List<Track> present() {
    return roster.present(acuity());
  }

  private TrackManager.Acuity acuity() {
    Manifold survey = bank.sectors().survey();
    ScanGrid grid = survey.grid();
    return new TrackManager.Acuity(
        grid::distance,
        (a, b) -> misfit(survey.steering(a), survey.steering(b)) < ActiveSources.SAME,
        TrackManager.Acuity.reachOf(grid.beamwidth()));
  }

  @Override
  public Estimate estimate() {
    return estimate(0, bank.snapshots());
  }

  @Override
  public Estimate estimate(int beam, long next) {
    return bank.estimate(beam, spec.wiring(), next);
  }

  @Override
  public @Nullable List<Tracked> sources(int beam) {
    if (roster.updated() == 0) {
      return null;
    }
    SourceFit fit = spec.beams().isEmpty() ? null : bank.fit();
    Manifold manifold = bank.lane(beam).manifold;
    List<Tracked> sources = new ArrayList<>();
    for (Track track : present()) {
      Direction direction = track.sign().direction();
      boolean wanted = fit != null && fit.explanation(beam).wants(manifold.steering(direction));
      sources.add(Tracked.of(track, manifold.grid().folded(direction), wanted));
    }
    return sources;
  }

  @Override
  public double @Nullable [] responses() {
    SourceFit fit = bank.fit();
    Manifold survey = bank.sectors().survey();
    List<double[]> heard =
        present().stream()
            .limit(2)
            .map(track -> survey.steering(track.sign().direction()))
            .toList();
    return fit == null ? null : requireNonNull(fit.decomposition()).responses(heard);
  }

  @Override
  public double @Nullable [] weights(int beam) {
    return spec.beams().isEmpty() ? null : bank.lane(beam).weights();
  }

  @Override
  public long invalidSnapshots() {
    return bank.invalidSnapshots();
  }

  @Override
  public SpatialView view(int beam) {
    NarrowbandBeam lane = bank.lane(beam);
    return SpatialView.of(lane.manifold, bank.covariance(), lane.weights());
  }

  @Override
  public Spectra spectra(int beam) {
    return probes.get(beam).spectra;
  }

  @Override
  public void save(DataOutput out) throws IOException {
    out.writeLong(VERSION);
    transfer(StateIo.saving(out), VERSION);
  }

  @Override
  public void restore(DataInput in) throws IOException {
    long version = in.readLong();
    if (version > VERSION) {
      throw new IOException(
          "this narrowband state (version " + version + ") is from a newer release");
    }
    transfer(version < VERSION ? StateIo.loading(in, version) : StateIo.loading(in), version);
  }

  private void transfer(StateIo io, long version) throws IOException {
    bank.transfer(io);
    for (SpectrumProbe probe : probes) {
      probe.transfer(io);
    }
    if (version < VERSION) {
      io.skip(1); // the position, which the bank holds too
    } else {
      roster.transfer(io);
    }
  }
}
