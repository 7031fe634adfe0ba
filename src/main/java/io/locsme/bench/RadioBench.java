package io.locsme.bench;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.simulate.CrowdedBand;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * The rates on one core for five antennas and a crowded band: in channels, in sub-bands, and of the
 * filter bank alone.
 */
public final class RadioBench {
  /** That of a KrakenSDR. */
  public static final int SAMPLE_RATE = 2_400_000;

  private static final int SUBBANDS = 64;
  private static final int PASS = 1 << 20;
  private static final int BLOCK = 4096;
  private static final String ARRAY =
      "geometry: {circle: {sensors: 5, radius: 0.26}, unit: meters}, frequency_hz: 434e6,"
          + " sample_rate_hz: "
          + SAMPLE_RATE;

  private final List<CrowdedBand.Station> stations = CrowdedBand.thirteenStations();
  private final ArraySpec array = ArraySpec.parse("{" + ARRAY + "}");
  private final float[] crowded = new CrowdedBand(array, stations, PASS, 1).snapshots();

  /** Snapshots a second, with a beam on each of so many channels of 25 kHz. */
  public double channels(int count) {
    String beams =
        stations.stream()
            .limit(count)
            .map(
                one ->
                    String.format(
                        Locale.ROOT,
                        "f%.0f: {azimuth: [%.0f, %.0f], band_offset_hz: [%.0f, %.0f]}",
                        one.offsetHz(),
                        one.azimuth() - 8,
                        one.azimuth() + 8,
                        one.offsetHz() - 12.5e3,
                        one.offsetHz() + 12.5e3))
            .collect(Collectors.joining(", "));
    return rate("beams: {" + beams + "}", crowded);
  }

  /**
   * The same in 64 sub-bands, for a signal that fills the band, under two jammers that do too and
   * the thirteen stations.
   */
  public double subbands() {
    List<CrowdedBand.Station> all = new ArrayList<>(stations);
    all.add(new CrowdedBand.Station(0, 1.8e6, 100, 10));
    all.add(new CrowdedBand.Station(0, 2e6, -20, 30));
    all.add(new CrowdedBand.Station(0, 2e6, -140, 30));
    return rate(
        "sector: {azimuth: [92, 108]}, subbands: " + SUBBANDS,
        new CrowdedBand(array, all, PASS, 1).snapshots());
  }

  /** It includes the surveys, and each beam's estimate at the usual interval. */
  private static double rate(String keys, float[] samples) {
    ArrayModel model =
        new ArrayModel(ArraySpec.parse("{" + ARRAY + ", " + keys + "}"), false, 0, 0);
    StreamProcessor processor = new StreamProcessor(model);
    return Rounds.rate(
        () -> {
          for (int end = BLOCK; end <= PASS; end += BLOCK) {
            processor.process(samples, end - BLOCK, BLOCK);
            for (int b = 0; b < model.beams().size() && end % model.statusEvery() == 0; b++) {
              processor.estimate(b, end);
            }
          }
        },
        PASS);
  }

  /** Snapshots a second that the filter bank splits into 64 sub-bands. */
  public double analysis() {
    SubbandBank bank = new SubbandBank(SUBBANDS, array.sensors(), 0);
    return Rounds.rate(
        () -> {
          for (Snapshots rest = new Snapshots(crowded, 0, PASS); rest.count() > 0; bank.analyse()) {
            rest = rest.after(bank.add(rest));
          }
        },
        PASS);
  }
}
