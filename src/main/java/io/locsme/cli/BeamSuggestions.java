package io.locsme.cli;

import static io.locsme.array.UserText.hertz;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.sources.Source;
import java.util.List;

/**
 * Writes the {@code beams} of an array file for transmitters that {@code inspect} has listed.
 *
 * @param listed each beam is named after its transmitter's place in this list
 * @param tuningHz 0 if unknown
 * @param resolutionHz that of the frequencies and bandwidths
 */
record BeamSuggestions(
    ArraySpec spec, List<Source> listed, double tuningHz, double rateHz, double resolutionHz) {
  /**
   * A channel is this many times as wide as its transmitters. Its filter is flat over nine tenths,
   * and a modulation may swing further later.
   */
  private static final double MARGIN = 1.25;

  /** A transmitter that fills this share of the recording needs no channel. */
  private static final double WHOLE_BAND = 0.75;

  void print(List<Source> chosen) {
    System.out.println(
        "\nA beam for "
            + (chosen.size() < listed.size() ? "the " + chosen.size() + " strongest" : "each")
            + ", in place of the array file's sector or beams:");
    System.out.println("beams:");
    for (Source source : chosen) {
      System.out.println(
          "  tx"
              + (listed.indexOf(source) + 1)
              + ": {"
              + band(source)
              + SourceTable.sector(spec, source.direction())
              + "}");
    }
  }

  /** Transmitters on one channel get the same band, so that their beams share a fit. */
  private String band(Source source) {
    List<Source> together =
        listed.stream().filter(other -> areOnOneChannel(source, other)).toList();
    double low = together.stream().mapToDouble(BeamSuggestions::low).min().orElseThrow();
    double high = together.stream().mapToDouble(BeamSuggestions::high).max().orElseThrow();
    if (high - low > WHOLE_BAND * rateHz) {
      return "";
    }
    double margin = (MARGIN - 1) / 2 * (high - low) + resolutionHz;
    // A margin ends halfway to the next transmitter, which may be far stronger.
    double below =
        listed.stream()
            .mapToDouble(other -> low - high(other))
            .filter(gap -> gap > 0)
            .min()
            .orElse(rateHz);
    double above =
        listed.stream()
            .mapToDouble(other -> low(other) - high)
            .filter(gap -> gap > 0)
            .min()
            .orElse(rateHz);
    return (tuningHz > 0 ? "band_hz: [" : "band_offset_hz: [")
        + edge(low - Math.min(margin, below / 2))
        + ", "
        + edge(high + Math.min(margin, above / 2))
        + "], ";
  }

  private static boolean areOnOneChannel(Source a, Source b) {
    double wider = Math.max(a.bandwidthHz(), b.bandwidthHz());
    return Math.abs(a.frequencyHz() - b.frequencyHz()) < wider / 4
        && Math.min(a.bandwidthHz(), b.bandwidthHz()) > wider / 2;
  }

  private static double low(Source source) {
    return source.frequencyHz() - source.bandwidthHz() / 2;
  }

  private static double high(Source source) {
    return source.frequencyHz() + source.bandwidthHz() / 2;
  }

  /** Rounded, and within the recording. */
  private String edge(double offsetHz) {
    double reach = rateHz / 2 - resolutionHz / 4;
    return hertz(
        TransmitterTable.rounded(
            tuningHz + Math.max(-reach, Math.min(reach, offsetHz)), resolutionHz / 2));
  }
}
