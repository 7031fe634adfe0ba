package io.locsme.array;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which of the geometry's sensors are used, and which channel of the data feeds each. Internal. */
public final class Wiring {
  private final int listed;
  private final int @Nullable [] channels;
  private final int[] used;

  private Wiring(int listed, int @Nullable [] channels, int[] used) {
    this.listed = listed;
    this.channels = channels;
    this.used = used;
  }

  /** Every sensor, in order. */
  public static Wiring direct(int sensors) {
    return new Wiring(sensors, null, IntStream.range(0, sensors).toArray());
  }

  static Wiring read(Section root, int sensors) {
    return new Wiring(
        sensors,
        root.has("channels") ? readChannels(root, sensors) : null,
        readUsed(root, sensors));
  }

  private static int[] readChannels(Section root, int sensors) {
    double[] listed = root.numbers("channels", 0, Units.NONE);
    if (listed.length != sensors) {
      throw root.wrong(
          "channels",
          "a list of "
              + sensors
              + " numbers, one for each sensor of the geometry (to leave sensors out, use"
              + " 'exclude')");
    }
    if (Arrays.stream(listed).filter(c -> isIndex(c, ArraySpec.MAX_CHANNELS)).distinct().count()
        != sensors) {
      throw root.wrong("channels", "different whole numbers, counted from 0");
    }
    return Arrays.stream(listed).mapToInt(c -> (int) c).toArray();
  }

  private static int[] readUsed(Section root, int sensors) {
    double[] left =
        !root.has("exclude")
            ? new double[0]
            : root.get("exclude").isArray()
                ? root.numbers("exclude", 0, Units.NONE)
                : new double[] {root.number("exclude")};
    if (!Arrays.stream(left).allMatch(m -> isIndex(m, sensors))) {
      throw root.wrong("exclude", "a list of sensors, counted from 0 to " + (sensors - 1));
    }
    int[] used =
        IntStream.range(0, sensors)
            .filter(m -> Arrays.stream(left).noneMatch(k -> k == m))
            .toArray();
    if (used.length < 2) {
      throw root.wrong("exclude", "a list that leaves at least 2 sensors");
    }
    return used;
  }

  private static boolean isIndex(double value, int count) {
    return value == Math.rint(value) && value >= 0 && value < count;
  }

  /** The geometry's sensors, used or not. */
  public int listed() {
    return listed;
  }

  /** The geometry's number for each sensor that is used. */
  public int[] used() {
    return used.clone();
  }

  /**
   * Ends a sentence of advice with how to do without these of the used sensors, if enough are left.
   */
  public String orExclude(List<Integer> faulty) {
    List<Integer> all = excluded(faulty);
    return listed - all.size() < 2 ? "." : ", or put 'exclude: " + all + "' in the array file.";
  }

  /** The geometry's numbers of the sensors that are excluded, and of these of the used ones. */
  List<Integer> excluded(List<Integer> more) {
    return IntStream.range(0, listed)
        .filter(
            m -> Arrays.binarySearch(used, m) < 0 || more.contains(Arrays.binarySearch(used, m)))
        .boxed()
        .toList();
  }

  /** A line for the array file's calibration, from a value for each used sensor. */
  public String line(String key, double[] values) {
    return key
        + ": "
        + Arrays.stream(spread(values)).mapToObj(value -> UserText.rounded(value, 9)).toList();
  }

  /** Whether the array file has {@code channels}. */
  public boolean picksChannels() {
    return channels != null;
  }

  /** Whether data with so many channels suit. They may lack those of the excluded sensors. */
  public boolean accepts(long count) {
    int[] picked = channels;
    return picked == null
        ? count == listed || count == used.length
        : count <= ArraySpec.MAX_CHANNELS && Arrays.stream(used).allMatch(m -> picked[m] < count);
  }

  public void check(int count) {
    if (!accepts(count)) {
      throw new BadInputException(
          "the data have "
              + count
              + " channels, but "
              + (channels != null
                  ? "'channels' lists " + Arrays.toString(channels) + "; they count from 0"
                  : "the geometry has "
                      + listed
                      + " sensors; correct the geometry, or "
                      + (count > listed
                          ? "pick channels with 'channels'"
                          : "name the sensors that the data lack with 'exclude'")));
    }
  }

  /** Refuses twice as many real channels as sensors, and names the flag that reads them. */
  public void refusePairs(int count) {
    if (count == 2 * listed) {
      throw new BadInputException(
          "the data have "
              + count
              + " channels, but the geometry has "
              + listed
              + " sensors; if they are I and Q in turn, add --iq-pairs, and if not, correct the"
              + " geometry or pick channels with 'channels'");
    }
  }

  /** The channel of each sensor that is used, in data with so many. */
  public int[] channels(int count) {
    check(count);
    int[] picked = channels;
    return picked != null
        ? Arrays.stream(used).map(m -> picked[m]).toArray()
        : count == listed ? used() : IntStream.range(0, count).toArray();
  }

  /** The used sensors out of snapshots of {@code count} channels of {@code width} numbers. */
  public float[] select(float[] samples, int count, int width) {
    if (channels == null && count == used.length) {
      return samples;
    }
    return select(samples, count, width, channels(count));
  }

  /** These channels out of such snapshots. */
  public static float[] select(float[] samples, int count, int width, int[] picked) {
    float[] selected = new float[samples.length / count * picked.length];
    for (int from = 0, to = 0; from < samples.length; from += count * width) {
      for (int channel : picked) {
        System.arraycopy(samples, from + channel * width, selected, to, width);
        to += width;
      }
    }
    return selected;
  }

  /** From a value for each used sensor, one for each of the geometry's; 0 for the excluded. */
  public double[] spread(double[] values) {
    int width = values.length / used.length;
    double[] all = new double[width * listed];
    for (int k = 0; k < used.length; k++) {
      System.arraycopy(values, width * k, all, width * used[k], width);
    }
    return all;
  }
}
