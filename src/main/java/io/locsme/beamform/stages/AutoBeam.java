package io.locsme.beamform.stages;

import io.locsme.array.Direction;
import io.locsme.array.Passband;
import io.locsme.array.Sector;
import io.locsme.beamform.sources.Source;
import org.jspecify.annotations.Nullable;

/**
 * A beam that was opened for a source.
 *
 * @param source as it was last heard. Its frequency counts from that of the band that lists it.
 * @param heard the stream's position at which it was last known to be heard
 * @param centre that of its sector
 * @param reach the degrees from that centre to each edge
 * @param lowHz and {@code highHz} are the edges of its channel, from the tuning. Both are 0 if it
 *     has none of its own.
 */
public record AutoBeam(
    Source source, long heard, Direction centre, double reach, double lowHz, double highHz) {
  public String name() {
    return Long.toString(source.id());
  }

  public Sector sector() {
    double azimuth = centre.normalized().azimuth();
    double elevation = centre.normalized().elevation();
    Sector level = Sector.azimuth(azimuth - reach, azimuth + reach);
    return elevation == 0
        ? level
        : level.withElevation(Math.max(-90, elevation - reach), Math.min(90, elevation + reach));
  }

  public @Nullable Passband channel() {
    return highHz > lowHz ? Passband.ofOffsets(lowHz, highHz) : null;
  }

  AutoBeam heardAs(Source latest, long position) {
    return new AutoBeam(latest, position, centre, reach, lowHz, highHz);
  }
}
