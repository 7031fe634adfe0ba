package io.locsme.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.protobuf.InvalidProtocolBufferException;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.BeamBlock;
import java.io.BufferedOutputStream;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Hands the records of the output topics to listeners, and writes them to a results folder. */
public final class ResultWriter implements AutoCloseable {
  private static final int FIRST_REJECTS = 100;

  public interface Listener {
    default void beam(BeamBlock block) {}

    /** Not an answer, which may be about an array that does not exist. */
    default void status(Status status) {}

    /** With the time at which it was written, in milliseconds since 1970. */
    default void reject(Reject reject, long millis) {}
  }

  private final Topics topics;
  private final List<Listener> listeners;
  private final @Nullable BeamFiles files;
  private final OutputStream statusLines;
  private final OutputStream rejectLines;
  private final DetectionsFile detections;
  private final Endings endings = new Endings();
  private final List<Reject> firstRejects = new ArrayList<>();
  private long rejects;
  private long samples;
  private long foreign;

  /**
   * Without a folder, it writes nothing. A beam whose time jumps by more than {@code jitter}, and a
   * sample, gets a new SigMF segment.
   */
  public ResultWriter(
      @Nullable OutputFolder folder, Topics topics, Duration jitter, List<Listener> listeners)
      throws IOException {
    this.topics = topics;
    this.listeners = listeners;
    files = folder == null ? null : new BeamFiles(folder, jitter);
    statusLines = lines(folder, OutputFolder.STATUS);
    rejectLines = lines(folder, OutputFolder.REJECTS);
    detections = new DetectionsFile(lines(folder, OutputFolder.DETECTIONS));
  }

  private static OutputStream lines(@Nullable OutputFolder folder, String name) throws IOException {
    return folder == null
        ? OutputStream.nullOutputStream()
        : new BufferedOutputStream(Files.newOutputStream(folder.resolve(name)));
  }

  /** Gives the beams of this array a file of miniSEED, however fast they are. */
  public void asMiniseed(String arrayId) {
    if (files != null) {
      files.asMiniseed(arrayId);
    }
  }

  /** Writes these records through to the files. */
  public void add(Iterable<ConsumerRecord<byte[], byte[]>> records) throws IOException {
    for (ConsumerRecord<byte[], byte[]> record : records) {
      try {
        if (record.value() == null) {
          foreign++;
        } else if (record.topic().equals(topics.beams())) {
          addBeam(BeamBlock.parseFrom(record.value()));
        } else if (record.topic().equals(topics.status())) {
          addStatus(Json.MAPPER.readValue(record.value(), Status.class), record.value());
        } else {
          addReject(record.value(), record.timestamp());
        }
      } catch (InvalidProtocolBufferException
          | JsonProcessingException
          | CharConversionException e) {
        foreign++;
      }
    }
    flush();
  }

  /** The same for records that have not been through Kafka. */
  public void add(List<BeamBlock> beams, List<Status> statuses, List<Reject> refused)
      throws IOException {
    beams.forEach(this::addBeam);
    for (Status status : statuses) {
      addStatus(status, Json.bytes(status));
    }
    for (Reject reject : refused) {
      addReject(Json.bytes(reject), System.currentTimeMillis());
    }
    flush();
  }

  private void flush() throws IOException {
    if (files != null) {
      files.flush();
    }
    statusLines.flush();
    rejectLines.flush();
    detections.flush();
  }

  private void addBeam(BeamBlock block) {
    if (block.getArrayId().isEmpty()) {
      foreign++;
      return;
    }
    listeners.forEach(listener -> listener.beam(block));
    if (files != null) {
      files.add(block);
    }
    samples += block.getAutomatic() ? 0 : Samples.span(block);
    endings.add(block);
  }

  /** The WAV file of each beam of sound, in the order of their first samples. */
  public Map<BeamId, Path> sounds() {
    return files == null ? Map.of() : files.sounds();
  }

  private void addStatus(Status status, byte[] line) throws IOException {
    if (!Status.isWhole(status)) {
      foreign++;
      return;
    }
    statusLines.write(line);
    statusLines.write('\n');
    endings.add(status);
    detections.add(status);
    if (status.answer() == null) {
      listeners.forEach(listener -> listener.status(status));
    }
  }

  private void addReject(byte[] line, long millis) throws IOException {
    Reject reject = Json.MAPPER.readValue(line, Reject.class);
    if (reject == null) {
      foreign++;
      return;
    }
    rejectLines.write(line);
    rejectLines.write('\n');
    if (rejects++ < FIRST_REJECTS) {
      firstRejects.add(reject);
    }
    listeners.forEach(listener -> listener.reject(reject, millis));
  }

  /** Streams whose last beam blocks and last statuses have all come. */
  public long endedStreams() {
    return endings.whole();
  }

  public long endedStatuses() {
    return endings.byStatus();
  }

  /**
   * Of all beams together, but for automatic ones. A channel's sample counts once for each snapshot
   * that it stands for.
   */
  public long samples() {
    return samples;
  }

  public long rejects() {
    return rejects;
  }

  public List<Reject> firstRejects() {
    return firstRejects;
  }

  /** Records that the job did not write, which were skipped. */
  public long foreignRecords() {
    return foreign;
  }

  @Override
  public void close() throws IOException {
    try (statusLines;
        detections) {
      rejectLines.close();
    }
  }
}
