package io.locsme.beamform.stages;

import io.locsme.beamform.Algorithm;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a stream of sound is cut up and filtered. It is stored with the state, so that a restored
 * stream goes on as it began, whatever the defaults have become.
 *
 * @param perBin the algorithm that each bin runs by itself, or null for extraction
 * @param raw whether offsets are kept and delays count from the origin, as in versions 1 and 2
 */
public record WidebandLayout(int frame, @Nullable Algorithm perBin, boolean raw) {
  public static final String EXTRACT = "extract";

  /** An algorithm is stored as its place here, from 1. Only add to the end. */
  private static final List<Algorithm> STORED =
      List.of(
          Algorithm.LOCSME_SG,
          Algorithm.RECONSTRUCT,
          Algorithm.LOCSME,
          Algorithm.LOCSME_SG_PAPER,
          Algorithm.SMI,
          Algorithm.SG,
          Algorithm.WORST_CASE,
          Algorithm.DAS);

  /** The frames that each sample lies in. */
  public int overlap() {
    return perBin == null ? 4 : 2;
  }

  public String algorithm() {
    return perBin == null ? EXTRACT : perBin.toString();
  }

  /** Saves this layout, or gives the loaded one. */
  public WidebandLayout transfer(StateIo io) throws IOException {
    int length = io.field(frame);
    int code = io.field(perBin == null ? 0 : 1 + STORED.indexOf(perBin));
    if (Integer.bitCount(length) != 1 || length > 1 << 16 || code < 0 || code > STORED.size()) {
      throw new IOException("this state of sound is corrupt, or from a newer release");
    }
    return new WidebandLayout(length, code == 0 ? null : STORED.get(code - 1), io.field(raw));
  }
}
