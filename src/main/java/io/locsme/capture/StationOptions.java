package io.locsme.capture;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a command line says of a network's channels.
 *
 * @param inventory null without a StationXML file
 * @param latencySeconds how long a live source waits for a channel that is late
 */
public record StationOptions(
    @Nullable Inventory inventory, ChannelChoice choice, double latencySeconds) {
  public static final StationOptions NONE =
      new StationOptions(null, new ChannelChoice(List.of()), 0);
}
