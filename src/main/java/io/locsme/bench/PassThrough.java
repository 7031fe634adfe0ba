package io.locsme.bench;

import io.locsme.beamform.ArrayProcessor;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.SpatialView;
import io.locsme.beamform.Spectra;
import java.io.DataInput;
import java.io.DataOutput;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A narrowband processor without the mathematics, to measure the rest of the job. */
final class PassThrough implements ArrayProcessor {
  @Override
  public String algorithm() {
    return "none";
  }

  @Override
  public float[] process(float[] samples, int first, int count) {
    return Arrays.copyOf(samples, 2 * count);
  }

  @Override
  public float[] flush() {
    return new float[0];
  }

  @Override
  public Estimate estimate() {
    return Estimate.UNKNOWN;
  }

  @Override
  public double @Nullable [] weights() {
    return null;
  }

  @Override
  public long invalidSnapshots() {
    return 0;
  }

  @Override
  public SpatialView view() {
    return new SpatialView(0, 0, new double[0], new double[0]);
  }

  @Override
  public Spectra spectra() {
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
