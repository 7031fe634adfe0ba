package io.locsme.beamform.stages;

import static io.locsme.array.UserText.hertz;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Passband;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.sources.SubbandSectors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Divides a stream of complex samples into the bands that its array file asks for, and refuses
 * those that it cannot give.
 */
public final class RadioBands {
  /**
   * The edges of a band are rounded to this, so that the same band is the same however it is
   * written.
   */
  static final double RESOLUTION_HZ = 1.0 / 1024;

  /** From the tuning. */
  private record Edges(double lowHz, double highHz) {}

  private final ArraySpec spec;
  private final double rateHz;
  private final double referenceHz;
  private final double tuningHz;

  /** The stream's own rate and frequency are 0 if unknown. */
  public RadioBands(ArraySpec spec, double streamRateHz, double streamFrequencyHz) {
    this.spec = spec;
    rateHz = spec.sampleRateHzOr(streamRateHz);
    referenceHz = spec.frequencyHzOr(streamFrequencyHz);
    // The file may name the source's carrier, anywhere in the band that was recorded.
    boolean namesCarrier =
        streamFrequencyHz > 0
            && Math.abs(referenceHz - streamFrequencyHz)
                <= Plausibility.leewayHz(rateHz, streamFrequencyHz);
    tuningHz = namesCarrier ? streamFrequencyHz : referenceHz;
  }

  /** The frequency at the centre of the recording, or 0 if unknown. */
  public double tuningHz() {
    return tuningHz;
  }

  /** In the order of their first beams. */
  public List<BandModel> all() {
    Map<Optional<Edges>, List<String>> groups = new LinkedHashMap<>();
    for (String beam : spec.beams().keySet()) {
      groups
          .computeIfAbsent(
              Optional.ofNullable(spec.band(beam)).map(this::edges), key -> new ArrayList<>())
          .add(beam);
    }
    if (groups.isEmpty()) {
      groups.put(Optional.ofNullable(spec.band("")).map(this::edges), List.of());
    }
    List<BandModel> bands = new ArrayList<>();
    groups.forEach(
        (edges, beams) ->
            bands.add(edges.map(known -> channel(known, beams)).orElseGet(() -> whole(beams))));
    return bands;
  }

  /**
   * The sub-bands in which to survey this many snapshots of the whole recording, whose rate must be
   * known.
   */
  public SubbandSectors forSurvey(int snapshots) {
    return SubbandModel.forSurvey(
            spec, new Receiver(rateHz, tuningHz, referenceHz, null), snapshots)
        .sectors();
  }

  private BandModel whole(List<String> beams) {
    ArraySpec own = spec.withBeams(beams);
    if (spec.subbands() == 0) {
      return new BandModel(
          beams,
          null,
          rateHz,
          referenceHz,
          NarrowbandModel.of(own, new Receiver(rateHz, referenceHz, referenceHz, null)));
    }
    requireRate("subbands");
    return new BandModel(
        beams,
        null,
        rateHz,
        tuningHz,
        SubbandModel.of(own, new Receiver(rateHz, tuningHz, referenceHz, null)));
  }

  private BandModel channel(Edges edges, List<String> beams) {
    double offsetHz = (edges.lowHz + edges.highHz) / 2;
    Channel channel = new Channel(offsetHz / rateHz, (edges.highHz - edges.lowHz) / rateHz);
    Receiver receiver =
        new Receiver(
            rateHz / channel.decimation(),
            tuningHz > 0 ? tuningHz + offsetHz : 0,
            referenceHz,
            channel);
    ArraySpec own = spec.withBeams(beams);
    boolean splits = spec.subbands() > 0 || (spec.subbands() == ArraySpec.AUTO && beams.isEmpty());
    return new BandModel(
        beams,
        channel,
        receiver.rateHz(),
        receiver.centreHz(),
        splits ? SubbandModel.of(own, receiver) : NarrowbandModel.of(own, receiver));
  }

  private void requireRate(String key) {
    if (!(rateHz > 0)) {
      throw new BadInputException(
          key
              + " needs the sample rate, and the samples state none; add sample_rate_hz to the"
              + " array file");
    }
  }

  private Edges edges(Passband band) {
    String stated = band.key() + " is " + range(band.lowHz(), band.highHz());
    requireRate(stated + ", which");
    if (!band.fromTuning() && !(tuningHz > 0)) {
      throw new BadInputException(
          stated
              + ", but the recording holds "
              + range(-rateHz / 2, rateHz / 2)
              + " about a tuning that is not known; add frequency_hz to the array file, or use"
              + " band_offset_hz");
    }
    double centre = band.fromTuning() ? 0 : tuningHz;
    Edges edges = new Edges(rounded(band.lowHz() - centre), rounded(band.highHz() - centre));
    String recorded = "the recording holds " + range(centre - rateHz / 2, centre + rateHz / 2);
    if (Math.max(-edges.lowHz, edges.highHz) > rateHz / 2 + RESOLUTION_HZ) {
      throw new BadInputException(
          stated
              + ", but "
              + recorded
              + (band.fromTuning() ? " about its tuning" : "")
              + "; "
              + remedy(band));
    }
    double narrowest = Math.max(RESOLUTION_HZ, rateHz / Channel.MOST_RATE_OVER_WIDTH);
    if (edges.highHz - edges.lowHz < Math.max(RESOLUTION_HZ, narrowest - RESOLUTION_HZ)) {
      throw new BadInputException(
          stated
              + ", which is "
              + hertz(band.highHz() - band.lowHz())
              + " wide. Since "
              + recorded
              + ", a channel must be at least "
              + hertz(narrowest)
              + " wide; widen it, or record at a lower rate");
    }
    return edges;
  }

  /** For a band that lies outside the recording. */
  private String remedy(Passband band) {
    if (!band.fromTuning() && Math.abs(1e6 * band.lowHz() - tuningHz) <= rateHz / 2) {
      return "if MHz are meant, write that after each number";
    }
    return !band.fromTuning() && band.highHz() <= rateHz / 2
        ? "use band_offset_hz to count from the tuning"
        : "move the band into it, or retune the receiver";
  }

  private static double rounded(double hertz) {
    return Math.rint(hertz / RESOLUTION_HZ) * RESOLUTION_HZ + 0;
  }

  private static String range(double lowHz, double highHz) {
    return hertz(lowHz) + " to " + hertz(highHz);
  }
}
