package io.locsme.beamform;

import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.stages.WidebandBeamformer;
import io.locsme.beamform.stages.WidebandModel;
import io.locsme.beamform.state.StateIo;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Real wideband samples, in the layout that the model asks for or that a stored state has. */
final class SoundProcessor implements ArrayProcessor {
  /** Versions 1 and 2 start with their first bin's beamformer, and so with its version. */
  private static final int VERSION = 5;

  private static final int FIRST_WITH_LAYOUT = 3;
  private static final int FIRST_WITH_SOURCES = 5;

  private WidebandModel model;
  private @Nullable WidebandBeamformer engine;

  SoundProcessor(WidebandModel model) {
    this.model = model;
  }

  /** Made late, since a restore brings its own layout. */
  private WidebandBeamformer engine() {
    if (engine == null) {
      engine = new WidebandBeamformer(model, model.layout);
    }
    return engine;
  }

  @Override
  public String algorithm() {
    return engine().layout.algorithm();
  }

  @Override
  public float[][] process(float[] samples, int first, int count) {
    return engine().process(samples, first, count);
  }

  @Override
  public float[][] flush() {
    return engine().flush();
  }

  @Override
  public boolean canAim(ArrayModel next) {
    return engine().layout.equals(next.soundModel().layout);
  }

  @Override
  public void aim(ArrayModel next) {
    engine().aim(next.soundModel(), next.formerBeams(model.spec, false));
    model = next.soundModel();
  }

  @Override
  public int lag() {
    return engine().lag();
  }

  @Override
  public Estimate estimate() {
    return estimate(0, engine().position);
  }

  @Override
  public Estimate estimate(int beam, long next) {
    return engine().estimate(beam, next);
  }

  @Override
  public @Nullable List<Tracked> sources(int beam) {
    return engine().sources(beam);
  }

  @Override
  public long invalidSnapshots() {
    return engine().invalid;
  }

  @Override
  public SpatialView view(int beam) {
    return engine().view(beam);
  }

  @Override
  public Spectra spectra(int beam) {
    return engine().spectra(beam);
  }

  @Override
  public void save(DataOutput out) throws IOException {
    out.writeLong(VERSION);
    StateIo io = StateIo.saving(out);
    engine().layout.transfer(io);
    engine().transferFilter(io);
    engine().transferListening(io);
    engine().transferWatch(io);
    engine().transferSources(io);
  }

  @Override
  public void restore(DataInput in) throws IOException {
    long version = in.readLong();
    if (version > VERSION) {
      throw new IOException(
          "this state of sound (version " + version + ") is from a newer release");
    }
    boolean early = version < FIRST_WITH_LAYOUT;
    StateIo io = early ? StateIo.loading(in, version) : StateIo.loading(in);
    engine =
        new WidebandBeamformer(model, early ? model.formerLayout() : model.layout.transfer(io));
    engine.transferFilter(io);
    if (early) {
      io.skip(2); // the talker's direction, which the bins hold too
    } else {
      engine.transferListening(io);
    }
    if (version > FIRST_WITH_LAYOUT) {
      engine.transferWatch(io);
    }
    if (version >= FIRST_WITH_SOURCES) {
      engine.transferSources(io);
    }
  }
}
