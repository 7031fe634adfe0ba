package io.locsme.beamform.diagnostics;

import io.locsme.array.Direction;
import io.locsme.beamform.Warning;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is known of a beam. Null means unknown. */
public record Findings(
    @Nullable OutputPowers powers, @Nullable Direction direction, List<Warning> warnings) {
  public static final Findings NONE = new Findings(null, null, List.of());

  static final Warning NOTHING_HEARD =
      Warning.Code.NO_SOURCE.warning(
          "Nothing stands above the noise, in the sector or outside it. A source under the noise"
              + " still gets its beam, but no estimate.");

  public static final Findings SILENCE = new Findings(null, null, List.of(NOTHING_HEARD));

  public Findings with(List<Warning> more) {
    return more.isEmpty()
        ? this
        : new Findings(powers, direction, Stream.concat(warnings.stream(), more.stream()).toList());
  }
}
