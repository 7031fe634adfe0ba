package io.locsme.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.Warning;
import io.locsme.wire.Json;
import io.locsme.wire.Status;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecollectionTest {
  private final Recollection recollection = new Recollection();

  private Status next(long index, Double sinrDb, String... codes) {
    Map<String, Object> fields =
        new HashMap<>(Map.of("array_id", "a", "stream", "s", "index", index, "algorithm", "smi"));
    fields.put("sinr_db", sinrDb);
    fields.put("azimuth_deg", sinrDb == null ? null : 12.0);
    fields.put("warnings", Arrays.stream(codes).map(code -> new Warning(code, "Now.")).toList());
    Status status = Json.MAPPER.convertValue(fields, Status.class);
    recollection.add(status);
    return recollection.summedUp(status);
  }

  @Test
  void theSinrBeforeAPauseIsRecalled() {
    assertThat(next(100, null, "no_source").warnings())
        .map(Warning::message)
        .containsExactly("Now.");
    next(200, 9.0);
    next(300, 7.0);
    assertThat(next(400, null, "no_source").warnings())
        .map(Warning::message)
        .containsExactly("Now. The beam last had an SINR at snapshot 300: 7.0 dB.");
  }

  @Test
  void soIsAFaultThatLasted() {
    next(100, 9.0, "clipped_channel", "dead_channel", "poor_fit");
    assertThat(next(200, 9.0, "clipped_channel", "poor_fit").warnings()).hasSize(2);
    assertThat(next(300, 9.0).warnings())
        .containsExactly(new Warning("clipped_channel", "Earlier, last at snapshot 200: Now."));
  }
}
