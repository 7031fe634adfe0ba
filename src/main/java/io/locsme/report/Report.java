package io.locsme.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers statuses, in bounded memory for each stream, into one self-contained page. */
public final class Report {
  private static final int MOST_POINTS = 256;

  private final Map<List<String>, Entry> entries = new LinkedHashMap<>();

  private static final class Entry {
    Status last;
    Status.@Nullable View view;

    final List<Long> indices = new ArrayList<>();
    final List<@Nullable Double> sinrs = new ArrayList<>();
    long seen;
    long stride = 1;

    Entry(Status first) {
      last = first;
    }
  }

  public void add(Status status) {
    Entry entry =
        entries.computeIfAbsent(
            List.of(status.arrayId(), status.stream()), key -> new Entry(status));
    entry.last = status;
    entry.view = status.view() != null ? status.view() : entry.view;
    if (entry.seen++ % entry.stride == 0) {
      entry.indices.add(status.index());
      entry.sinrs.add(rounded(status.sinrDb()));
    }
    if (entry.indices.size() == MOST_POINTS) { // keep every other point from here on
      for (int i = MOST_POINTS - 1; i > 0; i -= 2) {
        entry.indices.remove(i);
        entry.sinrs.remove(i);
      }
      entry.stride *= 2;
    }
  }

  private static @Nullable Double rounded(@Nullable Double value) {
    return value == null ? null : Math.round(10 * value) / 10.0;
  }

  /** Each stream's latest status. */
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
      array.remove("weights");
      arrays.add(
          array
              .putPOJO("view", entry.view)
              .putPOJO("indices", entry.indices)
              .putPOJO("sinrs", entry.sinrs));
    }
    // With no '<' left in it, no array id can end the script element.
    String json = Json.MAPPER.writeValueAsString(data).replace("<", "\\u003c");
    String page =
        resource("report.html")
            .replace("/*SCRIPT*/", resource("report.js"))
            .replace("/*DATA*/", json);
    Path partial = Path.of(file + ".part");
    Files.write(partial, page.getBytes(UTF_8));
    Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
