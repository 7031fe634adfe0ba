package io.locsme.beamform.detection;

import io.locsme.beamform.covariance.SlidingCovariances;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.filterbank.SubbandBlock;
import io.locsme.beamform.sources.SubbandSource;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.Transmitter;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Each sub-band's power in the last two periods, in short slots. A survey tells only that a
 * transmitter was on at some time in those, and the slots tell when.
 */
public final class SubbandPowers {
  private static final int SLOTS_IN_PERIOD = 16;

  /** A transmitter was on in the present period if it had this share of its mean power. */
  private static final double LEAST_SHARE = 0.15;

  /** The energies are a ring of slots, each with the snapshots summed and its end. */
  public record State(float[] energies, int[] counts, double[] ends, long blocks, double unit) {}

  private final int subbands;
  private final int sensors;
  private final int blocksInSlot;
  private final float[] energies;
  private final int[] counts = new int[2 * SLOTS_IN_PERIOD];
  private final double[] ends = new double[counts.length];
  private long blocks;

  /** The energies are in this unit, so that floats can hold them. It is 0 until there are any. */
  private double unit;

  /** The period is in blocks. */
  public SubbandPowers(int subbands, int sensors, int period) {
    this.subbands = subbands;
    this.sensors = sensors;
    blocksInSlot = Math.max(1, period / SLOTS_IN_PERIOD);
    energies = new float[counts.length * subbands];
  }

  /** Takes a block that ends at this position. Every fourth snapshot of it is independent. */
  public void add(SubbandBlock block, long position) {
    int slot = (int) (blocks / blocksInSlot % counts.length);
    if (blocks++ % blocksInSlot == 0) {
      Arrays.fill(energies, slot * subbands, (slot + 1) * subbands, 0);
      counts[slot] = 0;
    }
    for (int j = block.firstWhole(); j < block.endWhole(); j += SubbandBank.OVERLAP) {
      for (int k = 0; k < subbands; k++) {
        double energy = 0;
        for (int i = 2 * sensors * (block.first(k) + j), end = i + 2 * sensors; i < end; i++) {
          energy += (double) block.samples()[i] * block.samples()[i];
        }
        unit = unit > 0 ? unit : energy;
        energies[slot * subbands + k] += energy > 0 ? (float) (energy / unit) : 0;
      }
      counts[slot]++;
    }
    ends[slot] = (double) position;
  }

  /** In snapshots. */
  public long slotLength() {
    return (long) blocksInSlot * SubbandBank.blockLength(subbands);
  }

  /** The position at which the last block ended. */
  public long end() {
    return (long) Arrays.stream(ends).max().orElseThrow();
  }

  /**
   * When a transmitter was on after {@code since}. Null if it was not. The slots cannot tell it
   * from others on its channel, so its own filter must also have heard it in the present period.
   */
  public @Nullable Span spanOf(
      Transmitter transmitter, SubbandSurvey survey, SlidingCovariances covariances, long since) {
    SubbandSource best =
        Collections.max(transmitter.parts(), Comparator.comparingDouble(SubbandSource::power));
    List<SubbandSource> all = survey.sources(best.subband());
    double[] filter =
        Bases.dual(all.stream().map(SubbandSource::signature).toArray(double[][]::new))[
            all.indexOf(best)];
    double share =
        covariances.presentPower(best.subband(), filter)
            - best.noise() * ComplexVectors.energy(filter);
    return all.size() == 1 || share > LEAST_SHARE
        ? bySlots(transmitter.parts(), transmitter.source().snr(), since)
        : null;
  }

  /** From the first to the last slot in which these sub-bands were clearly over their noise. */
  private @Nullable Span bySlots(List<SubbandSource> parts, double snr, long since) {
    double noise = 0;
    double signal = 0;
    for (SubbandSource part : parts) {
      noise += part.noise();
      signal += part.power();
    }
    double threshold = noise + Math.min(signal / 2, Math.sqrt(signal * noise));
    long newest = (blocks - 1) / blocksInSlot;
    long from = -1;
    long to = -1;
    double sum = 0;
    double snapshots = 0;

    for (long number = Math.max(0, newest - counts.length + 1); number <= newest; number++) {
      int slot = (int) (number % counts.length);
      double energy =
          unit
              / sensors
              * parts.stream()
                  .mapToDouble(part -> energies[slot * subbands + part.subband()])
                  .sum();
      if (ends[slot] > since && energy > threshold * counts[slot]) {
        from = from < 0 ? Math.max(since, (long) ends[slot] - slotLength()) : from;
        to = (long) ends[slot];
        sum += energy;
        snapshots += counts[slot];
      }
    }
    // The power that the slots have beyond the transmitter's mean may be another's on its channel.
    double gain =
        Math.min(
            Math.max(1, (sum / snapshots - noise) / signal),
            Arrays.stream(counts).sum() / snapshots);
    return from < 0 ? null : new Span(from, to, gain * snr, snapshots * parts.size());
  }

  public State state() {
    return new State(energies.clone(), counts.clone(), ends.clone(), blocks, unit);
  }

  public void restore(State state) {
    Buffers.fill(energies, state.energies);
    Buffers.fill(counts, state.counts);
    Buffers.fill(ends, state.ends);
    blocks = state.blocks;
    unit = state.unit;
  }
}
