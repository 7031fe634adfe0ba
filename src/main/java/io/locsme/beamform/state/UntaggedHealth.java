package io.locsme.beamform.state;

import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.CopiedChannels;
import io.locsme.beamform.health.GainSteps;
import io.locsme.beamform.health.IqImbalance;
import io.locsme.beamform.health.ReceiverChecks;
import io.locsme.beamform.health.SecondMoments;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the health checks of versions 1 to 5. */
final class UntaggedHealth {
  private UntaggedHealth() {}

  static ChannelLevels.State levels(UntaggedInput in, int sensors) throws IOException {
    double[][] sums = in.columns(5, sensors);
    return new ChannelLevels.State(sums[0], sums[1], sums[2], sums[3], sums[4], in.count(), 0);
  }

  static ReceiverChecks.State checks(UntaggedInput in, int sensors, boolean complex)
      throws IOException {
    return new ReceiverChecks.State(
        in.count(),
        in.count(),
        in.numbers(complex ? 0 : sensors),
        copies(in, sensors, complex ? 2 * sensors : sensors),
        complex ? imbalance(in, sensors) : null,
        complex ? List.of(gains(in, sensors)) : List.of(gains(in, sensors), gains(in, sensors)));
  }

  private static CopiedChannels.State copies(UntaggedInput in, int sensors, int length)
      throws IOException {
    int seen = in.count();
    int kept = Math.max(0, Math.min(10, in.count()));
    return new CopiedChannels.State(
        seen,
        in.packed(sensors, 8),
        in.packed(sensors, 8),
        Arrays.copyOf(in.floats(kept > 0 ? 10 * length : 0), kept * length));
  }

  private static IqImbalance.State imbalance(UntaggedInput in, int sensors) throws IOException {
    double[] images = in.numbers((sensors + 7) / 8);
    int group = in.count();
    int windows = in.count();
    int parts =
        2 * (int) IntStream.range(0, sensors).filter(m -> m % images.length == group).count();
    int count = in.count();
    SecondMoments.State moments =
        new SecondMoments.State(
            count,
            in.numbers(count > 0 ? parts : 0),
            in.numbers(count > 0 ? parts * (parts + 1) / 2 : 0));
    return new IqImbalance.State(
        images, group, windows, moments, in.numbers(windows > 0 ? parts : 0));
  }

  private static GainSteps.State gains(UntaggedInput in, int sensors) throws IOException {
    double[] sums = in.numbers(3 * sensors);
    IntStream.Builder history = IntStream.builder();
    for (int window = 0; window < 8; window++) {
      Arrays.stream(in.packed(3 * sensors, 16)).forEach(word -> history.add((short) word));
    }
    int[] stepped = in.packed(sensors, 1);
    int count = in.count();
    int held = Math.max(0, in.count());
    return new GainSteps.State(
        sums,
        count,
        history.build().limit(3L * sensors * held).toArray(),
        in.number(),
        stepped,
        in.count(),
        in.count(),
        in.whole(),
        in.whole(),
        in.number());
  }
}
