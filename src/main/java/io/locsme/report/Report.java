package io.locsme.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.capture.Capture;
import io.locsme.client.BeamId;
import io.locsme.client.Recording;
import io.locsme.client.ResultWriter;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers statuses, in bounded memory for each stream, into one self-contained page. */
public final class Report implements ResultWriter.Listener {
  private static final int MOST_POINTS = 256;
  private static final int MOST_DOTS = 1024;

  /** Each takes up to 1.5 MB of the page. */
  private static final int MOST_CLIPS = 16;

  private final Map<BeamId, Entry> entries = new LinkedHashMap<>();

  private static final class Entry {
    Status last;
    Status.@Nullable View view;

    final List<Long> indices = new ArrayList<>();
    final List<@Nullable Double> sinrs = new ArrayList<>();

    /** Each is an index and an azimuth. */
    final List<List<Number>> directions = new ArrayList<>();

    final Recollection recollection = new Recollection();
    @Nullable Clips clips;
    boolean geographic;
    long seen;
    long stride = 1;

    Entry(Status first) {
      last = first;
    }

    void addDirection(long index, double azimuthDeg, @Nullable Double bearingDeg) {
      geographic |= bearingDeg != null;
      directions.add(
          List.of(index, Math.round(10 * Status.onGround(azimuthDeg, bearingDeg)) / 10.0));
    }
  }

  @Override
  public void status(Status status) {
    if (status.beam() != null) { // what it told before its first beam opened
      entries.remove(new BeamId(status.arrayId(), status.stream(), ""));
    }
    Entry entry = entries.computeIfAbsent(BeamId.of(status), key -> new Entry(status));
    entry.last = entry.recollection.summedUp(status);
    entry.view = status.details().view() != null ? status.details().view() : entry.view;
    if (entry.seen++ % entry.stride == 0) {
      entry.indices.add(status.index());
      entry.sinrs.add(rounded(status.estimates().sinrDb()));
    }
    if (status.details().heard() != null || (entry.seen - 1) % entry.stride == 0) {
      addDirections(entry, status);
    }
    if (entry.indices.size() == MOST_POINTS) { // keep every other point from here on
      for (int i = MOST_POINTS - 1; i > 0; i -= 2) {
        entry.indices.remove(i);
        entry.sinrs.remove(i);
      }
      entry.stride *= 2;
    }
  }

  /**
   * Sound tells when each source was heard. Earlier releases told of no narrowband source but the
   * wanted.
   */
  private static void addDirections(Entry entry, Status status) {
    entry.geographic |= status.estimates().bearingDeg() != null;
    if (status.details().heard() != null) {
      for (Status.Heard heard : status.details().heard()) {
        entry.addDirection(heard.index(), heard.azimuthDeg(), heard.bearingDeg());
      }
    } else if (status.details().sources() != null) {
      for (Status.Source source : status.details().sources()) {
        entry.addDirection(status.index(), source.azimuthDeg(), source.bearingDeg());
      }
    } else if (status.estimates().azimuthDeg() != null) {
      entry.directions.add(
          List.of(status.index(), Math.round(10 * status.estimates().azimuthDeg()) / 10.0));
    }
    if (entry.directions.size() > (status.details().heard() == null ? MOST_DOTS / 2 : MOST_DOTS)) {
      thin(entry.directions, status.index());
    }
  }

  /** Keeps one dot in each cell of a grid, made coarser until half are left, so rare ones stay. */
  private static void thin(List<List<Number>> dots, long end) {
    int half = dots.size() / 2;
    for (double cells = 256; dots.size() > half; cells /= 2) {
      double across = cells;
      Set<List<Long>> taken = new HashSet<>();
      dots.removeIf(
          dot ->
              !taken.add(
                  List.of(
                      (long) (across * dot.get(0).doubleValue() / (end + 1)),
                      (long) Math.floor(across * (dot.get(1).doubleValue() + 180) / 360))));
    }
  }

  /** Adds clips of the first streams of sound; those of recordings with their first sensor. */
  public void addClips(Map<BeamId, Path> beams, List<Recording> inputs) throws IOException {
    for (var beam : beams.entrySet().stream().limit(MOST_CLIPS).toList()) {
      String arrayId = beam.getKey().arrayId();
      Entry entry = entries.get(beam.getKey());
      Capture sound = Capture.ofBeam(beam.getValue());
      Recording input =
          inputs.stream()
              .filter(one -> one.arrayId().equals(arrayId))
              .filter(one -> one.capture().length() == sound.length()) // else the beam has gaps
              .findFirst()
              .orElse(null);
      if (entry != null && sound.length() > 0 && sound.metadata().sampleRateHz() > 0) {
        entry.clips = Clips.of(sound, input);
      }
    }
  }

  private static @Nullable Double rounded(@Nullable Double value) {
    return value == null ? null : Math.round(10 * value) / 10.0;
  }

  /** Each beam's latest status, for each stream. */
  public List<Status> latest() {
    return entries.values().stream().map(entry -> entry.last).toList();
  }

  /** Replaces the file in one step. A live page reloads itself. */
  public void write(Path file, long rejects, List<Reject> firstRejects, boolean live)
      throws IOException {
    ObjectNode data =
        Json.MAPPER
            .createObjectNode()
            .put("live", live)
            .put("rejects", rejects)
            .put("written", Instant.now().toString());
    data.putPOJO("first_rejects", firstRejects);
    ArrayNode arrays = data.putArray("arrays");
    for (Entry entry : entries.values()) {
      ObjectNode array = Json.MAPPER.valueToTree(entry.last);
      array.remove(List.of("weights", "heard", "calibration", "detections"));
      arrays.add(
          array
              .putPOJO("view", entry.view)
              .put("geographic", entry.geographic)
              .putPOJO("clips", entry.clips)
              .putPOJO("directions", entry.directions)
              .putPOJO("indices", entry.indices)
              .putPOJO("sinrs", entry.sinrs));
    }
    // With no '<' left in it, no array id can end the script element.
    String json = Json.MAPPER.writeValueAsString(data).replace("<", "\\u003c");
    String page = Page.of(Report.class, "report").replace("/*DATA*/", json);
    Path partial = Path.of(file + ".part");
    Files.write(partial, page.getBytes(UTF_8));
    Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
  }
}
