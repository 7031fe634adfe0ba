package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.Passband;
import io.locsme.array.Sector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The beams that {@code beams: auto} has opened, as if an array file had named them.
 *
 * @param bands the first lists the sources. With sub-bands it has no beams, and channels follow it.
 */
public record AutoBands(ArraySpec spec, List<BandModel> bands) {
  /** The array file's own band has no beams. The stream's rate and frequency are 0 if unknown. */
  public static AutoBands of(
      ArraySpec file, BandModel own, List<AutoBeam> opened, double rateHz, double frequencyHz) {
    Map<String, Sector> sectors = new LinkedHashMap<>();
    Map<String, Passband> channels = new HashMap<>();
    for (AutoBeam beam : opened) {
      sectors.put(beam.name(), beam.sector());
      Optional.ofNullable(beam.channel()).ifPresent(band -> channels.put(beam.name(), band));
    }
    ArraySpec named = file.aimedAt(sectors, channels);
    if (own.stream() instanceof WidebandModel sound) {
      List<String> names = List.copyOf(sectors.keySet());
      return new AutoBands(
          named,
          List.of(
              new BandModel(names, null, own.rateHz(), own.centreHz(), sound.following(opened))));
    }
    List<BandModel> bands = new ArrayList<>(channels.isEmpty() ? List.of() : List.of(own));
    bands.addAll(new RadioBands(named.without("subbands"), rateHz, frequencyHz).all());
    return new AutoBands(named, bands);
  }
}
