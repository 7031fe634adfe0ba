package io.locsme.cli;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.ArraySpec;
import io.locsme.capture.Capture;
import io.locsme.capture.NumpyWriter;
import io.locsme.capture.ReadOptions;
import io.locsme.client.Recording;
import io.locsme.simulate.CrowdedBand;
import io.locsme.simulate.Scene;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.List;

/**
 * The demo's receiver on a crowded band: thirteen stations, five antennas, and beams on two
 * channels.
 */
final class CrowdedSite {
  private static final String ID = "crowded-band";
  private static final int SNAPSHOTS = 1 << 18;

  /** Each beam's station. The first two share a channel. */
  private static final List<Integer> STATIONS = List.of(0, 12, 1);

  private final List<CrowdedBand.Station> stations = CrowdedBand.thirteenStations();
  private final ArraySpec spec =
      ArraySpec.parse(
          """
          geometry: {circle: {sensors: 5, radius: 0.26}, unit: meters}
          frequency_hz: 434 MHz
          sample_rate_hz: 2.4 MHz
          status_every: 16384
          beams:
            weak: {band_hz: [433.1625 MHz, 433.1875 MHz], azimuth: [22, 38]}
            strong: {band_hz: [433.1625 MHz, 433.1875 MHz], azimuth: [-78, -62]}
            next: {band_hz: [433.3125 MHz, 433.3375 MHz], azimuth: [-21, -5]}
          """);
  private final CrowdedBand band = new CrowdedBand(spec, stations, SNAPSHOTS, 1);

  Recording record(Path folder) throws IOException {
    Path file = folder.resolve(ID + ".npy");
    FloatBuffer samples = FloatBuffer.wrap(band.snapshots());
    NumpyWriter.write(
        file,
        SNAPSHOTS,
        spec.sensors(),
        count -> {
          float[] next = new float[2 * spec.sensors() * count];
          samples.get(next);
          return next;
        });
    return new Recording(
        ID, Capture.open(file, ReadOptions.of(Cleanup.SCRATCH, spec)), stretch -> spec);
  }

  /** For each beam, the truth of its channel. */
  List<Scene> scenes() {
    return STATIONS.stream().map(stations::get).map(this::scene).toList();
  }

  private Scene scene(CrowdedBand.Station wanted) {
    return new Scene(
        spec.sensors(),
        List.of(inChannel(wanted)),
        stations.stream()
            .filter(other -> other.offsetHz() == wanted.offsetHz() && !other.equals(wanted))
            .map(this::inChannel)
            .toList(),
        0);
  }

  /** A channel of 25 kHz holds more noise than the station's own width does. */
  private double[] inChannel(CrowdedBand.Station station) {
    return scaled(band.vector(station, station.offsetHz()), Math.sqrt(station.widthHz() / 25e3));
  }
}
