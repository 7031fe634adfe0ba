package io.locsme.beamform.diagnostics;

import io.locsme.array.Direction;
import io.locsme.beamform.search.WidebandSearch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One estimate for sound. Only a source that the search has found in the sector is a signal. */
public final class WidebandDiagnosis {
  private WidebandDiagnosis() {}

  /** The powers are null while the beam is silent. */
  public static Findings of(WidebandSearch listener, int beam, @Nullable OutputPowers powers) {
    Direction wanted = listener.toward(beam);
    if (wanted != null && powers != null) {
      return new Findings(powers, wanted, List.of());
    }
    if (!listener.hasHeardEnough()) {
      return Findings.NONE;
    }
    Direction surest =
        listener.sightings().isEmpty() ? null : listener.sightings().get(0).direction();
    return new Findings(
        powers == null
            ? null
            : new OutputPowers(
                0, powers.signal() + powers.interference(), powers.noise(), powers.sensorNoise()),
        null,
        List.of(
            NarrowbandDiagnosis.noSource(
                surest, surest != null && Math.abs(surest.elevation()) >= 0.05)));
  }
}
