package io.locsme.page;

import static java.util.Objects.requireNonNull;

import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.Adaptation;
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

  /** A status has these only once, when they happen. */
  private static final Set<Warning.Code> EVENTS =
      EnumSet.of(Warning.Code.DUPLICATES, Warning.Code.SILENT);

  /** Only the tool gives this warning, since it takes a whole stream to tell. */
  private static final String TOO_SHORT = "too_short";

  /** A later release may have more codes, but no status has this many. */
  private static final int MOST_CODES = 64;

  /** A kind of warning, its last message, and the indices of the first and last status with it. */
  record Episode(String code, String message, long firstIndex, long lastIndex) {
    private boolean isAmong(Set<Warning.Code> codes) {
      return codes.stream().anyMatch(one -> one.toString().equals(code));
    }

    /**
     * One status alone may have caught the start of a sound, which reaches some sensors first. And
     * a beam that is still learning may well fit poorly.
     */
    private boolean counts() {
      return isAmong(EVENTS)
          || (lastIndex > firstIndex && (isAmong(FAULTS) || lastIndex > Adaptation.CONVERGENCE));
    }
  }

  private final Map<String, Episode> episodes = new LinkedHashMap<>();
  private @Nullable Status lastWithSinr;
  private boolean hasLearnt;

  void add(Status status) {
    lastWithSinr = status.estimates().sinrDb() != null ? status : lastWithSinr;
    hasLearnt |=
        lastWithSinr != null
            || status.details().sources() != null
            || Warning.Code.NO_SOURCE.isAmong(status.warnings());
    for (Warning warning : status.warnings()) {
      Episode known = episodes.get(warning.code());
      if (!Warning.Code.NO_SOURCE.matches(warning)
          && (known != null || episodes.size() < MOST_CODES)) {
        long first = known == null ? status.index() : known.firstIndex;
        episodes.put(
            warning.code(), new Episode(warning.code(), warning.message(), first, status.index()));
      }
    }
  }

  @Nullable Status lastWithSinr() {
    return lastWithSinr;
  }

  /** The warnings that have come and gone before this latest status. */
  List<Episode> earlier(Status latest) {
    return episodes.values().stream()
        .filter(Episode::counts)
        .filter(one -> latest.warnings().stream().noneMatch(now -> now.code().equals(one.code)))
        .toList();
  }

  /** What no single status can tell. */
  List<Warning> ofWholeStream(Status latest) {
    return latest.end() && !latest.removed() && !hasLearnt
        ? List.of(
            Warning.of(
                TOO_SHORT,
                "The stream ended after %d snapshots, which are too few to learn from, so its beam"
                    + " may null nothing. Record for longer.",
                latest.snapshots()))
        : List.of();
  }

  /** The latest status, with warnings that recall the earlier faults. */
  Status summedUp(Status latest) {
    List<Warning> warnings = new ArrayList<>();
    for (Warning warning : latest.warnings()) {
      warnings.add(Warning.Code.NO_SOURCE.matches(warning) ? withLastSinr(warning) : warning);
    }
    warnings.addAll(ofWholeStream(latest));
    for (Episode past : earlier(latest)) {
      if (past.isAmong(FAULTS)) {
        warnings.add(
            Warning.of(
                past.code, "Earlier, last at snapshot %d: %s", past.lastIndex, past.message));
      }
    }
    return latest.brief(warnings);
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
