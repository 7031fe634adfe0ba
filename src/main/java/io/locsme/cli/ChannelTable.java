package io.locsme.cli;

import io.locsme.array.UserText;
import io.locsme.array.Wiring;
import io.locsme.report.ChannelSurvey;
import io.locsme.report.TimingSurvey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Prints the channels that {@code inspect} has measured, and what to do about those that are used.
 *
 * @param timing that of the sensors that are used
 * @param hasGeometry without it, lags may be the travel times of sound
 */
record ChannelTable(
    List<ChannelSurvey.Channel> channels,
    TimingSurvey timing,
    Wiring wiring,
    boolean real,
    boolean hasGeometry) {
  void print() {
    int[] used = wiring.channels(channels.size());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("channel", "level dB", "offset", "peak", "lag", "fault"));
    for (ChannelSurvey.Channel channel : channels) {
      int number = rows.size() - 1;
      int sensor = Arrays.stream(used).boxed().toList().indexOf(number);
      rows.add(
          List.of(
              Integer.toString(number),
              Terminal.decimal(channel.levelDb()),
              String.format("%.4g", channel.offset()),
              String.format("%.4g", channel.peak()),
              sensor < 0 ? "-" : lagOf(sensor),
              sensor < 0 ? "(not used)" : faultsOf(channel, sensor)));
    }
    Terminal.table(rows);
    List<ChannelSurvey.Channel> sensors = Arrays.stream(used).mapToObj(channels::get).toList();
    if (timing.anyMisaligned()) {
      printTiming();
    }
    List<Integer> broken =
        IntStream.range(0, used.length)
            .filter(m -> !sensors.get(m).faults().isEmpty())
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

  private String lagOf(int sensor) {
    double lag = timing.lags()[sensor];
    return Double.isNaN(lag) ? "-" : UserText.rounded(real ? Math.rint(lag) : lag, 9);
  }

  private String faultsOf(ChannelSurvey.Channel channel, int sensor) {
    List<String> faults = new ArrayList<>(channel.faults());
    if (timing.misaligned()[sensor] && (hasGeometry || !real)) {
      faults.add("out of time alignment");
    }
    if (timing.reversed()[sensor]) {
      faults.add("reversed");
    }
    return String.join(", ", faults);
  }

  private void printTiming() {
    DoubleSummaryStatistics lags =
        Arrays.stream(timing.lags()).filter(lag -> !Double.isNaN(lag)).summaryStatistics();
    long apart = Math.round(lags.getMax() - lags.getMin());
    System.out.println(
        real && !hasGeometry
            ? "The channels are up to "
                + apart
                + " samples apart. In a large array that is the wave's travel time; in a small"
                + " one they are out of time alignment. Give the geometry to tell which."
            : "Fault: the channels are out of time alignment, up to "
                + apart
                + (apart == 1 ? " sample apart. " : " samples apart. ")
                + (real
                    ? "Check the geometry and the speed. If they are right, synchronise"
                    : "Synchronise")
                + " the receivers, or give each one's delay in the array file.");
  }
}
