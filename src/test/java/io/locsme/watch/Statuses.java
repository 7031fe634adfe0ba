package io.locsme.watch;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.locsme.beamform.Warning;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** Statuses for a board. */
final class Statuses {
  static final String HOSTILE = "</script><img src=x onerror=\"document.body.remove()\">\\\n{é}&#";

  private Statuses() {}

  static ObjectNode of(String id, Instant madeAt, double sinrDb, String... codes)
      throws IOException {
    ObjectNode status =
        (ObjectNode)
            Json.MAPPER.readTree(Path.of("src/test/resources/frozen/v1/status.json").toFile());
    status
        .put("array_id", id)
        .put("made_at", madeAt.toString())
        .put("end", false)
        .put("sinr_db", sinrDb);
    status.putPOJO(
        "sources", List.of(new Status.Source(1, sinrDb, 0, null, 20, 1, true, null, null, null)));
    return status.putPOJO(
        "warnings", Arrays.stream(codes).map(code -> new Warning(code, HOSTILE)).toList());
  }

  static Status read(ObjectNode status) throws IOException {
    return Json.MAPPER.readValue(Json.bytes(status), Status.class);
  }
}
