package io.locsme.client;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.live.Batch;
import io.locsme.live.LiveSource;
import io.locsme.wire.Limits;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends a live source until it ends or is stopped. Another sample rate starts another stream. */
public final class LiveFeed {
  private final LiveArray array;
  private final Sender sender;
  private final String name;
  private final int block;
  private final Consumer<String> notes;
  private final @Nullable Backlog backlog;
  private final FutureTask<Boolean> pump = new FutureTask<>(this::pump);
  private @Nullable Outgoing out;
  private @Nullable Batch setting;
  private int streams;
  private boolean stopped;
  private final AtomicLong sent = new AtomicLong();
  private final AtomicLong lost = new AtomicLong();
  private volatile double sampleRateHz;

  /**
   * {@code block} is the most snapshots in a record, or 0. A backlog holds the source up when full.
   */
  public LiveFeed(
      LiveArray array,
      Sender sender,
      String stream,
      int block,
      @Nullable Backlog backlog,
      Consumer<String> notes) {
    Limits.checkName("stream name", stream);
    this.array = array;
    this.sender = sender;
    this.name = stream;
    this.block = block;
    this.backlog = backlog;
    this.notes = notes;
  }

  /** In a thread of its own, since nothing can wake a read of standard input. */
  public void start() {
    Thread thread = new Thread(pump, "feed");
    thread.setDaemon(true);
    thread.start();
  }

  private boolean pump() throws IOException, InterruptedException {
    try (LiveSource source = array.source()) {
      String config = array.spec().text();
      for (Batch batch = source.next();
          batch != null && send(batch, config);
          batch = source.next()) {
        if (backlog != null) {
          backlog.awaitRoom();
        }
      }
    }
    return true;
  }

  private synchronized boolean send(Batch batch, String config) {
    if (stopped) {
      return false;
    }
    Batch last = setting;
    boolean restarts =
        last == null
            || last.sampleRateHz() != batch.sampleRateHz()
            || last.channels() != batch.channels();
    if (last == null || restarts || last.frequencyHz() != batch.frequencyHz()) {
      check(batch, last == null ? batch.frequencyHz() : last.frequencyHz());
      setting = batch;
    }
    int length = Outgoing.blockLength(block, batch.channels(), batch.complex());
    if (out == null || restarts) {
      endStream();
      out = new Outgoing(sender, array.arrayId(), ++streams == 1 ? name : name + "-" + streams);
    }
    out.send(restarts ? batch.withoutLoss() : batch, config, length, false);
    sent.addAndGet(batch.count());
    lost.addAndGet(restarts ? 0 : batch.lost());
    if (backlog != null) {
      backlog.add(out.stream(), out.next(), batch.count(), sender.sent());
    }
    return true;
  }

  private void check(Batch batch, double formerHz) {
    ArraySpec spec = array.spec();
    if (!batch.complex() && !spec.wiring().accepts(batch.channels())) {
      spec.wiring().refusePairs(batch.channels());
    }
    spec.wiring().check(batch.channels());
    ArrayModel model =
        new ArrayModel(spec, !batch.complex(), batch.sampleRateHz(), batch.frequencyHz());
    sampleRateHz = model.sampleRateHz();
    if (backlog != null) {
      backlog.sizeFor(model, batch.width());
    }
    Plausibility.ofRetune(
            spec, Math.min(formerHz, batch.frequencyHz()), Math.max(formerHz, batch.frequencyHz()))
        .forEach(warning -> notes.accept(array.arrayId() + ": " + warning));
  }

  private void endStream() {
    if (out != null) {
      out.end();
      out = null;
    }
  }

  /** Whether the source has ended or failed, by this time from now. */
  public boolean isDone(Duration wait) throws InterruptedException {
    try {
      return pump.get(wait.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException | TimeoutException e) {
      return pump.isDone();
    }
  }

  /** Asks the source for what it has held back. Returns whether all of that has been sent. */
  public boolean drain() {
    return !array.source().finish() || pump.isDone();
  }

  /** Ends the stream, if it has not ended. Returns how many streams there were. */
  public synchronized int stop() {
    stopped = true;
    endStream();
    return streams;
  }

  /**
   * Throws what the source failed with, if it did. One that ended without a snapshot has failed.
   */
  public void rethrow() throws ExecutionException, InterruptedException {
    if (pump.isDone() && pump.get() && sent.get() == 0) {
      throw new BadInputException(
          "the input ended before its first snapshot; check the program that writes it");
    }
  }

  public long sent() {
    return sent.get();
  }

  /** The snapshots that the source is known to have lost. */
  public long lost() {
    return lost.get();
  }

  /** 0 while unknown. */
  public double sampleRateHz() {
    return sampleRateHz;
  }
}
