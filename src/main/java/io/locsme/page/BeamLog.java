package io.locsme.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.util.RawValue;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Warning;
import io.locsme.client.BeamId;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What is kept of one beam of one stream. Times are milliseconds since 1970. */
public final class BeamLog {
  /**
   * All that the page draws of the beam.
   *
   * @param index that of the latest status
   * @param heardIndex that of the last status with an SINR
   * @param viewIndex that of the status whose curves these are
   */
  public record Shown(
      @Nullable String algorithm,
      long index,
      @Nullable Double sampleRateHz,
      boolean sound,
      boolean wantsSource,
      @Nullable Double suppressionDb,
      @Nullable Long heardIndex,
      List<Recollection.Episode> earlier,
      List<History.Shown> history,
      List<SourceLog.Listed> sources,
      @Nullable RawValue view,
      long viewIndex) {}

  /** A status's curves, as JSON, which takes less room. */
  private record Curves(String json, long index) {}

  private final String stream;
  private final String order;
  private final History history;
  private final SourceLog sources = new SourceLog();
  private final Recollection recollection = new Recollection();
  private final StatusTimes times;
  private Status last;
  private @Nullable Curves curves;

  /** The latest that came with an SINR, and so show the beam at work. */
  private @Nullable Curves curvesWithSource;

  private StreamLog.@Nullable Channel channel;
  private @Nullable Double rateHz;
  private @Nullable Double startUtc;
  private @Nullable Double medianSinrDb;
  private boolean geographic;
  private boolean sound;
  private boolean invertsPower;

  BeamLog(String stream, Status first, long madeAt, Room room) {
    this.stream = stream;
    order = Row.orderOf(BeamId.of(first).label());
    history = new History(room);
    times = new StatusTimes(madeAt);
    last = first;
  }

  void add(Status status, long madeAt) {
    if (!saysSilent(status)) {
      // An outage begins where the job falls behind. A producer's wrong clock keeps it there.
      boolean unusual =
          saysSilent(last) || lagOf(status) - lagOf(last) > (madeAt - times.heardAt()) / 2e3;
      history.add(status, madeAt, times.add(madeAt, unusual) || saysSilent(last));
    }
    last = status.brief(status.warnings());
    recollection.add(last);
    sources.add(present(), status.index());
    rateHz = status.sampleRateHz() != null ? status.sampleRateHz() : rateHz;
    if (status.details().view() != null) {
      addCurves(status.details().view(), status);
    }
    if (startUtc == null && status.timeNs() != null && rateHz != null) {
      startUtc = status.timeNs() / 1e9 - status.index() / rateHz;
    }
    geographic |=
        status.estimates().bearingDeg() != null
            || present().stream().anyMatch(source -> source.bearingDeg() != null);
    sound |= status.details().heard() != null;
    invertsPower |= Algorithm.POWER_INVERSION.toString().equals(status.estimates().algorithm());
    medianSinrDb = status.end() ? history.medianSinrDb() : null;
  }

  private static double lagOf(Status status) {
    return Objects.requireNonNullElse(status.lagS(), 0.0);
  }

  private void addCurves(Status.View view, Status status) {
    curves = new Curves(new String(Json.bytes(view), UTF_8), status.index());
    curvesWithSource = status.estimates().sinrDb() != null ? curves : curvesWithSource;
    geographic |= view.headingDeg() != null;
    double tuning = Objects.requireNonNullElse(view.tuningHz(), 0.0);
    double[] band = view.bandHz();
    channel =
        band == null
            ? null
            : new StreamLog.Channel(status.beamName(), tuning + band[0], tuning + band[1]);
    int bins = view.beforeDb().length;
    if (rateHz == null && "Hz".equals(view.frequencyUnit()) && bins > 1) {
      // Earlier releases told the rate only by the span of the spectrum.
      double[] limits = view.frequency();
      double span = (limits[1] - limits[0]) * bins / (bins - 1) * (limits[0] == 0 ? 2 : 1);
      rateHz = Objects.requireNonNullElse(view.sampleRateHz(), span);
    }
  }

  private static boolean saysSilent(Status status) {
    return Warning.Code.SILENT.isAmong(status.warnings());
  }

  private List<Status.Source> present() {
    return Objects.requireNonNullElse(last.details().sources(), List.of());
  }

  private boolean wantsSource() {
    return !invertsPower && !List.of().equals(last.beams());
  }

  public String arrayId() {
    return last.arrayId();
  }

  /** When a status last showed samples. */
  public long heardAt() {
    return times.heardAt();
  }

  /** The last status, with warnings that recall the faults of earlier ones. */
  public Status summedUp() {
    return recollection.summedUp(last);
  }

  /** Those that the statuses give. A source that has stopped is no fault of a finished stream. */
  public List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>(last.warnings());
    if (medianSinrDb != null) {
      warnings.removeIf(Warning.Code.NO_SOURCE::matches);
    }
    warnings.addAll(recollection.ofWholeStream(last));
    return warnings;
  }

  /** The same, unless the statuses have stopped by this time, as they do when the job is down. */
  public List<Warning> warningsAt(long now) {
    return !last.end() && !saysSilent(last) && times.haveStopped(now)
        ? List.of(
            Warning.Code.SILENT.warning(
                "No status has come since %s. Check the job, the producer and the clocks.",
                Instant.ofEpochMilli(heardAt())))
        : warnings();
  }

  /** Its line in the list at this time, given all its warnings. */
  public Row row(List<Warning> warnings, long now) {
    boolean silent = Warning.Code.SILENT.isAmong(warnings);
    Status told = last.end() ? Objects.requireNonNullElse(recollection.lastWithSinr(), last) : last;
    Status.Estimates estimates = silent ? Status.Estimates.NONE : told.estimates();
    Double sinrDb = last.end() ? medianSinrDb : estimates.sinrDb();
    return new Row(
        last.arrayId(),
        stream,
        last.beamName(),
        order,
        health(warnings, sinrDb),
        Row.codesOf(warnings),
        last.end()
            ? recollection.earlier(last).stream().map(Recollection.Episode::code).toList()
            : List.of(),
        sinrDb,
        geographic ? estimates.bearingDeg() : estimates.azimuthDeg(),
        geographic,
        silent || last.details().sources() == null
            ? null
            : last.end() ? sources.count() : present().size(),
        last.snapshots(),
        rateHz == null ? null : last.index() / rateHz,
        startUtc,
        Math.max(0, now - heardAt()) / 1e3,
        last.end() ? 0 : lagOf(last),
        last.end());
  }

  private Health health(List<Warning> warnings, @Nullable Double sinrDb) {
    Health bySinr = sinrDb == null ? null : Health.of(sinrDb);
    if (Warning.Code.SILENT.isAmong(warnings)) {
      return Health.SILENT;
    } else if (last.lagS() != null && !last.end()) {
      return Health.BEHIND;
    } else if (bySinr != Health.POOR
        && !warnings.stream().allMatch(Warning.Code.NO_SOURCE::matches)) {
      return Health.CHECK;
    } else if (bySinr != null) {
      return bySinr;
    } else if (!warnings.isEmpty()) {
      return Health.NO_SOURCE;
    } else if (last.estimates().suppressionDb() != null) {
      return Health.NULLING;
    }
    return wantsSource() ? Health.UNKNOWN : Health.LISTENING;
  }

  /** Its sources count as present unless it is silent. */
  public Shown shown(boolean silent) {
    Curves drawn = last.end() && curvesWithSource != null ? curvesWithSource : curves;
    Status heard = recollection.lastWithSinr();
    return new Shown(
        last.estimates().algorithm(),
        last.index(),
        rateHz,
        sound,
        wantsSource(),
        last.estimates().suppressionDb(),
        heard == null ? null : heard.index(),
        recollection.earlier(last),
        history.shown(),
        sources.shown(silent ? List.of() : present()),
        drawn == null ? null : new RawValue(drawn.json),
        drawn == null ? 0 : drawn.index);
  }

  StreamLog.@Nullable Channel channel() {
    return channel;
  }

  long start() {
    return history.start();
  }

  void trim() {
    history.trim();
  }

  long bytes() {
    return history.bytes();
  }
}
