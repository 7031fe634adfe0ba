package io.locsme.beamform;

import io.locsme.beamform.diagnostics.SpatialView;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stream's samples in, its beams out, whether narrowband or sound. Beams count as the array
 * file lists them. A direction finder has none, but answers for number 0. Internal.
 */
public interface ArrayProcessor {
  /** As array files spell it. A restored stream of sound keeps the one it began with. */
  String algorithm();

  /**
   * Of each beam, what {@code count} snapshots, from number {@code first}, complete. Sound lags by
   * a frame.
   */
  float[][] process(float[] samples, int first, int count);

  /** The rest of each beam, when the stream ends or breaks. What was learnt is kept. */
  float[][] flush();

  /** Whether it can {@link #aim} at a model that continues its own. */
  default boolean canAim(ArrayModel next) {
    return true;
  }

  /** Goes on with other beams of the same array, and keeps what was learnt. */
  void aim(ArrayModel next);

  /** The snapshots that have come in, and are not yet in the beams. */
  default int lag() {
    return 0;
  }

  /** The first beam's. Its warnings count snapshots from this processor's first. */
  Estimate estimate();

  /** For a stream whose next snapshot has this index. */
  Estimate estimate(int beam, long next);

  /** Every source that is heard. Null while too little has been. */
  @Nullable List<Tracked> sources(int beam);

  /** Each sensor's response as the fit has learnt it, as {@code re, im, ...}. Null if unknown. */
  default double @Nullable [] responses() {
    return null;
  }

  /** Null for sound, which has weights for each frequency. */
  default double @Nullable [] weights(int beam) {
    return null;
  }

  long invalidSnapshots();

  SpatialView view(int beam);

  Spectra spectra(int beam);

  void save(DataOutput out) throws IOException;

  void restore(DataInput in) throws IOException;
}
