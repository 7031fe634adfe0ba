package io.locsme.beamform.health;

import io.locsme.beamform.Warning;
import io.locsme.beamform.condition.SensorGaps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Names the sensors that lack samples, or have lacked some. */
public final class GapWarnings {
  private GapWarnings() {}

  public static List<Warning> of(List<SensorGaps.Lack> lacks, UserNumbering numbering) {
    List<Integer> dead =
        ChannelLevels.select(lacks.size(), m -> lacks.get(m).absent() && lacks.get(m).zeros());
    List<Integer> gapped =
        ChannelLevels.select(lacks.size(), m -> lacks.get(m).total() > 0 && !dead.contains(m));
    List<Warning> warnings = new ArrayList<>();
    if (!dead.isEmpty()) {
      warnings.add(
          Warning.Code.DEAD_CHANNEL.warning(
              "Sensors %s (from 0) give only zeros, and are left out until they return. Check their"
                  + " cables%s",
              numbering.sensors(dead), numbering.orExclude(dead)));
    }
    if (!gapped.isEmpty()) {
      int last = Collections.max(gapped, Comparator.comparingLong(m -> lacks.get(m).to()));
      warnings.add(
          Warning.Code.SENSOR_GAP.warning(
              "Sensors %s (from 0) have lacked %s samples, most recently sensor %d from snapshot %d"
                  + " to %d. The others went on without them. Check their links and loggers.",
              numbering.sensors(gapped),
              gapped.stream().map(m -> lacks.get(m).total()).toList(),
              numbering.sensors(List.of(last)).get(0),
              numbering.snapshot(lacks.get(last).from()),
              numbering.snapshot(lacks.get(last).to() - 1)));
    }
    return warnings;
  }
}
