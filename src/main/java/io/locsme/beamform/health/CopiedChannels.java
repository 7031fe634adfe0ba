package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.entry;

import io.locsme.beamform.Warning;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Finds channels that are another one times a factor. Two receivers always differ by their noise,
 * so a few snapshots that agree to their rounding are proof.
 */
public final class CopiedChannels implements PeriodicCheck {
  /** The snapshots in one round. With fewer, two quiet converters could agree by chance. */
  private static final int KEPT = 10;

  public record State(int seen, int[] suspected, int[] originals, float[] kept) {}

  private final int width;

  /** For each sensor, the one that it copied in the last round, or else itself. */
  private final int[] suspected;

  /** The same, where the last two rounds agree. */
  private final int[] originals;

  private final float[] kept;
  private int seen;
  private int count;

  CopiedChannels(int sensors, boolean complex) {
    width = complex ? 2 : 1;
    suspected = IntStream.range(0, sensors).toArray();
    originals = suspected.clone();
    kept = new float[KEPT * width * sensors];
  }

  /** The snapshots lie ever further apart, so that no tone is in step with them. */
  @Override
  public boolean add(double[] x) {
    if (seen++ < count * (count + 1)) {
      return false;
    }
    for (int i = 0; i < x.length; i++) {
      kept[count * x.length + i] = (float) x[i];
    }
    if (++count < KEPT) {
      return false;
    }
    seen = 0;
    count = 0;
    int[] found = search();
    Arrays.setAll(originals, m -> found[m] == suspected[m] ? found[m] : m);
    System.arraycopy(found, 0, suspected, 0, found.length);
    return true;
  }

  private int[] search() {
    double[][] channels = new double[originals.length][];
    Arrays.setAll(channels, this::centred);
    double[] energies = Arrays.stream(channels).mapToDouble(ComplexVectors::energy).toArray();
    double step = step();
    int[] found = IntStream.range(0, channels.length).toArray();
    boolean turned = false;
    for (int m = 0; m < channels.length; m++) {
      double own = energies[m];
      found[m] = own > 0 ? m : originals[m];
      for (int n = 0; n < m && own > 0 && found[m] == m; n++) {
        // xₘ = g·xₙ + rest
        Complex cross = dot(channels[n], channels[m]);
        double other = energies[n];
        double rest = own - cross.re() * cross.re() / other;
        double rounding = width * KEPT * step * step * (1 + own / other);
        boolean scaled =
            rest
                < Math.max(
                    HEALTH.copyMisfit() * own, Math.min(rounding, HEALTH.roundedMisfit() * own));
        if (found[n] == n
            && (scaled || own - cross.power() / other < HEALTH.exactMisfit() * own)
            && varies(channels[m])) {
          found[m] = n;
          turned |= !scaled;
        } else if (originals[m] == n && rest < rounding) { // too quiet to prove it, or to refute it
          found[m] = n;
        }
      }
    }
    // One radio wave without noise, as a simulation has it, turns every channel into every other.
    boolean oneWave = turned && Arrays.stream(found).allMatch(n -> n == 0);
    return oneWave ? IntStream.range(0, channels.length).toArray() : found;
  }

  /** As {@code re, im} pairs, without the mean. */
  private double[] centred(int sensor) {
    double[] channel = new double[2 * KEPT];
    for (int part = 0; part < width; part++) {
      double mean = 0;
      for (int t = 0; t < KEPT; t++) {
        channel[2 * t + part] = kept[(t * originals.length + sensor) * width + part];
        mean += channel[2 * t + part];
      }
      for (int t = 0; t < KEPT; t++) {
        channel[2 * t + part] -= mean / KEPT;
      }
    }
    return channel;
  }

  /** Silence, a click and the last bit of a quiet converter agree by chance. */
  private static boolean varies(double[] channel) {
    return IntStream.range(0, KEPT).mapToObj(t -> entry(channel, t)).distinct().count() > KEPT / 2;
  }

  /** The largest power of two that divides every value: a converter's step. */
  private double step() {
    double step = Double.MAX_VALUE;
    for (float value : kept) {
      int digits = Float.floatToIntBits(value) | 1 << 23;
      step =
          value == 0
              ? step
              : Math.min(step, Math.ulp(value) * (double) Integer.lowestOneBit(digits));
    }
    return step;
  }

  List<Warning> warnings(UserNumbering numbering) {
    List<Integer> copies = new ArrayList<>();
    List<Integer> sources = new ArrayList<>();
    for (int m = 0; m < originals.length; m++) {
      if (originals[m] != m) {
        copies.add(m);
        sources.add(originals[m]);
      }
    }
    return copies.isEmpty()
        ? List.of()
        : List.of(
            Warning.Code.COPIED_CHANNEL.warning(
                "Sensors %s (from 0) are copies of sensors %s, identical but for a factor, so the"
                    + " direction and the SINR mean little. Check the recorder's routing and the"
                    + " list of files%s",
                numbering.sensors(copies),
                numbering.sensors(sources.stream().distinct().toList()),
                numbering.orExclude(copies)));
  }

  State state() {
    return new State(
        seen,
        suspected.clone(),
        originals.clone(),
        Arrays.copyOf(kept, count * width * originals.length));
  }

  void restore(State state) {
    seen = state.seen;
    Buffers.fill(suspected, state.suspected);
    Buffers.fill(originals, state.originals);
    count = Objects.checkIndex(state.kept.length / (width * originals.length), KEPT);
    System.arraycopy(state.kept, 0, kept, 0, state.kept.length);
  }
}
