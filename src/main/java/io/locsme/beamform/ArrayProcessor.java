package io.locsme.beamform;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One stream's samples in, its beam out, whether narrowband or sound. Internal. */
public interface ArrayProcessor {
  /** As array files spell it. A restored stream of sound keeps the one it began with. */
  String algorithm();

  /**
   * The beam that {@code count} snapshots, from number {@code first}, complete. Sound lags by a
   * frame.
   */
  float[] process(float[] samples, int first, int count);

  /** The rest of the beam, when the stream ends or breaks. What was learnt is kept. */
  float[] flush();

  /** Its warnings count snapshots from this processor's first. */
  Estimate estimate();

  /** The same for a stream whose next snapshot has this index. */
  default Estimate estimate(long next) {
    return estimate();
  }

  /** Null for sound, which has weights for each frequency. */
  double @Nullable [] weights();

  long invalidSnapshots();

  SpatialView view();

  Spectra spectra();

  void save(DataOutput out) throws IOException;

  void restore(DataInput in) throws IOException;
}
