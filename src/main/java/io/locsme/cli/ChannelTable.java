package io.locsme.cli;

import static java.util.Objects.requireNonNull;

import io.locsme.array.Wiring;
import io.locsme.report.ChannelSurvey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Prints the channels that {@code inspect} has measured, and what to do about those that are used.
 *
 * @param sizeUnknown whether lags may be the travel times of sound
 */
record ChannelTable(
    List<ChannelSurvey.Channel> channels, Wiring wiring, boolean real, boolean sizeUnknown) {
  void print() {
    int[] used = wiring.channels(channels.size());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("channel", "level dB", "offset", "peak", "lag", "fault"));
    for (ChannelSurvey.Channel channel : channels) {
      int number = rows.size() - 1;
      rows.add(
          List.of(
              Integer.toString(number),
              Terminal.decimal(channel.levelDb()),
              String.format("%.4g", channel.offset()),
              String.format("%.4g", channel.peak()),
              Objects.toString(channel.lag(), "-"),
              Arrays.stream(used).noneMatch(c -> c == number)
                  ? "(not used)"
                  : channel.faults().stream()
                      .filter(fault -> !sizeUnknown || !fault.equals(ChannelSurvey.MISALIGNED))
                      .collect(Collectors.joining(", "))));
    }
    Terminal.table(rows);
    List<ChannelSurvey.Channel> sensors = Arrays.stream(used).mapToObj(channels::get).toList();
    if (sensors.stream().anyMatch(sensor -> sensor.faults().contains(ChannelSurvey.MISALIGNED))) {
      printTiming(sensors);
    }
    List<Integer> broken =
        IntStream.range(0, used.length)
            .filter(
                m ->
                    sensors.get(m).faults().stream().anyMatch(List.of("dead", "clipped")::contains))
            .boxed()
            .toList();
    if (!broken.isEmpty()) {
      System.out.println(
          "Fault: some channels are dead or clipped. Check their cables and gain"
              + wiring.orExclude(broken));
    }
    if (!real && sensors.stream().anyMatch(ChannelSurvey.Channel::offsetStandsOut)) {
      System.out.println(
          "The channels hold a constant: DC offsets, or a carrier at 0 Hz. locsme-sg takes it out"
              + " of the beam, unless it looks like a wave from the sector.");
    }
  }

  private void printTiming(List<ChannelSurvey.Channel> sensors) {
    IntSummaryStatistics lags =
        sensors.stream()
            .map(ChannelSurvey.Channel::lag)
            .filter(Objects::nonNull)
            .mapToInt(lag -> requireNonNull(lag))
            .summaryStatistics();
    int apart = lags.getMax() - lags.getMin();
    System.out.println(
        sizeUnknown
            ? "The channels are up to "
                + apart
                + " samples apart. In a large array that is the wave's travel time; in a small"
                + " one they are out of time alignment. Give the geometry to tell which."
            : "Fault: the channels are out of time alignment, up to "
                + apart
                + " samples apart. No beamformer can use them; "
                + (real ? "check the geometry and the speed, and if they are right, " : "")
                + "synchronise the receivers, or shift each channel by its lag.");
  }
}
