package io.locsme.watch;

import io.locsme.beamform.Warning;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The latest that is known of one beam. Times are milliseconds since 1970. */
final class BeamState {
  /** A beam is silent once it has missed so many statuses, and no sooner than the job would say. */
  private static final int MISSED = 3;

  private static final long LEAST_SILENCE = 30_000;

  final History history = new History();
  Status last;

  /** As JSON, which takes less room. */
  byte @Nullable [] view;

  long viewAt;
  boolean geographic;

  /** When a status last showed samples. */
  long heardAt;

  private long interval;

  BeamState(Status first, long madeAt) {
    last = first;
    heardAt = madeAt;
  }

  void add(Status status, long madeAt) {
    if (!isSilence(status)) {
      // Statuses come in bursts where blocks are long, so the longest wait is forgotten slowly.
      boolean goesOn = status.stream().equals(last.stream()) && !isSilence(last);
      interval = goesOn ? Math.max(madeAt - heardAt, interval - interval / 16) : 0;
      heardAt = madeAt;
    }
    if (status.details().view() != null) {
      view = Json.bytes(status.details().view());
      viewAt = madeAt;
    }
    geographic |=
        status.details().sources() != null
            && status.details().sources().stream().anyMatch(source -> source.bearingDeg() != null);
    history.add(status, madeAt);
    last = status.brief(status.warnings());
  }

  private static boolean isSilence(Status status) {
    return Warning.Code.SILENT.isAmong(status.warnings());
  }

  double ageSeconds(long now) {
    return Math.max(0, now - heardAt) / 1e3;
  }

  /** By the job's word, or by the want of any, as when the job is down. */
  boolean isSilent(long now) {
    return !last.end()
        && (isSilence(last) || now - heardAt > Math.max(LEAST_SILENCE, MISSED * interval));
  }

  List<Warning> warnings(long now) {
    return isSilent(now) && !isSilence(last)
        ? List.of(
            Warning.Code.SILENT.warning(
                "No status has come since %s. Check the job, the producer and the clocks.",
                Instant.ofEpochMilli(heardAt)))
        : last.warnings();
  }
}
