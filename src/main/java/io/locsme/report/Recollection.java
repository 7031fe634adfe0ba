package io.locsme.report;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.Warning;
import io.locsme.wire.Status;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A status tells of the present. A stream's summary must also tell of what came and went. */
final class Recollection {
  /** These spoil the beam while they last. */
  private static final Set<String> FAULTS =
      Set.of(
          "dead_channel",
          "clipped_channel",
          "copied_channel",
          "iq_imbalance",
          "gain_step",
          "contradicted",
          "ambiguous_geometry");

  /** A fault, how many statuses had it, and the index of the last. */
  private record Fault(Warning warning, int times, long index) {}

  private final Map<String, Fault> faults = new LinkedHashMap<>();
  private @Nullable Status lastHeard;
  private long firstHeard;

  /** The status, with warnings that recall the earlier ones. */
  Status summedUp(Status status) {
    if (status.sinrDb() != null && status.azimuthDeg() != null) {
      firstHeard = lastHeard == null ? status.index() : firstHeard;
      lastHeard = status;
    }
    List<Warning> warnings = new ArrayList<>();
    for (Warning warning : status.warnings()) {
      Status heard = lastHeard;
      warnings.add(heard != null && forgets(status, warning) ? pause(heard) : warning);
      if (FAULTS.contains(warning.code())) {
        faults.merge(
            warning.code(),
            new Fault(warning, 1, status.index()),
            (old, fresh) -> new Fault(warning, 2, fresh.index()));
      }
    }
    for (Fault fault : faults.values()) {
      // One status alone may have caught the start of a sound, which reaches some sensors first.
      if (fault.times() > 1 && !status.warnings().contains(fault.warning())) {
        warnings.add(
            Warning.of(
                fault.warning().code(),
                "Earlier, last at snapshot %d: %s",
                fault.index(),
                fault.warning().message()));
      }
    }
    return status.with(warnings);
  }

  /** Only narrowband locsme-sg remembers a source by itself, from each of its fits. */
  private static boolean forgets(Status status, Warning warning) {
    return warning.code().equals("no_source")
        && (status.heard() != null
            || !List.of("locsme-sg", "reconstruct").contains(String.valueOf(status.algorithm())));
  }

  private Warning pause(Status heard) {
    return Warning.of(
        "no_source",
        "The source was first heard by snapshot %d, and last heard by snapshot %d, at azimuth"
            + " %.1f°%s with an SINR of %.1f dB. It has been silent since.",
        firstHeard,
        heard.index(),
        requireNonNull(heard.azimuthDeg()),
        heard.bearingDeg() == null
            ? ""
            : String.format(Locale.ROOT, " (bearing %.1f°)", heard.bearingDeg()),
        requireNonNull(heard.sinrDb()));
  }
}
