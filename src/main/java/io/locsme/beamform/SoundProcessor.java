package io.locsme.beamform;

import io.locsme.beamform.state.StateIo;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Real wideband samples, in the layout that the model asks for or that a stored state has. */
final class SoundProcessor implements ArrayProcessor {
  /** Versions 1 and 2 start with their first bin's beamformer, and so with its version. */
  private static final int VERSION = 4;

  private static final int FIRST_WITH_LAYOUT = 3;

  private final SoundModel model;
  private @Nullable SoundEngine engine;

  SoundProcessor(SoundModel model) {
    this.model = model;
  }

  /** Made late, since a restore brings its own layout. */
  private SoundEngine engine() {
    if (engine == null) {
      engine = new SoundEngine(model, model.layout);
    }
    return engine;
  }

  @Override
  public String algorithm() {
    return engine().layout.algorithm();
  }

  @Override
  public float[] process(float[] samples, int first, int count) {
    return engine().process(samples, first, count);
  }

  @Override
  public float[] flush() {
    return engine().flush();
  }

  @Override
  public Estimate estimate() {
    return estimate(engine().position);
  }

  @Override
  public Estimate estimate(long next) {
    return engine().estimate(next);
  }

  @Override
  public double @Nullable [] weights() {
    return null;
  }

  @Override
  public long invalidSnapshots() {
    return engine().invalid;
  }

  @Override
  public SpatialView view() {
    return engine().view();
  }

  @Override
  public Spectra spectra() {
    return engine().spectra;
  }

  @Override
  public void save(DataOutput out) throws IOException {
    out.writeLong(VERSION);
    StateIo io = StateIo.saving(out);
    engine().layout.transfer(io);
    engine().transferFilter(io);
    engine().transferListening(io);
    engine().transferWatch(io);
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
    engine = new SoundEngine(model, early ? model.formerLayout() : model.layout.transfer(io));
    engine.transferFilter(io);
    if (early) {
      io.skip(2); // the talker's direction, which the bins hold too
    } else {
      engine.transferListening(io);
    }
    if (version > FIRST_WITH_LAYOUT) {
      engine.transferWatch(io);
    }
  }
}
