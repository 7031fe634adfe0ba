package io.locsme.job;

import com.google.protobuf.ByteString;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Warning;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Runs a stream's snapshots, already in order, through its beamformer into the outbox. */
final class StreamFilter {
  private final Outbox outbox;
  private final boolean passThrough;

  /** {@code passThrough} leaves the mathematics out, to measure the rest. */
  StreamFilter(Outbox outbox, boolean passThrough) {
    this.outbox = outbox;
    this.passThrough = passThrough;
  }

  /** The stream's beamformer, or a new one if the configuration, rate or frequency has changed. */
  static StreamState.Engine engineFor(StreamState stream, String config, SnapshotBlock block) {
    StreamState.Engine engine = stream.engine;
    boolean sound = Samples.isSound(block.getFormat());

    // A rate or frequency holds until a block states another.
    double rate =
        block.getSampleRateHz() > 0 || engine == null
            ? block.getSampleRateHz()
            : engine.key().sampleRateHz();
    double frequency =
        block.getFrequencyHz() > 0 || engine == null
            ? block.getFrequencyHz()
            : engine.key().frequencyHz();
    ModelCache.Key key = new ModelCache.Key(config, sound, rate, frequency);
    if (engine != null && engine.key().equals(key)) {

      return engine;
    }
    ArrayModel model = ModelCache.model(key);

    return new StreamState.Engine(key, model, model.newProcessor());
  }

  /**
   * Filters the block, which starts at {@code index}, from the stream's position up to {@code
   * stop}.
   */
  @SuppressWarnings("ReferenceEquality")
  void filter(
      StreamState stream, StreamState.Engine engine, SnapshotBlock block, long index, long stop) {
    if (engine != stream.engine) {
      retire(stream);
      stream.engine = engine;
    }
    if (block.hasTimeNs()) {
      stream.timedIndex = index;
      stream.timeNs = block.getTimeNs();
    }
    ArrayModel model = engine.model();
    float[] samples =
        model
            .spec()
            .select(
                Samples.decode(block.getSamples(), block.getFormat()),
                block.getChannels(),
                model.sound() ? 1 : 2);
    ByteString beam = ByteString.EMPTY;
    while (stream.next < stop) {
      long due = StatusWriter.nextDue(stream.next, model.statusEvery());
      int first = (int) (stream.next - index);
      int count = (int) (Math.min(stop, due) - stream.next);
      beam =
          beam.concat(
              Samples.encode(
                  passThrough
                      ? Arrays.copyOf(samples, 2 * count)
                      : engine.processor().process(samples, first, count)));
      stream.next += count;
      outbox.snapshots += count;
      if (stream.next == due && due != stream.end) {
        report(stream, false, StatusWriter.viewIsDue(due, model.statusEvery()), List.of());
      }
    }
    emit(stream, beam, false);
  }

  /** Sends what the beamformer still holds, and drops it. */
  private void retire(StreamState stream) {
    if (stream.engine != null) {
      flush(stream, false);
      stream.earlierInvalid += stream.engine.processor().invalidSnapshots();
      stream.engine = null;
    }
  }

  /** Gives up on the snapshots before {@code index}. */
  void skip(StreamState stream, long index) {
    flush(stream, false);
    Map.Entry<Long, Long> last = stream.gaps.lastEntry();
    boolean widens = last != null && last.getValue() == stream.next;
    stream.gaps.put(widens ? stream.gaps.lastKey() : stream.next, index);
    if (stream.gaps.size() > 8) {
      stream.gaps.pollFirstEntry();
    }
    stream.missing += index - stream.next;
    stream.next = index;
    stream.beamNext = index;
    if (!widens) {
      outbox.gaps++;
      report(stream, false, false, List.of());
    }
  }

  void finish(StreamState stream, List<Warning> events) {
    flush(stream, true);
    report(stream, true, true, events);
  }

  void report(StreamState stream, boolean end, boolean withView, List<Warning> events) {
    outbox.statuses.add(
        passThrough
            ? StatusWriter.bare(outbox.arrayId, stream, end, events)
            : StatusWriter.of(outbox.arrayId, stream, end, withView, events));
  }

  private void flush(StreamState stream, boolean end) {
    emit(
        stream,
        stream.engine == null
            ? ByteString.EMPTY
            : Samples.encode(stream.engine.processor().flush()),
        end);
  }

  private void emit(StreamState stream, ByteString samples, boolean end) {
    if (samples.isEmpty() && !end) {
      return;
    }
    BeamBlock.Builder beam =
        BeamBlock.newBuilder()
            .setArrayId(outbox.arrayId)
            .setStream(stream.name)
            .setIndex(stream.beamNext)
            .setEnd(end)
            .setSamples(samples);
    Long time = stream.timeOf(stream.beamNext);
    if (time != null) {
      beam.setTimeNs(time);
    }
    if (stream.engine != null) {
      ArrayModel model = stream.engine.model();
      beam.setFormat(model.sound() ? SampleFormat.RF32 : SampleFormat.CF32)
          .setSampleRateHz(model.sampleRateHz())
          .setFrequencyHz(model.frequencyHz());
      stream.beamNext += samples.size() / (model.sound() ? 4 : 8);
    }
    outbox.beams.add(beam.build());
  }
}
