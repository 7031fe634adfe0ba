package io.locsme.bench;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.ArrayProcessor;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.Spectra;
import io.locsme.beamform.Tracked;
import io.locsme.beamform.diagnostics.SpatialView;
import java.io.DataInput;
import java.io.DataOutput;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A narrowband processor without the mathematics, to measure the rest of the job. */
final class PassThrough implements ArrayProcessor {
  @Override
  public String algorithm() {
    return "none";
  }

  @Override
  public float[][] process(float[] samples, int first, int count) {
    return new float[][] {Arrays.copyOf(samples, 2 * count)};
  }

  @Override
  public float[][] flush() {
    return new float[1][0];
  }

  @Override
  public void aim(ArrayModel next) {}

  @Override
  public Estimate estimate() {
    return Estimate.UNKNOWN;
  }

  @Override
  public Estimate estimate(int beam, long next) {
    return Estimate.UNKNOWN;
  }

  @Override
  public @Nullable List<Tracked> sources(int beam) {
    return null;
  }

  @Override
  public long invalidSnapshots() {
    return 0;
  }

  @Override
  public SpatialView view(int beam) {
    return new SpatialView(0, 0, new double[0], new double[0]);
  }

  @Override
  public Spectra spectra(int beam) {
    return new Spectra(1);
  }

  @Override
  public void save(DataOutput out) {
    throw new UnsupportedOperationException("it is measured without checkpoints");
  }

  @Override
  public void restore(DataInput in) {
    throw new UnsupportedOperationException("it is measured without checkpoints");
  }
}
