package io.locsme.beamform.diagnostics;

import io.locsme.array.Direction;
import io.locsme.array.Speeds;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.WidebandSearch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The findings for a wideband beam. Only a source that the search has found in the sector counts as
 * signal.
 */
public final class WidebandDiagnosis {
  private WidebandDiagnosis() {}

  /**
   * The direction is null if the search lacks the source, and the powers while the beam is silent.
   */
  public static Findings of(
      WidebandSearch search,
      @Nullable Direction wanted,
      @Nullable OutputPowers powers,
      LastHeard heard,
      UserNumbering numbering,
      Speeds speeds) {

    if (wanted != null && powers != null) {
      return new Findings(powers, wanted, List.of());
    }
    if (!search.hasHeardEnough()) {
      return Findings.NONE;
    }
    Direction surest =
        search.detections().isEmpty() ? null : search.detections().get(0).direction();
    return new Findings(
        powers == null
            ? null
            : new OutputPowers(
                0, powers.signal() + powers.interference(), powers.noise(), powers.sensorNoise()),
        null,
        List.of(
            heard.absence(
                surest,
                surest != null && Math.abs(speeds.told(surest).elevation()) >= 0.05,
                numbering)));
  }
}
