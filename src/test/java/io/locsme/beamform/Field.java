package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.array.Manifold;
import io.locsme.simulate.Transmissions;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A scene that changes with each snapshot, in noise of power 1. It keeps the waveform that was
 * sent, so that the beam itself is scored, as a demodulator would meet it.
 */
public final class Field {
  public static final int LENGTH = 30_000;

  private static final int SETTLING = 2000;

  private final Manifold manifold;
  private final SplittableRandom random;
  private final double[][] snapshots;
  private double[] sent = new double[2 * LENGTH];

  public Field(Manifold manifold, long seed) {
    this.manifold = manifold;
    random = new SplittableRandom(seed);
    snapshots = new double[LENGTH][];
    Arrays.setAll(snapshots, t -> gaussian(manifold.sensors()));
  }

  public double[] gaussian(int count) {
    return IntStream.range(0, 2 * count)
        .mapToDouble(i -> Math.sqrt(0.5) * random.nextGaussian())
        .toArray();
  }

  /** The azimuth and the level in dB are functions of the snapshot's number. */
  public Field source(IntToDoubleFunction azimuth, IntToDoubleFunction decibels) {
    sent = add(azimuth, decibels);
    return this;
  }

  public Field interferer(IntToDoubleFunction azimuth, IntToDoubleFunction decibels) {
    add(azimuth, decibels);
    return this;
  }

  private double[] add(IntToDoubleFunction azimuth, IntToDoubleFunction decibels) {
    double[] waveform = gaussian(LENGTH);
    double[] wave = null;
    for (int t = 0; t < LENGTH; t++) {
      if (t == 0 || azimuth.applyAsDouble(t) != azimuth.applyAsDouble(t - 1)) {
        wave = Scenes.source(manifold, azimuth.applyAsDouble(t), 0);
      }
      set(waveform, t, entry(waveform, t).times(Math.pow(10, decibels.applyAsDouble(t) / 20)));
      addScaled(snapshots[t], entry(waveform, t), wave);
    }
    return waveform;
  }

  /** Passes each snapshot through what the receiver does at that time. */
  public Field received(IntFunction<UnaryOperator<double[]>> receiver) {
    Arrays.setAll(snapshots, t -> receiver.apply(t).apply(snapshots[t]));
    return this;
  }

  /** A receiver that averages so many snapshots, noise and all, and does not decimate. */
  Field oversampled(int times) {
    for (int t = LENGTH - 1; t >= 0; t--) {
      for (int back = 1; back < times && back <= t; back++) {
        addScaled(snapshots[t], 1, snapshots[t - back]);
        set(sent, t, entry(sent, t).plus(entry(sent, t - back)));
      }
    }
    return this;
  }

  public float[] samples() {
    float[] samples = new float[snapshots[0].length * LENGTH];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) snapshots[i / snapshots[0].length][i % snapshots[0].length];
    }
    return samples;
  }

  /**
   * All of the beam that is not the sent waveform, at a gain that holds for a segment, is error.
   */
  public double sinrDb(Beamformer beamformer, int segment) {
    return sinrDb(beamformer.process(samples()), segment);
  }

  public double sinrDb(float[] beam, int segment) {
    return Transmissions.sinrDb(sent, beam, SETTLING, beam.length / 2, segment);
  }
}
