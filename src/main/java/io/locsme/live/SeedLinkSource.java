package io.locsme.live;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.capture.ChannelChoice;
import io.locsme.capture.Epoch;
import io.locsme.capture.Inventory;
import io.locsme.capture.SeedRecord;
import io.locsme.capture.StationOptions;
import io.locsme.capture.Stations;
import io.locsme.capture.Trace;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The channels of a SeedLink server that a StationXML file describes, as one array. */
final class SeedLinkSource implements LiveSource {
  /**
   * A server that sends nothing for this long has caught up. Until then, it may send station after
   * station.
   */
  private static final long CAUGHT_UP_MILLIS = 250;

  /** One that never pauses is taken to have caught up after this long without a snapshot. */
  private static final long BUSY_MILLIS = 30_000;

  private static final int MOST_QUEUED = 1024;

  /** Stands in the queue for the end. */
  private static final byte[] END = {};

  private final Inventory inventory;
  private final List<Epoch> sensors;
  private final List<String> codes;
  private final double latencySeconds;
  private final Consumer<String> notes;
  private final SeedLinkClient client;
  private final BlockingQueue<byte[]> records = new LinkedBlockingQueue<>(MOST_QUEUED);
  private final Thread reader = new Thread(this::read, "seedlink");
  private final Set<List<String>> told = new HashSet<>();
  private volatile @Nullable BadInputException refusal;
  private @Nullable ChannelMerger merger;
  private boolean ended;
  private volatile boolean finishing;

  SeedLinkSource(InetSocketAddress address, StationOptions options, Consumer<String> notes) {
    Inventory given = options.inventory();
    if (given == null) {
      throw new BadInputException(
          "SeedLink sends no places; give the stations' StationXML file with --stations");
    }
    inventory = given;
    this.notes = notes;
    latencySeconds = options.latencySeconds();
    sensors = chosen(options.choice());
    codes = sensors.stream().map(Epoch::code).toList();
    client = new SeedLinkClient(address, codes, notes);
    reader.setDaemon(true);
  }

  /**
   * Channels that had been closed before the others' last epochs began are no part of the array.
   */
  private List<Epoch> chosen(ChannelChoice choice) {
    List<Epoch> matching =
        inventory.latest().stream().filter(one -> choice.matches(one.code())).toList();
    if (matching.isEmpty()) {
      throw choice.noneOf(inventory.latest().stream().map(Epoch::code).toList());
    }
    Instant newest = Collections.max(matching.stream().map(Epoch::from).toList());
    List<Epoch> open = matching.stream().filter(one -> one.to().isAfter(newest)).toList();
    List<String> array =
        ChannelChoice.array(
                open.stream()
                    .map(one -> new ChannelChoice.Candidate(one.code(), one.rateHz()))
                    .toList(),
                notes)
            .stream()
            .map(ChannelChoice.Candidate::code)
            .toList();
    List<Epoch> usable =
        inventory.usable(open.stream().filter(one -> array.contains(one.code())).toList(), notes);
    if (usable.size() < 2) {
      throw new BadInputException(
          "fewer than two channels can be used, and they make no array; check --select and"
              + " --stations");
    }
    return usable;
  }

  @Override
  public List<double[]> stations() {
    return Stations.places(sensors.stream().<double @Nullable []>map(Epoch::place).toList());
  }

  private void read() {
    try {
      try {
        for (byte[] record = client.next(); record != null; record = client.next()) {
          records.put(record);
        }
      } catch (BadInputException e) {
        refusal = e;
      }
      records.put(END);
    } catch (InterruptedException e) {
      client.close();
    }
  }

  @Override
  public @Nullable Batch next() throws IOException, InterruptedException {
    if (reader.getState() == Thread.State.NEW) {
      reader.start();
    }
    long since = System.nanoTime();
    Batch batch = take();
    while (batch == null && !ended) {
      byte[] record = records.poll(CAUGHT_UP_MILLIS, TimeUnit.MILLISECONDS);
      since = client.isStreaming() ? since : System.nanoTime();
      accept(record == null && finishing ? END : record, (System.nanoTime() - since) / 1_000_000);
      batch = take();
    }
    BadInputException refused = refusal;
    if (batch == null && refused != null) {
      throw refused;
    }
    return batch;
  }

  private @Nullable Batch take() throws IOException {
    return merger == null ? null : merger.take(ended);
  }

  /** The record is null if none has come for a moment. */
  private void accept(byte @Nullable [] record, long waitedMillis) {
    if (record != null && record.length > 0) {
      add(record);
    }
    ended |= record != null && record.length == 0;
    if (merger != null && (ended || waitedMillis > 1e3 * latencySeconds + BUSY_MILLIS)) {
      merger.giveUpOnAll();
    } else if (merger != null
        && client.isStreaming()
        && (record == null || waitedMillis > BUSY_MILLIS)) {
      merger.giveUpOnLate();
    }
  }

  private void add(byte[] record) {
    String code = SeedRecord.code(record);
    try {
      Trace trace = codes.contains(code) ? SeedRecord.decode(record) : null;
      if (trace != null) {
        add(trace);
      }
    } catch (BadInputException e) {
      tell(
          code,
          "damaged",
          code
              + " has sent a damaged record, which is left out ("
              + e.getMessage()
              + "); check its link");
    }
  }

  private void add(Trace trace) {
    String code = trace.code();
    if (merger == null) {
      double stated = sensors.get(0).rateHz();
      merger =
          new ChannelMerger(
              codes.size(),
              trace.start(),
              stated > 0 && Math.abs(stated / trace.rateHz() - 1) > 1e-3 ? stated : trace.rateHz(),
              latencySeconds);
      IntStream.range(0, codes.size())
          .filter(m -> client.lacks(codes.get(m)))
          .forEach(merger::doWithout);
    }
    if (trace.rateHz() != merger.rateHz()) {
      tell(
          code,
          "rate",
          code
              + " sends "
              + UserText.rounded(trace.rateHz(), 7)
              + " samples a second, not "
              + UserText.rounded(merger.rateHz(), 7)
              + ", and is left out; fetch the stations' file again, or pick one rate with"
              + " --select");
      return;
    }
    List<Trace> parts = inventory.calibrated(trace);
    if (parts.isEmpty()) {
      tell(code, "unknown", inventory.lacks(code, trace.start()));
    }
    for (Trace part : parts) {
      if (!merger.add(codes.indexOf(code), part)) {
        tell(
            code,
            "late",
            code
                + " came more than "
                + UserText.rounded(latencySeconds, 6)
                + " s after the others, which went on without it; to wait longer, raise"
                + " --max-latency");
      }
    }
  }

  /** Each thing is said once of each channel. */
  private void tell(String code, String kind, String note) {
    if (told.add(List.of(code, kind))) {
      notes.accept(note);
    }
  }

  @Override
  public boolean finish() {
    finishing = true;
    client.close();
    return true;
  }

  @Override
  public void close() {
    client.close();
    reader.interrupt();
  }
}
