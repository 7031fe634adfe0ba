package io.locsme.live;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.capture.SampleType;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns GNU Radio's messages into batches, with the losses and changes that their tags show. */
final class RadioStream {
  /** A radio's clock that reads less was never set, and counts from its start. */
  private static final long YEAR_2001 = 1_000_000_000;

  /** A jump in time of more than this is a clock being set, not an overflow. */
  private static final double LONGEST_OVERFLOW_SECONDS = 60;

  /** Over fewer snapshots than this, an overflow could pass for a decimation by chance. */
  private static final int DECIMATION_SNAPSHOTS = 10_000;

  private final SampleType type;
  private final int channels;
  private final double statedHz;
  private final Consumer<String> notes;
  private final TypeCheck check;
  private double sampleRateHz;
  private double frequencyHz;
  private boolean started;
  private boolean toldOfMisfit;
  private boolean toldOfDecimation;

  /** The index of the next item; −1 while unknown. */
  private long next = -1;

  /** The radio's last time, and the snapshots since, lost or not. */
  private @Nullable Instant clock;

  private long sinceClock;
  private long lost;
  private @Nullable Instant time;

  /** The stated rate is the array file's, or 0. */
  RadioStream(SampleType type, int channels, double statedHz, Consumer<String> notes) {
    this.statedHz = statedHz;
    this.type = type;
    this.channels = channels;
    this.notes = notes;
    check = new TypeCheck(type);
  }

  List<Batch> add(RadioMessage message) {
    int snapshotBytes = channels * type.sampleBytes();
    if (message.samples().remaining() % snapshotBytes != 0) {
      misfit(message.samples().remaining());
      return List.of();
    }
    check.add(message.samples());
    int count = message.samples().remaining() / snapshotBytes;
    started |= count > 0;
    if (message.index() >= 0) {
      follow(message.index(), count);
    }
    List<Batch> batches = new ArrayList<>();
    int from = 0;
    for (int t = 0; t <= message.tags().size(); t++) {
      RadioMessage.Tag tag = t < message.tags().size() ? message.tags().get(t) : null;
      int to =
          tag == null
              ? count
              : (int) Math.max(from, Math.min(count, tag.index() - message.index()));
      if (to > from && (tag == null || String.valueOf(tag.key()).startsWith("rx_"))) {
        batches.add(
            batch(message.samples().slice(from * snapshotBytes, (to - from) * snapshotBytes)));
        sinceClock += to - from;
        from = to;
      }
      if (tag != null) {
        apply(tag);
      }
    }
    return batches;
  }

  private void misfit(int bytes) {
    String cause =
        "a message of "
            + bytes
            + " bytes is not whole snapshots of "
            + channels
            + " channels of "
            + type;
    if (!started) {
      throw new BadInputException(
          cause
              + "; merge the channels with 'Streams to Vector', and check --channels and"
              + " --datatype");
    }
    if (!toldOfMisfit) {
      notes.accept(cause + "; such messages are dropped");
    }
    toldOfMisfit = true;
  }

  private void follow(long index, int count) {
    if (next >= 0 && index < next) {
      notes.accept("the flow graph has started again; how much was lost meanwhile is unknown");
      clock = null;
    } else if (next >= 0) {
      lost += index - next;
      sinceClock += index - next;
    }
    next = index + count;
  }

  private Batch batch(ByteBuffer bytes) {
    Batch batch =
        new Batch(
            type.decode(bytes), channels, type.complex(), sampleRateHz, frequencyHz, lost, time);
    lost = 0;
    time = null;
    return batch;
  }

  private void apply(RadioMessage.Tag tag) {
    if (tag.value() instanceof Number number
        && number.doubleValue() > 0
        && Double.isFinite(number.doubleValue())) {
      frequencyHz = tag.key().equals("rx_freq") ? number.doubleValue() : frequencyHz;
      if (tag.key().equals("rx_rate")) {
        setRate(number.doubleValue());
      }
    } else if (tag.key().equals("rx_time")
        && tag.value() instanceof List<?> parts
        && parts.size() == 2
        && parts.get(0) instanceof Number seconds
        && parts.get(1) instanceof Number fraction
        && Math.abs(seconds.doubleValue()) + Math.abs(fraction.doubleValue()) < 9e9) {
      setClock(
          Instant.ofEpochSecond(seconds.longValue(), Math.round(1e9 * fraction.doubleValue())));
    }
  }

  /** A block that decimates passes the radio's tag on unchanged, so the array file knows better. */
  private void setRate(double taggedHz) {
    double factor = statedHz > 0 ? Math.rint(taggedHz / statedHz) : 1;
    double rate =
        factor > 1 && Math.abs(taggedHz / statedHz / factor - 1) < 1e-3 ? statedHz : taggedHz;
    if (rate != sampleRateHz) {
      clock = sinceClock == 0 ? clock : null;
      sampleRateHz = rate;
    }
  }

  /** After an overflow a radio's items count on, and only its time shows the loss. */
  private void setClock(Instant now) {
    if (clock != null && sampleRateHz > 0) {
      double rate = statedHz > 0 ? Math.min(statedHz, sampleRateHz) : sampleRateHz;
      Duration passed = Duration.between(clock, now);
      double due = (passed.toSeconds() + passed.toNanosPart() / 1e9) * rate;
      double missing = due - sinceClock;
      // After a decimation, a tag's place is right only to a snapshot.
      double slack = statedHz > 0 ? 1 : 0;
      if (missing > slack && missing < LONGEST_OVERFLOW_SECONDS * rate && !seemsDecimated(due)) {
        lost += Math.round(missing);
      }
    }
    clock = now;
    sinceClock = 0;
    time = now.getEpochSecond() > YEAR_2001 ? now : null;
  }

  /** Whether the snapshots that were due are a whole multiple of those that came. */
  private boolean seemsDecimated(double due) {
    long factor = Math.round(due / Math.max(1, sinceClock));
    boolean seems =
        statedHz == 0
            && factor > 1
            && sinceClock >= DECIMATION_SNAPSHOTS
            && Math.abs(due / factor - sinceClock) <= 1;
    if (seems && !toldOfDecimation) {
      toldOfDecimation = true;
      notes.accept(
          "the samples come %d times slower than rx_rate says, as after a block that decimates; put 'sample_rate_hz: %s' in the array file"
              .formatted(factor, UserText.hertz(sampleRateHz / factor)));
    }
    return seems;
  }
}
