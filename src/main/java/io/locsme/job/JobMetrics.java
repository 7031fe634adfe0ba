package io.locsme.job;

import io.locsme.wire.Status;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** Totals over all arrays of a subtask. No series is per array, since arrays may be many. */
final class JobMetrics {
  private static final int BAND_DB = 10;

  final Counter rereads;
  final Counter pauses;
  private final MetricGroup group;
  private final Counter snapshots;
  private final Counter rejects;
  private final Counter gaps;
  private final Counter duplicates;
  private final Counter warnings;
  private final Counter unknownSinr;
  private final List<Counter> sinrBands;

  JobMetrics(MetricGroup parent) {
    group = parent.addGroup("locsme");
    snapshots = group.counter("snapshots");
    rereads = group.counter("rereads");
    pauses = group.counter("pauses");
    rejects = group.counter("rejects");
    gaps = group.counter("gaps");
    duplicates = group.counter("duplicates");
    warnings = group.counter("warnings");
    unknownSinr = group.counter("sinrUnknown");
    sinrBands =
        Stream.of("sinrBelow0", "sinr0To10", "sinr10To20", "sinr20To30", "sinrAbove30")
            .map(group::counter)
            .toList();
  }

  void watch(Inbox inbox) {
    group.gauge("recordsBehind", inbox::totalSize);
  }

  void count(Outbox outbox) {
    snapshots.inc(outbox.snapshots);
    rejects.inc(outbox.rejects.size());
    gaps.inc(outbox.gaps);
    duplicates.inc(outbox.duplicates);
    for (Status status : outbox.statuses) {
      Double sinr = status.estimates().sinrDb();
      (sinr == null
              ? unknownSinr
              : sinrBands.get(
                  (int) Math.max(0, Math.min(sinrBands.size() - 1, sinr / BAND_DB + 1))))
          .inc();
      warnings.inc(status.warnings().isEmpty() ? 0 : 1);
    }
  }
}
