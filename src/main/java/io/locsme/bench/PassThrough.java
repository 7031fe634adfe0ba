package io.locsme.bench;

import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.stages.BeamformingStage;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.job.Processors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A narrowband stage without the mathematics, to measure the rest of the job. */
final class PassThrough implements BeamformingStage<Snapshots, float[][]> {
  static final Processors PROCESSORS = model -> StreamProcessor.around(model, new PassThrough());

  @Override
  public float[][] process(Snapshots frame, long position) {
    return new float[][] {Arrays.copyOf(frame.samples(), 2 * frame.count())};
  }

  @Override
  public void setBeams(StreamModel next, int[] former) {}

  @Override
  public Findings findings(int beam, UserNumbering numbering) {
    return Findings.NONE;
  }

  @Override
  public @Nullable List<Source> sources(int beam) {
    return null;
  }

  @Override
  public SpatialView view(int beam) {
    return new SpatialView(0, 0, new double[0], new double[0], false, List.of(), null);
  }

  @Override
  public TrackManager tracks() {
    return new TrackManager(1);
  }

  @Override
  public TrackManager.AngularResolution resolution() {
    throw new UnsupportedOperationException("it has no sources");
  }

  @Override
  public State state() {
    throw new UnsupportedOperationException("it is measured without checkpoints");
  }

  @Override
  public void restore(State state) {
    throw new UnsupportedOperationException("it is measured without checkpoints");
  }
}
