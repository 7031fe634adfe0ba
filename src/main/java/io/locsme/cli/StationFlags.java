package io.locsme.cli;

import io.locsme.array.BadInputException;
import io.locsme.capture.ChannelChoice;
import io.locsme.capture.Inventory;
import io.locsme.capture.StationOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which channels of a network of stations are the array. */
final class StationFlags {
  @Option(
      names = "--stations",
      paramLabel = "FILE",
      description =
          "StationXML: the places, gains and polarities of miniSEED or SeedLink channels.")
  @Nullable Path stations;

  @Option(
      names = "--select",
      paramLabel = "PATTERN",
      split = ",",
      description =
          "Which channels of miniSEED, SAC or SeedLink, as in 'IM.I53H?..BDF'. Default: the largest"
              + " group of one kind.")
  List<String> select = new ArrayList<>();

  @Option(
      names = "--max-latency",
      paramLabel = "SECONDS",
      description = "How long SeedLink's channels wait for one that is late. Default: 300.")
  double latency = 300;

  private @Nullable StationOptions options;

  StationOptions options() {
    if (!(latency >= 0 && latency <= 86_400)) {
      throw new BadInputException("--max-latency must be from 0 to 86400 seconds");
    }
    if (options == null) {
      options =
          new StationOptions(
              stations == null ? null : new Inventory(stations),
              new ChannelChoice(select),
              latency);
    }
    return options;
  }

  /** Refuses a flag that this input would ignore. */
  void check(boolean takesStations, boolean takesSelect) {
    if (stations != null && !takesStations) {
      throw new BadInputException(
          "--stations is for miniSEED and SeedLink; leave it out, and give any geometry in the"
              + " array file");
    }
    if (!select.isEmpty() && !takesSelect) {
      throw new BadInputException(
          "--select is for miniSEED, SAC and SeedLink; leave it out, and pick with 'channels' in"
              + " the array file");
    }
  }
}
