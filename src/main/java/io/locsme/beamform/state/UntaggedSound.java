package io.locsme.beamform.state;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.diagnostics.RecentMeans;
import io.locsme.beamform.diagnostics.SpectrumEstimator;
import io.locsme.beamform.diagnostics.WidebandPowerMeter;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.ReceiverChecks;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.search.BinHistory;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.search.Onset;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.SourceActivity;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.separation.VectorExtraction;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.stages.BinBeamformers;
import io.locsme.beamform.stages.NarrowbandBeamformer;
import io.locsme.beamform.stages.WidebandBeam;
import io.locsme.beamform.stages.WidebandLayout;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.stages.WidebandStage;
import java.io.DataInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Reads a stream of sound of version 1 to 5. A direction finder stored one more beam than it had,
 * without weights.
 */
final class UntaggedSound {
  /** An algorithm was stored as its place here. */
  private static final List<String> ALGORITHMS =
      List.of(
          "extract",
          "locsme-sg",
          "reconstruct",
          "locsme",
          "locsme-sg-paper",
          "smi",
          "sg",
          "worst-case",
          "das");

  private final UntaggedInput in;
  private final WidebandModel model;
  private final int sensors;
  private final int bins;

  private UntaggedSound(UntaggedInput in, WidebandModel model) {
    this.in = in;
    this.model = model;
    sensors = model.spec().sensors();
    bins = model.band().size();
  }

  /**
   * Versions 1 and 2 start with their first bin's beamformer, and so with that one's version. They
   * did not store their layout.
   */
  static StreamState read(DataInput bytes, long version, WidebandModel model) throws IOException {
    if (version < 3) {
      WidebandLayout layout =
          new WidebandLayout(
              model.shortFrame(),
              model.spec().algorithm() == null ? "smi" : model.algorithm(),
              true);
      return new UntaggedSound(new UntaggedInput(bytes, version), model.withLayout(layout))
          .read(version);
    }
    UntaggedInput in = new UntaggedInput(bytes);
    int frame = in.count();
    int algorithm = in.count();
    if (Integer.bitCount(frame) != 1
        || frame < 64
        || frame > 1 << 16
        || algorithm < 0
        || algorithm >= ALGORITHMS.size()) {
      throw new IOException("this state of sound is corrupt");
    }
    return new UntaggedSound(
            in, model.withLayout(new WidebandLayout(frame, ALGORITHMS.get(algorithm), in.flag())))
        .read(version);
  }

  private StreamState read(long version) throws IOException {
    WidebandLayout layout = model.layout();
    int frame = layout.frame();
    int count = model.beams().size();
    int stored = Math.max(1, count);
    double[][] matrices = layout.extracts() ? in.columns(bins, sensors * sensors) : null;
    List<SubbandWeights.State> filters = new ArrayList<>();
    for (int b = 0; b < count; b++) {
      filters.add(layout.extracts() ? extraction() : binBeamformers(b));
    }
    ChannelLevels.State levels = UntaggedHealth.levels(in, sensors);
    List<SpectrumEstimator.State> spectra = new ArrayList<>();
    for (int b = 0; b < stored; b++) {
      double[][] powers = in.columns(2, frame / 2); // each beam had the first sensor's too
      int averaged = in.count();
      for (int which = b == 0 ? 0 : 1; which < 2; which++) {
        spectra.add(new SpectrumEstimator.State(powers[which], averaged, new float[frame]));
      }
    }
    double[][] input = in.columns(sensors, frame);
    double[][] overlaps =
        Arrays.copyOf(in.columns(stored, frame - frame / layout.overlap()), count);
    int filled = in.count();
    int started = in.count();
    long invalid = in.whole();
    long frames = in.whole();
    in.numbers(version < 3 ? 2 : 0); // the talker's direction, which the bins hold too
    double[] offsets = version < 3 ? new double[sensors] : in.numbers(sensors);
    WidebandSearch.State search = version < 3 ? null : search();
    List<WidebandBeam.State> beams = new ArrayList<>();
    for (int b = 0; b < stored; b++) {
      WidebandPowerMeter.State meter = version < 3 ? null : meter();
      if (b < count) {
        beams.add(new WidebandBeam.State(filters.get(b), meter, null));
      }
    }
    long position = version < 4 ? 0 : in.whole();
    ReceiverChecks.State checks = version < 4 ? null : UntaggedHealth.checks(in, sensors, false);
    matrices = version < 5 || layout.extracts() ? matrices : in.columns(bins, sensors * sensors);
    long averaged =
        version >= 5
            ? in.whole()
            : filters.stream()
                .mapToLong(
                    filter -> filter instanceof VectorExtraction.State state ? state.frames() : 0)
                .max()
                .orElse(0);
    TrackManager.State tracks = version < 5 ? null : UntaggedStream.tracks(in);
    return new StreamState(
        position,
        new Stft.State(input, offsets, overlaps, filled, started),
        new ReceiverHealth.State(invalid, levels, checks, new double[0]),
        new WidebandStage.State(
            layout,
            frames,
            matrices == null ? null : new SubbandCovariances.State(matrices, averaged),
            search,
            tracks,
            beams,
            null),
        spectra);
  }

  private VectorExtraction.State extraction() throws IOException {
    return new VectorExtraction.State(
        in.columns(bins, sensors * sensors),
        in.columns(bins, 2 * sensors),
        in.numbers(sensors),
        new SourceActivity.State(
            in.numbers(bins), in.numbers(bins), in.numbers(bins), in.numbers(bins)),
        in.number(),
        in.whole());
  }

  private BinBeamformers.State binBeamformers(int beam) throws IOException {
    double noise = model.spec().tuning().get("noise_power", 0) * model.stft().windowEnergy();
    List<NarrowbandBeamformer.State> states = new ArrayList<>();
    for (Manifold bin : model.manifolds(beam)) {
      states.add(
          UntaggedBeamformer.read(
                  in,
                  new StateFiles.Narrowband(
                      Sectors.of(bin), Algorithm.named(model.algorithm()), noise),
                  false)
              .beamformer());
    }
    return new BinBeamformers.State(states);
  }

  private WidebandSearch.State search() throws IOException {
    return new WidebandSearch.State(
        new BinHistory.State(in.columns(bins, 8), in.columns(bins, sensors * sensors), in.whole()),
        Arrays.stream(in.columns(3 + 2 * sensors))
            .map(
                row ->
                    new Onset(
                        (long) row[0],
                        (int) row[1],
                        row[2],
                        Arrays.copyOfRange(row, 3, row.length)))
            .toList(),
        Arrays.stream(in.columns(8))
            .map(
                row ->
                    new FoundSource(
                        new Direction(row[0], row[1]),
                        row[2],
                        row[3],
                        row[4],
                        row[5],
                        (long) row[6],
                        row[7]))
            .toList());
  }

  private RecentMeans.State means() throws IOException {
    return new RecentMeans.State(in.numbers(bins), in.numbers(bins), in.whole());
  }

  private WidebandPowerMeter.State meter() throws IOException {
    RecentMeans.State beam = means();
    RecentMeans.State rest = means();
    means(); // these two were of the pauses, as those releases weighed them
    means();
    return new WidebandPowerMeter.State(beam, rest, in.numbers(sensors), null, null, null);
  }
}
