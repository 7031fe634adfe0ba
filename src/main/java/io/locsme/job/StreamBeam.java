package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.beamform.stages.AutoBeam;
import io.locsme.beamform.stages.AutoBeams;
import io.locsme.beamform.state.StreamState;
import io.locsme.wire.DetectionRecord;
import io.locsme.wire.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the filter keeps of one open stream: its processor, its clock and its counts. */
final class StreamBeam {
  record State(
      long next,
      long gapFrom,
      long gapTo,
      long missing,
      long duplicates,
      long earlierInvalid,
      long timedIndex,
      long timeNs,
      boolean silent,
      List<Unreported> detections,
      @Nullable Platform platform,
      @Nullable StatusSchedule schedule,
      Waterfall.@Nullable State waterfall) {}

  /** A detection that no status has carried yet, in the form in which one will. */
  record Unreported(String json) {}

  final String name;

  /** The index of the next snapshot to filter. */
  long next;

  /** The latest gap, from its first index to the one after its last. */
  long gapFrom;

  long gapTo;
  long missing;
  long duplicates;

  /** Snapshots that were not finite, under earlier configurations. */
  long earlierInvalid;

  /** The last index that came with a time, or -1, and that time. */
  long timedIndex = -1;

  long timeNs;

  /** Whether its last status said that it is silent. */
  boolean silent;

  Platform platform = Platform.UNKNOWN;
  StatusSchedule schedule = StatusSchedule.START;

  /** Only radio with a sample rate has rows in it. */
  final Waterfall waterfall = new Waterfall();

  /** The detections that have ended since the last status. */
  final List<Unreported> detections = new ArrayList<>();

  /** Null before the first samples. It outlasts a fault of the processor. */
  @Nullable Setup setup;

  private @Nullable StreamProcessor processor;

  /** What the processor has learnt, while it is unchanged. It may stand in for the processor. */
  private @Nullable StreamState saved;

  /** The names of the automatic beams, known without building the processor. */
  private List<String> opened = List.of();

  StreamBeam(String name) {
    this.name = name;
  }

  /** The beams' names: "" for a plain sector, or while none is known. */
  List<String> beams() {
    if (setup == null) {
      return List.of("");
    }
    return setup.model().isAutomatic() ? opened : setup.model().beams();
  }

  /** The names under which statuses and ends go out. A direction finder has "". */
  List<String> outlets() {
    return beams().isEmpty() ? List.of("") : beams();
  }

  /** The time of a snapshot, where the stream's times and its sample rate give it. */
  @Nullable Long timeOf(long index) {
    double rate = setup == null ? 0 : setup.model().sampleRateHz();
    if (timedIndex < 0 || (index != timedIndex && rate == 0)) {
      return null;
    }
    return index == timedIndex ? timeNs : timeNs + Math.round((index - timedIndex) * 1e9 / rate);
  }

  /** The bearing of the array's +x axis, or null if it is unknown. */
  @Nullable Double heading() {
    return setup == null ? null : platform.heading(setup.model().spec());
  }

  /** Keeps the detections that a processor has just ended, for the next status. */
  void keep(List<Detection> ended) {
    if (!ended.isEmpty()) {
      ArrayModel model = requireNonNull(setup).model();
      DetectionDescriber describer =
          new DetectionDescriber(
              model,
              index ->
                  Optional.ofNullable(timeOf(index)).map(Instant.EPOCH::plusNanos).orElse(null),
              heading() != null,
              platform.place(model.spec()));
      ended.forEach(
          one ->
              detections.add(
                  new Unreported(new String(Json.bytes(describer.describe(one)), UTF_8))));
    }
  }

  /** Those that were kept, by their onsets. */
  List<DetectionRecord> unreported() {
    List<DetectionRecord> all = new ArrayList<>();
    try {
      for (Unreported one : detections) {
        all.add(Json.MAPPER.readValue(one.json, DetectionRecord.class));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    all.sort(
        Comparator.comparingLong(DetectionRecord::startIndex)
            .thenComparingLong(DetectionRecord::source));
    return all;
  }

  /** Null before the first samples, and after a fault. The caller may change it. */
  synchronized @Nullable StreamProcessor processor() {
    StreamState learnt = saved;
    saved = null;
    if (processor == null && learnt != null) {
      processor = StreamProcessor.restored(requireNonNull(setup).model(), learnt);
    }
    return processor;
  }

  synchronized void use(Setup next, @Nullable StreamProcessor itsProcessor) {
    setup = next;
    processor = itsProcessor;
    saved = null;
    opened = itsProcessor == null ? List.of() : itsProcessor.running().beams();
  }

  /** The model that says in which band each beam is. */
  ArrayModel beamsModel() {
    ArrayModel own = requireNonNull(setup).model();
    StreamProcessor running = own.isAutomatic() ? processor() : null;
    return running == null ? own : running.running();
  }

  /** Goes on from a stored state. A costly processor is built when a worker first needs it. */
  synchronized void resume(Setup next, @Nullable StreamState learnt) {
    use(next, null);
    saved = learnt;
    AutoBeams.State beams = learnt == null ? null : learnt.autoBeams();
    opened = beams == null ? List.of() : beams.beams().stream().map(AutoBeam::name).toList();
    if (!next.model().isCostly()) {
      processor();
    }
  }

  /** Forgets what the processor has learnt, but not what it has counted. */
  synchronized void dropProcessor() {
    earlierInvalid = invalidSnapshots();
    processor = null;
  }

  long invalidSnapshots() {
    StreamProcessor running = processor();
    return earlierInvalid + (running == null ? 0 : running.invalidSnapshots());
  }

  synchronized @Nullable StreamState processorState() {
    return saved != null || processor == null ? saved : processor.state();
  }

  /** Makes the processor's state now, so that the next hand-over costs nothing. */
  synchronized void save() {
    saved = processorState();
  }

  /**
   * Gives a copy the running processor, and keeps its state. The job goes on with the copy, and
   * Flink only writes the original to a checkpoint, perhaps in another thread. So neither has to
   * build a processor anew.
   */
  synchronized void handOverTo(StreamBeam copy) {
    if (setup != null) {
      save();
      copy.use(setup, processor);
      copy.saved = saved;
      copy.opened = opened;
      processor = null;
    }
  }

  State state() {
    return new State(
        next,
        gapFrom,
        gapTo,
        missing,
        duplicates,
        earlierInvalid,
        timedIndex,
        timeNs,
        silent,
        List.copyOf(detections),
        platform.equals(Platform.UNKNOWN) ? null : platform,
        schedule.equals(StatusSchedule.START) ? null : schedule,
        waterfall.state());
  }

  void restore(State state) {
    next = state.next;
    gapFrom = state.gapFrom;
    gapTo = state.gapTo;
    missing = state.missing;
    duplicates = state.duplicates;
    earlierInvalid = state.earlierInvalid;
    timedIndex = state.timedIndex;
    timeNs = state.timeNs;
    silent = state.silent;
    detections.addAll(state.detections);
    platform = Objects.requireNonNullElse(state.platform, Platform.UNKNOWN);
    schedule = Objects.requireNonNullElse(state.schedule, StatusSchedule.START);
    if (state.waterfall != null) {
      waterfall.restore(state.waterfall);
    }
  }
}
