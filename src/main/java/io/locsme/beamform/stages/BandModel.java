package io.locsme.beamform.stages;

import io.locsme.beamform.filterbank.Channel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One band of a stream, and the beams that share it.
 *
 * @param beams their names, in the array file's order; none for a direction finder
 * @param channel null for the whole recording
 * @param rateHz that of the band's own samples, or 0 if unknown
 * @param centreHz the frequency that lies at 0 Hz in them, or 0 if unknown
 */
public record BandModel(
    List<String> beams,
    @Nullable Channel channel,
    double rateHz,
    double centreHz,
    StreamModel stream) {
  /** The same band under another model of its stream. */
  public BandModel with(StreamModel other) {
    return new BandModel(beams, channel, rateHz, centreHz, other);
  }

  /** The stream's snapshots for each sample of these beams. */
  public int decimation() {
    return channel == null ? 1 : channel.decimation();
  }

  /** Whether it is the whole recording with one set of weights, which needs no filter. */
  public boolean isPlain() {
    return channel == null && stream instanceof NarrowbandModel;
  }

  /** The most snapshots by which its beams lag. */
  public int longestLag() {
    return (channel == null ? 0 : channel.reach()) + decimation() * stream.longestLag();
  }

  /**
   * Whether it holds the same transmitters as a band of the same recording did before a small
   * retune, if there was one.
   */
  public boolean isSameBand(BandModel earlier) {
    Channel other = earlier.channel;
    if (channel == null || other == null) {
      return channel == null && other == null;
    }
    return channel.width() == other.width()
        && (channel.offset() == other.offset()
            || (centreHz > 0 && Math.abs(centreHz - earlier.centreHz) < RadioBands.RESOLUTION_HZ));
  }
}
