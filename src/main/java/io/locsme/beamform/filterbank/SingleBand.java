package io.locsme.beamform.filterbank;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The filter bank of a narrowband stream. Its one band is the input itself, so it copies nothing
 * and has no lag.
 */
public final class SingleBand implements FilterBank<Snapshots, float[][]> {
  private @Nullable Snapshots frame;

  @Override
  public int add(Snapshots run) {
    frame = run;
    return run.count();
  }

  @Override
  public boolean hasFrame() {
    return frame != null;
  }

  @Override
  public Snapshots analyse() {
    Snapshots taken = requireNonNull(frame);
    frame = null;
    return taken;
  }

  @Override
  public float[][] synthesise(float[][] beams) {
    return beams;
  }

  @Override
  public int lag() {
    return 0;
  }

  @Override
  public int pending() {
    return 0;
  }

  @Override
  public void drain() {}

  @Override
  public void setBeams(int[] former) {}
}
