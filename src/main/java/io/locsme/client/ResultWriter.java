package io.locsme.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.InvalidProtocolBufferException;
import io.locsme.capture.BeamFile;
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
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Writes the records of the output topics to a results folder. */
public final class ResultWriter implements AutoCloseable {
  public record StreamId(String arrayId, String stream) {}

  private final OutputFolder folder;
  private final Topics topics;
  private final Duration jitter;
  private final Consumer<Status> listener;
  private final OutputStream statusLines;
  private final OutputStream rejectLines;
  private final Map<StreamId, BeamFile> beams = new HashMap<>();
  private final Map<StreamId, Path> sounds = new LinkedHashMap<>();
  private final Set<String> names = new HashSet<>();
  private final Set<BeamFile> changed = new HashSet<>();
  private final List<Reject> firstRejects = new ArrayList<>();
  private long rejects;
  private long samples;
  private long foreign;
  private long endedBeams;
  private long endedStatuses;

  /**
   * A beam whose time jumps by more than {@code jitter}, and a sample, gets a new SigMF segment.
   */
  public ResultWriter(
      OutputFolder folder, Topics topics, Duration jitter, Consumer<Status> listener)
      throws IOException {
    this.folder = folder;
    this.topics = topics;
    this.jitter = jitter;
    this.listener = listener;
    statusLines =
        new BufferedOutputStream(Files.newOutputStream(folder.resolve(OutputFolder.STATUS)));
    rejectLines =
        new BufferedOutputStream(Files.newOutputStream(folder.resolve(OutputFolder.REJECTS)));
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
          addStatus(record.value());
        } else {
          addReject(record.value());
        }
      } catch (InvalidProtocolBufferException
          | JsonProcessingException
          | CharConversionException e) {
        foreign++;
      }
    }
    for (BeamFile beam : changed) {
      beam.flush();
    }
    changed.clear();
    statusLines.flush();
    rejectLines.flush();
  }

  private void addBeam(BeamBlock block) {
    StreamId id = new StreamId(block.getArrayId(), block.getStream());
    endedBeams += block.getEnd() ? 1 : 0;
    if (id.arrayId().isEmpty()) {
      foreign++;
    } else if (!block.getSamples().isEmpty()) {
      boolean sound = Samples.isSound(block.getFormat());
      BeamFile beam =
          beams.computeIfAbsent(id, key -> newFile(key, sound, block.getSampleRateHz()));
      beam.add(
          block.getIndex(),
          block.getSamples().asReadOnlyByteBuffer(),
          block.hasTimeNs() ? Instant.ofEpochSecond(0, block.getTimeNs()) : null,
          block.getFrequencyHz());
      samples += block.getSamples().size() / (sound ? 4 : 8);
      changed.add(beam);
    }
    if (block.getEnd()) {
      beams.remove(id);
    }
  }

  private BeamFile newFile(StreamId id, boolean sound, double rate) {
    Path base = freeName(id.arrayId(), sound);
    if (sound) {
      sounds.put(id, BeamFile.paths(base, true).get(0));
    }
    return new BeamFile(
        base, sound, rate, jitter, "Beam of array " + id.arrayId() + ", stream " + id.stream());
  }

  /** The WAV file of each stream of sound, in the order of their first samples. */
  public Map<StreamId, Path> sounds() {
    return Collections.unmodifiableMap(sounds);
  }

  /** ID for an array's first stream, then ID~2, ID~3 and so on. */
  private Path freeName(String arrayId, boolean sound) {
    for (int number = 1; ; number++) {
      String name = OutputFolder.fileName(arrayId) + (number == 1 ? "" : "~" + number);
      if (names.add(name)
          && (folder.overwrite()
              || BeamFile.paths(folder.resolve(name), sound).stream().noneMatch(Files::exists))) {
        return folder.resolve(name);
      }
    }
  }

  private void addStatus(byte[] line) throws IOException {
    JsonNode fields = Json.MAPPER.readTree(line);
    if (!fields.hasNonNull("array_id")
        || !fields.hasNonNull("stream")
        || !fields.hasNonNull("warnings")) {
      foreign++;
      return;
    }
    Status status = Json.MAPPER.treeToValue(fields, Status.class);
    statusLines.write(line);
    statusLines.write('\n');
    endedStatuses += status.end() ? 1 : 0;
    if (status.answer() == null) { // an answer may be about an array that does not exist
      listener.accept(status);
    }
  }

  private void addReject(byte[] line) throws IOException {
    Reject reject = Json.MAPPER.readValue(line, Reject.class);
    rejectLines.write(line);
    rejectLines.write('\n');
    if (rejects++ < 100) {
      firstRejects.add(reject);
    }
  }

  /** Streams whose last beam block and last status have both come. */
  public long endedStreams() {
    return Math.min(endedBeams, endedStatuses);
  }

  public long endedStatuses() {
    return endedStatuses;
  }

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
    try (statusLines) {
      rejectLines.close();
    }
  }
}
