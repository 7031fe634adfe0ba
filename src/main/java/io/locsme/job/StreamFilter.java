package io.locsme.job;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.locsme.array.Placement;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.BeamChange;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.stages.BandModel;
import io.locsme.kafka.Origin;
import io.locsme.wire.Limits;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out an array's steps: runs each stream through its beamformer into the outbox. */
final class StreamFilter {

  /** With this many detections waiting, a status comes before it is due. That bounds the state. */
  private static final int MOST_UNREPORTED = 256;

  /** The subtask's one buffer of samples, which no beamformer keeps. */
  private static final ThreadLocal<float[]> DECODED = ThreadLocal.withInitial(() -> new float[0]);

  private final Map<String, StreamBeam> streams;
  private final Processors processors;
  private final Outbox outbox;
  private final StatusWriter statuses;

  StreamFilter(Map<String, StreamBeam> streams, Processors processors, Outbox outbox, long now) {
    this.streams = streams;
    this.processors = processors;
    this.outbox = outbox;
    this.statuses = new StatusWriter(outbox.arrayId, now);
  }

  void apply(List<Step> steps) {
    for (Step step : steps) {
      if (step instanceof Step.Filter samples) {
        filter(open(samples.stream()), samples);
      } else if (step instanceof Step.Gap gap) {
        skip(open(gap.stream()), gap.to());
      } else if (step instanceof Step.Repeat repeat) {
        count(repeat);
      } else if (step instanceof Step.Refusal refusal) {
        outbox.reject(refusal.origin(), refusal.code(), refusal.reason());
      } else if (step instanceof Step.Silence silence) {
        open(silence.stream()).silent = true;
        outbox.statuses.addAll(statuses.silence(open(silence.stream()), silence.since()));
      } else if (step instanceof Step.Reply reply) {
        StreamBeam stream = streams.getOrDefault(reply.stream(), new StreamBeam(reply.stream()));
        guarded(stream, () -> outbox.statuses.add(statuses.reply(stream, reply.answer())));
      } else if (step instanceof Step.End end) {
        StreamBeam stream = open(end.stream());
        guarded(stream, () -> flush(stream, true));
        report(stream, true, true, end.events());
        streams.remove(end.stream());
      }
    }
  }

  private StreamBeam open(String name) {
    return streams.computeIfAbsent(name, StreamBeam::new);
  }

  /** A fault in a beamformer must not stop the job: the action is done again without it. */
  private void guarded(StreamBeam stream, Runnable action) {
    try {
      action.run();
    } catch (RuntimeException e) {
      log().error("Array {} restarts its learning after a fault", outbox.arrayId, e);
      stream.dropProcessor();
      action.run();
    }
  }

  private void filter(StreamBeam stream, Step.Filter step) {
    try {
      run(stream, step);
    } catch (RuntimeException e) {
      Origin origin = step.arrival().origin();
      log().error("Array {} restarts its learning after a fault at {}", outbox.arrayId, origin, e);
      outbox.reject(
          origin,
          Reject.Code.INTERNAL_ERROR,
          "the beamformer failed and starts afresh (" + e + "); please report this");
      stream.dropProcessor();
      stream.next = step.from();
      skip(stream, step.to());
    }
  }

  private void run(StreamBeam stream, Step.Filter step) {
    ArrayModel model = step.setup().model();
    SnapshotBlock block = step.arrival().block();
    if (block.hasTimeNs()) {
      stream.timedIndex = step.index();
      stream.timeNs = block.getTimeNs();
    }
    StreamProcessor processor = processorFor(stream, step.setup());
    stream.platform = stream.platform.after(block);
    stream.schedule = stream.schedule.afterRecord(step.arrival().sentAt());
    processor.setHeading(Objects.requireNonNullElse(stream.heading(), Placement.EAST));
    int width = block.getSamples().size() / step.arrival().count();
    ByteString slice =
        block
            .getSamples()
            .substring(
                (int) (step.from() - step.index()) * width,
                (int) (step.to() - step.index()) * width);
    float[] decoded = Samples.decode(slice, block.getFormat(), DECODED.get());
    DECODED.set(decoded);
    float[] samples = model.spec().select(decoded, block.getChannels(), model.sound() ? 1 : 2);
    processor.seek(stream.next);
    Pending beams = new Pending(stream);
    while (stream.next < step.to()) {
      long due = StatusSchedule.nextDue(stream.next, model.statusEvery());
      int count = (int) Math.min(Math.min(step.to(), due) - stream.next, processor.untilReview());
      int first = (int) (stream.next - step.from());
      beams.append(processor.process(samples, first, count));
      if (!model.sound() && model.sampleRateHz() > 0) {
        stream.waterfall.add(
            new Snapshots(samples, first, count),
            model.spec().sensors(),
            stream.next,
            model.tuningHz(),
            model.sampleRateHz(),
            model.statusEvery());
      }
      stream.keep(processor.detections());
      stream.next += count;
      outbox.snapshots += count;
      for (BeamChange change; (change = processor.review()) != null; ) {
        beams.append(processor.flushBefore(change));
        emit(stream, beams, false);
        follow(stream, processor, change);
        beams = new Pending(stream);
      }
      boolean atEnd = stream.next == step.to();
      boolean reports =
          stream.next == due
              || stream.silent
              || stream.detections.size() >= MOST_UNREPORTED
              || (atEnd && stream.schedule.isOverdue());
      if (reports && !(atEnd && step.last())) {
        report(stream, false, stream.schedule.viewIsDue(stream.next, model), List.of());
      }
      stream.silent = false;
    }
    emit(stream, beams, false);
  }

  /** An automatic beam ends, moves or opens. One that opens first sends its past. */
  private void follow(StreamBeam stream, StreamProcessor processor, BeamChange change) {
    endRemoved(stream, change.names());
    float[] past = processor.follow(change);
    stream.use(requireNonNull(stream.setup), processor);
    int beam = stream.outlets().size() - 1;
    int width = processor.running().sound() ? 1 : 2;
    long step = processor.running().bandOf(beam).decimation();
    for (int at = 0; at < past.length; at += width * Limits.BLOCK_SNAPSHOTS) {
      Pending part = new Pending(stream);
      part.indices[beam] -= (past.length - at) / width * step;
      int end = Math.min(past.length, at + width * Limits.BLOCK_SNAPSHOTS);
      part.samples[beam] = Samples.encode(Arrays.copyOfRange(past, at, end));
      emit(stream, part, false);
    }
  }

  /**
   * The samples that each of a stream's beams has yet to send, and the indices of the first ones.
   */
  private static final class Pending {
    final long[] indices;
    final ByteString[] samples;

    Pending(StreamBeam stream) {
      StreamProcessor processor = stream.processor();
      indices = new long[stream.outlets().size()];
      Arrays.setAll(indices, b -> stream.next - (processor == null ? 0 : processor.lag(b)));
      samples = new ByteString[indices.length];
      Arrays.fill(samples, ByteString.EMPTY);
    }

    void append(float[][] more) {
      for (int b = 0; b < more.length; b++) {
        samples[b] = samples[b].concat(Samples.encode(more[b]));
      }
    }
  }

  /**
   * Other beams of the same array, or a small retune, keep what was learnt. A beam whose filters
   * cannot go on first sends what they still hold.
   */
  private StreamProcessor processorFor(StreamBeam stream, Setup setup) {
    StreamProcessor old = stream.processor();
    if (old != null && requireNonNull(stream.setup).isSameAs(setup)) {
      stream.use(setup, old);
      return old;
    }
    ArrayModel model = setup.model();
    boolean continues = old != null && old.canContinueWith(model);
    if (old != null) {
      Pending rest = new Pending(stream);
      rest.append(old.flushBefore(model));
      stream.keep(old.detections());
      emit(stream, rest, false);
    }
    if (stream.setup != null) {
      endRemoved(stream, old != null && continues ? old.beamsUnder(model) : model.beams());
    }
    StreamProcessor processor;
    if (old != null && continues) {
      processor = old.continuedWith(model);
    } else {
      stream.dropProcessor();
      stream.use(setup, null); // so that a fault in the next line leaves the new rate
      processor = processors.make(model);
    }
    stream.use(setup, processor);
    return processor;
  }

  private void endRemoved(StreamBeam stream, List<String> staying) {
    List<String> names = stream.beams();
    for (int b = 0; b < names.size(); b++) {
      if (!staying.contains(names.get(b))) {
        outbox.beams.add(block(stream, b, new Pending(stream), true));
        outbox.statuses.add(statuses.removal(stream, b));
      }
    }
  }

  private void skip(StreamBeam stream, long index) {
    guarded(stream, () -> flush(stream, false));
    boolean widens = stream.missing > 0 && stream.gapTo == stream.next;
    stream.gapFrom = widens ? stream.gapFrom : stream.next;
    stream.gapTo = index;
    stream.missing += index - stream.next;
    stream.next = index;

    if (!widens) {
      outbox.gaps++;
      report(stream, false, false, List.of());
    }
  }

  private void count(Step.Repeat repeat) {
    outbox.duplicates++;
    if (repeat.open() && Long.bitCount(++open(repeat.stream()).duplicates) == 1) {
      StreamBeam stream = open(repeat.stream());
      Warning warning =
          Warning.Code.DUPLICATES.warning(
              "%d repeated blocks were dropped. If the producer restarted from index 0, it must"
                  + " name a new stream.",
              stream.duplicates);
      report(stream, false, false, List.of(warning));
    }
  }

  private void report(StreamBeam stream, boolean end, boolean withView, List<Warning> events) {
    guarded(stream, () -> outbox.statuses.addAll(statuses.of(stream, end, withView, events)));
  }

  private void flush(StreamBeam stream, boolean end) {
    stream.waterfall.endRow(stream.next);
    Pending beams = new Pending(stream);
    StreamProcessor processor = stream.processor();
    if (processor != null) {
      beams.append(processor.flush());
      stream.keep(processor.detections());
    }
    emit(stream, beams, end);
  }

  private void emit(StreamBeam stream, Pending beams, boolean end) {
    for (int b = 0; b < beams.samples.length; b++) {
      if (end || !beams.samples[b].isEmpty()) {
        outbox.beams.add(block(stream, b, beams, end));
      }
    }
  }

  private BeamBlock block(StreamBeam stream, int number, Pending beams, boolean end) {
    BeamBlock.Builder beam =
        BeamBlock.newBuilder()
            .setArrayId(outbox.arrayId)
            .setStream(stream.name)
            .setBeam(stream.outlets().get(number))
            .setIndex(beams.indices[number])
            .setEnd(end)
            .setSamples(beams.samples[number]);
    Long time = stream.timeOf(beams.indices[number]);
    if (time != null) {
      beam.setTimeNs(time);
    }
    if (stream.setup != null) {
      ArrayModel model = stream.beamsModel();
      BandModel band = model.bandOf(model.beams().isEmpty() ? 0 : number);
      beam.setFormat(model.sound() ? SampleFormat.RF32 : SampleFormat.CF32)
          .setAutomatic(model.isAutomatic())
          .setSampleRateHz(band.rateHz())
          .setFrequencyHz(band.centreHz())
          .setDecimation(band.channel() == null ? 0 : band.decimation());
    }
    return beam.build();
  }

  /**
   * Starting the log takes a third of a second, which a short run without faults need not spend.
   */
  private static Logger log() {
    return LoggerFactory.getLogger(StreamFilter.class);
  }
}
