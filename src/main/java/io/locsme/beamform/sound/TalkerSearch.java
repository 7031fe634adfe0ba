package io.locsme.beamform.sound;

import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.beamform.track.Covariance;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds where in the sector a wideband source is, by the response of many bins together. */
public final class TalkerSearch {
  private static final int BINS = 32;
  private static final int AZIMUTHS = 33;
  private static final int ELEVATIONS = 5;

  private TalkerSearch() {}

  /**
   * Null unless the response peaks inside the sector: a rise toward its edge comes from outside.
   */
  public static @Nullable Direction find(List<Bin> bins) {
    Sector sector = bins.get(0).manifold().sector();
    double width = sector.end().azimuth() - sector.start().azimuth();
    double height = sector.end().elevation() - sector.start().elevation();
    int rows = height > 0 ? ELEVATIONS : 1;
    Direction best = null;
    double highest = 0;
    for (int row = 0; row < rows; row++) {
      double elevation = sector.start().elevation() + height * (row + 0.5) / rows;
      IntFunction<Direction> at =
          i ->
              new Direction(sector.start().azimuth() + width * (i - 1) / (AZIMUTHS - 3), elevation);
      double[] response =
          IntStream.range(0, AZIMUTHS).mapToDouble(i -> response(bins, at.apply(i))).toArray();
      for (int i = 1; i < AZIMUTHS - 1; i++) {
        if (response[i] > highest
            && response[i] > response[i - 1]
            && response[i] >= response[i + 1]) {
          highest = response[i];
          best = at.apply(i);
        }
      }
    }
    // White noise responds with 1 from everywhere, and a lone source with the number of sensors.
    return highest > 1 + 0.05 * bins.get(0).manifold().sensors() ? best : null;
  }

  /** The mean of dᴴRd/tr(R), so that each bin has the same say. */
  private static double response(List<Bin> bins, Direction direction) {
    double sum = 0;
    for (int i = 0; i < BINS; i++) {
      Bin bin = bins.get(i * bins.size() / BINS);
      Covariance covariance = bin.covariance();
      if (covariance != null) {
        sum +=
            covariance.sensors()
                * covariance.power(unit(bin.manifold().steering(direction)))
                / covariance.trace();
      }
    }
    return sum / BINS;
  }
}
