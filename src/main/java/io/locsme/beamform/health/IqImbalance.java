package io.locsme.beamform.health;

import static io.locsme.beamform.health.HealthParameters.HEALTH;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.beamform.Warning;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Finds IQ imbalance, which adds βx* to each channel, and so gives each source a mirror image.
 * Factors β that are fitted to one window must also explain the next, which sampling errors cannot,
 * however the samples are correlated. The imbalance is reported and not corrected, because two
 * carriers at ±f look the same.
 */
public final class IqImbalance implements PeriodicCheck {

  /** Each round takes this many sensors at most, spread over the array. */
  private static final int GROUP = 8;

  /** At this noncircularity, I and Q are one signal, noise included. */
  private static final double ONE_COMPONENT = 1 - 1e-9;

  public record State(
      double[] images, int group, int windows, SecondMoments.State moments, double[] beta) {}

  private final int sensors;

  /**
   * For each group, the evidence of its images. It is 0 if none was found, and infinite if I or Q
   * is missing.
   */
  private final double[] images;

  private int group;
  private int windows;
  private SecondMoments moments;
  private double[] beta = new double[0];

  IqImbalance(int sensors) {
    this.sensors = sensors;
    images = new double[(sensors + GROUP - 1) / GROUP];
    moments = new SecondMoments(members(group));
  }

  private int[] members(int of) {
    return IntStream.range(0, sensors).filter(m -> m % images.length == of).toArray();
  }

  @Override
  public boolean add(double[] x) {
    moments.add(x);
    if (moments.count() < HEALTH.iqWindow()) {
      return false;
    }
    double[] none = new double[2 * members(group).length];
    boolean oneComponent = moments.noncircularity().getMax() > ONE_COMPONENT;
    double[] fitted = oneComponent ? none : moments.fit(HEALTH.harmfulImage() / 4);
    double evidence =
        oneComponent ? Double.POSITIVE_INFINITY : harm(windows == 0 ? fitted : beta, none);
    beta = fitted;
    boolean ended = evidence == 0 || ++windows > HEALTH.confirmations();
    if (ended) {
      images[group] = evidence;
      group = (group + 1) % images.length;
      windows = 0;
    }
    moments = new SecondMoments(members(group));
    return ended;
  }

  /**
   * log(1 + image/rest), summed over the images' directions; 0 unless these factors remove them.
   */
  private double harm(double[] factors, double[] none) {
    double evidence = moments.evidence(factors);
    // Taking out an image that is the share f of its direction takes 2f off the impropriety.
    // Factors that only rearrange real sources do not.
    boolean explains =
        evidence > HEALTH.harmfulImage()
            && 2 * energy(factors) < HEALTH.largestImage() * factors.length
            && moments.noncircularity().getAverage() < HEALTH.mostNoncircular()
            && moments.impropriety(none) - moments.impropriety(factors)
                > -StrictMath.expm1(-evidence);
    return explains ? evidence : 0;
  }

  /** g·exp(jφ) for each sensor, where Q′ = g(Q cos φ + I sin φ). */
  double[] measure(float[] samples) {
    double[] skews = new double[2 * sensors];
    double[] x = new double[2 * sensors];
    for (int of = 0; of < images.length; of++) {
      int[] members = members(of);
      SecondMoments all = new SecondMoments(members);
      for (int at = 0; at < samples.length; at += x.length) {
        for (int m : members) {
          x[2 * m] = samples[at + 2 * m];
          x[2 * m + 1] = samples[at + 2 * m + 1];
        }
        if (Arrays.stream(members).allMatch(m -> Double.isFinite(x[2 * m] + x[2 * m + 1]))) {
          all.add(x);
        }
      }
      double[] factors = all.fit(0);
      for (int k = 0; k < members.length; k++) { // g·exp(−jφ) = (1 − β)/(1 + β)
        Complex one = new Complex(1, 0);
        Complex b = entry(factors, k);
        set(skews, members[k], one.minus(b).times(one.plus(b).inverse()).conjugate());
      }
    }
    return skews;
  }

  /** Whether there is an imbalance that its factors would undo. */
  boolean isCorrectable() {
    return worst() > 0 && Double.isFinite(worst());
  }

  private double worst() {
    double worst = 0;
    for (double image : images) {
      worst = Math.max(worst, image);
    }
    return worst;
  }

  List<Warning> warnings() {
    if (worst() == 0) {
      return List.of();
    }
    return List.of(
        isCorrectable()
            ? Warning.Code.IQ_IMBALANCE.warning(
                "IQ imbalance gives each strong source a mirror image, which passes for a"
                    + " source, and in the sector for yours. Here the images add about %.0f dB"
                    + " to what else comes from their directions. Turn on the receivers' IQ"
                    + " correction, or add the calibration that 'locsme inspect' prints to the"
                    + " array file.",
                10 * worst() / Math.log(10))
            : Warning.Code.IQ_IMBALANCE.warning(
                "A channel's I or Q is missing, or they are the same: an IQ imbalance that gives"
                    + " each source a mirror image at full strength. Check the receivers and the"
                    + " datatype, and that real samples were not stored as complex."));
  }

  State state() {
    return new State(
        images.clone(), group, windows, moments.state(), windows > 0 ? beta : new double[0]);
  }

  void restore(State state) {
    Buffers.fill(images, state.images);
    group = Objects.checkIndex(state.group, images.length);
    windows = state.windows;
    moments = new SecondMoments(members(group));
    moments.restore(state.moments);
    beta = state.beta;
  }
}
