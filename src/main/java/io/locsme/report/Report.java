package io.locsme.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.beamform.Warning;
import io.locsme.capture.Capture;
import io.locsme.client.BeamId;
import io.locsme.client.Recording;
import io.locsme.client.ResultWriter;
import io.locsme.page.BeamLog;
import io.locsme.page.Counts;
import io.locsme.page.Health;
import io.locsme.page.Page;
import io.locsme.page.Room;
import io.locsme.page.Row;
import io.locsme.page.StreamLog;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers statuses, in bounded memory, into one self-contained page. */
public final class Report implements ResultWriter.Listener {
  /** Each takes up to 1.5 MB of the page. */
  private static final int MOST_CLIPS = 16;

  /** Of the input's warnings for one array, and of the captures that failed. */
  private static final int MOST_NOTES = 50;

  /** The code of a warning that arose while the input was read, before the job saw it. */
  private static final String INPUT = "input";

  /** An array's id and a stream's name. */
  private record Key(String arrayId, String stream) {}

  private final Room room = Room.ofReport();
  private final List<StreamLog> streams = new ArrayList<>();
  private final Map<Key, StreamLog> latest = new HashMap<>();
  private final Map<BeamLog, Clips> clips = new IdentityHashMap<>();
  private final Set<BeamLog> pastClipLimit = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Other threads may add to these two. */
  private final Map<String, List<Warning>> inputWarnings = new ConcurrentHashMap<>();

  private final List<String> failures = new CopyOnWriteArrayList<>();

  @Override
  public void status(Status status) {
    Key key = new Key(status.arrayId(), status.stream());
    StreamLog stream = latest.get(key);
    if (stream == null || stream.isFollowedBy(status)) {
      stream = new StreamLog(stream == null ? status.stream() : "~" + streams.size(), room);
      latest.put(key, stream);
      streams.add(stream);
    }
    stream.add(status, status.madeAtOr(System.currentTimeMillis()));
    room.afterStatus(() -> streams);
  }

  /** Notes what the reader of an array's input has warned of. The latest are kept. */
  public void warn(String arrayId, String message) {
    inputWarnings.merge(
        arrayId,
        List.of(new Warning(INPUT, message)),
        (known, next) ->
            Stream.concat(known.stream().skip(known.size() / MOST_NOTES), next.stream())
                .distinct()
                .toList());
  }

  /** Notes why a capture could not be done. The first are kept. */
  public void fail(String message) {
    if (failures.size() < MOST_NOTES) {
      failures.add(message);
    }
  }

  /** Adds clips of the first beams of sound; those of recordings with one of their sensors. */
  public void addClips(Map<BeamId, Path> files, List<Recording> inputs) throws IOException {
    for (var file : files.entrySet()) {
      BeamId id = file.getKey();
      StreamLog stream = latest.get(new Key(id.arrayId(), id.stream()));
      BeamLog beam = stream == null ? null : stream.beams().get(id.beam());
      if (beam != null && clips.size() == MOST_CLIPS) {
        pastClipLimit.add(beam);
      } else if (beam != null) {
        Capture sound = Capture.ofBeam(file.getValue());
        Recording input =
            inputs.stream()
                .filter(one -> one.arrayId().equals(id.arrayId()))
                .filter(one -> one.capture().length() == sound.length()) // else the beam has gaps
                .findFirst()
                .orElse(null);
        if (sound.length() > 0 && sound.metadata().sampleRateHz() > 0) {
          clips.put(beam, Clips.of(sound, input, String.valueOf(file.getValue().getFileName())));
        }
      }
    }
  }

  /** Each beam's latest status, for each stream. */
  public List<Status> latest() {
    return streams.stream()
        .flatMap(stream -> stream.beams().values().stream())
        .map(BeamLog::summedUp)
        .toList();
  }

  /** Replaces the file in one step. A page that is still {@code growing} renews itself. */
  public void write(Path file, long rejects, List<Reject> firstRejects, boolean growing)
      throws IOException {
    room.fit(streams);
    long now = System.currentTimeMillis();
    ObjectNode data = Json.MAPPER.createObjectNode().put("live", growing).put("written", now / 1e3);
    data.putPOJO("failures", failures).putPOJO("rejects", firstRejects);
    ArrayNode entries = data.putArray("entries");
    ArrayNode shared = data.putArray("streams");
    List<Row> rows = new ArrayList<>();
    for (StreamLog stream : streams) {
      for (BeamLog beam : stream.beams().values()) {
        List<Warning> warnings = new ArrayList<>(beam.warnings());
        warnings.addAll(inputWarnings.getOrDefault(beam.arrayId(), List.of()));
        Row row = beam.row(warnings, now);
        BeamLog.Shown shown = beam.shown(row.health() == Health.SILENT);
        rows.add(row);
        entries
            .addObject()
            .putPOJO("row", row)
            .putPOJO("warnings", warnings)
            .putPOJO("beam", shown)
            .put("stream_number", shared.size())
            .putPOJO("clips", clips.get(beam))
            .put(
                "why_no_clip",
                shown.sound() && shown.wantsSource() ? whyNoClip(beam, growing) : null);
      }
      shared.addPOJO(stream.shown());
    }
    data.putPOJO("counts", Counts.of(rows, rejects));
    Path partial = Path.of(file + ".part");
    Files.write(partial, Page.report(data).getBytes(UTF_8));
    Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private @Nullable String whyNoClip(BeamLog beam, boolean growing) {
    if (clips.containsKey(beam)) {
      return null;
    } else if (growing) {
      return "A clip is added when the command ends.";
    }
    return pastClipLimit.contains(beam)
        ? "Only the first "
            + MOST_CLIPS
            + " beams of sound get a clip, to keep this page small. This beam's WAV file is in the"
            + " same folder."
        : "There is no clip, since no samples of this beam were written to a WAV file.";
  }
}
