package io.locsme.report;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.Warning;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A status tells of the present. A stream's summary must also tell of what came and went. */
final class Recollection {
  /** These spoil the beam while they last. */
  private static final Set<Warning.Code> FAULTS =
      EnumSet.of(
          Warning.Code.DEAD_CHANNEL,
          Warning.Code.CLIPPED_CHANNEL,
          Warning.Code.COPIED_CHANNEL,
          Warning.Code.IQ_IMBALANCE,
          Warning.Code.GAIN_STEP,
          Warning.Code.MISALIGNED_CHANNEL,
          Warning.Code.REVERSED_CHANNEL,
          Warning.Code.PHASE_STEP,
          Warning.Code.CLOCK_DRIFT,
          Warning.Code.CONTRADICTED,
          Warning.Code.AMBIGUOUS_GEOMETRY);

  /** A fault, whether several statuses had it, and the index of the last. */
  private record Fault(Warning warning, boolean repeated, long index) {}

  private final Map<String, Fault> faults = new LinkedHashMap<>();
  private @Nullable Status lastWithSinr;

  /** The status, with warnings that recall the earlier ones. */
  Status summedUp(Status status) {
    lastWithSinr = status.estimates().sinrDb() != null ? status : lastWithSinr;
    List<Warning> warnings = new ArrayList<>();
    for (Warning warning : status.warnings()) {
      warnings.add(Warning.Code.NO_SOURCE.matches(warning) ? withLastSinr(warning) : warning);
      if (FAULTS.stream().anyMatch(code -> code.matches(warning))) {
        faults.put(
            warning.code(), new Fault(warning, faults.containsKey(warning.code()), status.index()));
      }
    }
    for (Fault fault : faults.values()) {
      // One status alone may have caught the start of a sound, which reaches some sensors first.
      if (fault.repeated() && !status.warnings().contains(fault.warning())) {
        warnings.add(
            Warning.of(
                fault.warning().code(),
                "Earlier, last at snapshot %d: %s",
                fault.index(),
                fault.warning().message()));
      }
    }
    return status.brief(warnings);
  }

  private Warning withLastSinr(Warning absence) {
    Status last = lastWithSinr;
    return last == null
        ? absence
        : Warning.Code.NO_SOURCE.warning(
            "%s The beam last had an SINR at snapshot %d: %.1f dB%s.",
            absence.message(),
            last.index(),
            requireNonNull(last.estimates().sinrDb()),
            last.estimates().bearingDeg() == null
                ? ""
                : String.format(
                    Locale.ROOT, ", from the bearing %.1f°", last.estimates().bearingDeg()));
  }
}
