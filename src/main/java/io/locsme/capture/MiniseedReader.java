package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Files of miniSEED 2 or 3 as one capture. One pass decodes their records into a temporary file for
 * each channel, so the memory grows with the number of gaps, and not with the length.
 */
final class MiniseedReader implements Closeable {
  static final String FORMAT = "miniSEED";

  /** The bytes that are read at a time. They hold the longest record. */
  private static final int WINDOW = 2 * SeedRecord.LONGEST;

  /** A run of a channel's samples that follow one another, by its place in the temporary file. */
  private record Run(Instant start, long first, long length) {}

  /** One channel at one rate. */
  private static final class Channel {
    final Path file;
    final OutputStream out;
    final List<Run> runs = new ArrayList<>();
    long length;

    Channel(Path file) throws IOException {
      this.file = file;
      out = new BufferedOutputStream(Files.newOutputStream(file));
    }

    void add(Trace trace) throws IOException {
      int count = trace.samples().length;
      ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * count).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asFloatBuffer().put(trace.floats());
      out.write(bytes.array());
      Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
      if (last != null
          && Math.abs(Trace.between(last.start, trace.start(), trace.rateHz()) - last.length)
              < Timeline.JITTER) {
        runs.set(runs.size() - 1, new Run(last.start, last.first, last.length + count));
      } else {
        runs.add(new Run(trace.start(), length, count));
      }
      length += count;
    }

    List<Stations.Piece> pieces() {
      return runs.stream()
          .map(
              run ->
                  new Stations.Piece(
                      run.start,
                      new Region(
                          file, Float.BYTES * run.first, SampleType.RF32, 1, run.length, false)))
          .toList();
    }
  }

  private final ReadOptions options;
  private final @Nullable Inventory inventory;
  private final Map<ChannelChoice.Candidate, Channel> channels =
      new TreeMap<>(
          Comparator.comparing(ChannelChoice.Candidate::code)
              .thenComparingDouble(ChannelChoice.Candidate::rateHz));
  private final Set<String> unselected = new TreeSet<>();

  /** One for each channel or file, and each kind of fault. */
  private final Map<List<String>, String> faults = new LinkedHashMap<>();

  private final Map<String, Integer> damaged = new HashMap<>();

  private MiniseedReader(ReadOptions options) {
    this.options = options;
    inventory = options.stations().inventory();
  }

  static Capture open(List<Path> files, ReadOptions options) throws IOException {
    MiniseedReader reader = new MiniseedReader(options);
    try (reader) {
      for (Path file : files) {
        reader.read(file);
      }
    }
    return reader.capture(files);
  }

  /** After bytes that are no record, it goes on at the next one that is. */
  private void read(Path file) throws IOException {
    ByteBuffer window = ByteBuffer.allocate((int) Math.min(WINDOW, Files.size(file) + 1)).flip();
    long skipped = 0;
    long damagedUntil = 0;
    try (FileChannel in = FileChannel.open(file)) {
      for (long at = 0, size = in.size(); at < size; ) {
        if (window.remaining() < Math.min(SeedRecord.LONGEST, size - at)) {
          window.compact();
          window.put(
              Region.bytes(
                  in,
                  at + window.position(),
                  (int) Math.min(window.remaining(), size - at - window.position())));
          window.flip();
        }
        int length = SeedRecord.length(window);
        boolean whole = length > 0 && length <= window.remaining();
        if (!whole
            || !take(
                Arrays.copyOfRange(
                    window.array(), window.position(), window.position() + length))) {
          // A damaged header may claim the records that follow it, so they are sought within it.
          damagedUntil = whole ? Math.max(damagedUntil, at + length) : damagedUntil;
          length = 1;
          skipped += at >= damagedUntil && (window.get(window.position()) & ~' ') != 0 ? 1 : 0;
        }
        window.position(window.position() + length);
        at += length;
      }
    }
    if (skipped > 0) {
      faults.put(
          List.of(file.toString()),
          file
              + " has about "
              + skipped
              + " bytes that are no whole record, and those are skipped; if it is cut off, fetch it"
              + " again");
    }
  }

  /** Returns whether the record is sound. */
  private boolean take(byte[] record) throws IOException {
    String code = SeedRecord.code(record);
    Trace trace;
    try {
      trace = SeedRecord.decode(record);
    } catch (BadInputException e) {
      if (options.stations().choice().matches(code)
          && (damaged.size() < ArraySpec.MAX_CHANNELS || damaged.containsKey(code))) {
        faults.put(
            List.of(code, "damaged"),
            code
                + " has "
                + damaged.merge(code, 1, Integer::sum)
                + " damaged records, which are left out (of the last, "
                + e.getMessage()
                + "); fetch them again");
      }
      return false;
    }
    if (trace != null && !options.stations().choice().matches(code)) {
      if (unselected.size() < ArraySpec.MAX_CHANNELS) {
        unselected.add(code);
      }
    } else if (trace != null) {
      add(trace);
    }
    return true;
  }

  private void add(Trace trace) throws IOException {
    List<Trace> parts = inventory == null ? List.of(trace) : inventory.calibrated(trace);
    if (inventory != null
        && parts.stream().mapToInt(part -> part.samples().length).sum() < trace.samples().length
        && faults.size() < ArraySpec.MAX_CHANNELS) {
      faults.putIfAbsent(
          List.of(trace.code(), "unknown"), inventory.lacks(trace.code(), trace.start()));
    }
    ChannelChoice.Candidate key = new ChannelChoice.Candidate(trace.code(), trace.rateHz());
    for (Trace part : parts) {
      Channel channel = channels.get(key);
      if (channel == null && channels.size() == ArraySpec.MAX_CHANNELS) {
        throw new BadInputException(
            "there are over "
                + ArraySpec.MAX_CHANNELS
                + " channels; pick those of one array with --select");
      }
      if (channel == null) {
        channel = new Channel(options.temporaryFile());
        channels.put(key, channel);
      }
      channel.add(part);
    }
  }

  private Capture capture(List<Path> files) throws IOException {
    List<String> warnings = new ArrayList<>(faults.values());
    if (channels.isEmpty()) {
      throw warnings.isEmpty() && !unselected.isEmpty()
          ? options.stations().choice().noneOf(unselected)
          : refusal(warnings);
    }
    List<ChannelChoice.Candidate> chosen =
        ChannelChoice.array(List.copyOf(channels.keySet()), warnings::add);
    double rate = chosen.get(0).rateHz();
    List<Stations.Sensor> sensors =
        chosen.stream()
            .map(
                one ->
                    new Stations.Sensor(
                        one.code(), null, requireNonNull(channels.get(one)).pieces()))
            .toList();
    sensors = inventory == null ? sensors : placed(sensors, rate, inventory, warnings);
    if (sensors.isEmpty()) {
      throw refusal(warnings);
    }
    return Stations.join(
        sensors, Metadata.of(FORMAT, rate, 0, sensors.get(0).start()), files, warnings);
  }

  private static BadInputException refusal(List<String> faults) {
    return new BadInputException(
        faults.isEmpty()
            ? "it holds no samples; is it empty?"
            : "no channel can be used: " + faults.get(0));
  }

  private static List<Stations.Sensor> placed(
      List<Stations.Sensor> sensors, double rate, Inventory inventory, List<String> warnings) {
    List<Epoch> usable =
        inventory.usable(
            sensors.stream()
                .map(one -> inventory.at(one.name(), one.start()))
                .filter(Objects::nonNull)
                .toList(),
            warnings::add);
    List<Stations.Sensor> placed = new ArrayList<>();
    for (Epoch epoch : usable) {
      Stations.Sensor sensor =
          sensors.stream().filter(one -> one.name().equals(epoch.code())).findFirst().orElseThrow();
      placed.add(new Stations.Sensor(sensor.name(), epoch.place(), sensor.pieces()));
      if (sensor.pieces().stream()
          .anyMatch(
              piece ->
                  inventory.hasMoved(
                      epoch, Trace.after(piece.start(), piece.samples().length() - 1.0, rate)))) {
        warnings.add(
            epoch.code()
                + " was moved during these data, and its first place is used; run the time after"
                + " the move by itself");
      }
    }
    return placed;
  }

  @Override
  public void close() throws IOException {
    for (Channel channel : channels.values()) {
      channel.out.close();
    }
  }
}
