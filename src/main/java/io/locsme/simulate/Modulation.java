package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.set;

import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jtransforms.fft.DoubleFFT_1D;

/** What transmitters send. */
public enum Modulation {
  QPSK,
  QAM16,
  FM,
  FSK,
  AM,
  OFDM,
  CHIRP,

  /** QPSK in 9 of 24 equal slots. */
  PACKETS;

  /** That of the root-raised-cosine pulses. */
  private static final double ROLL_OFF = 0.35;

  private static final int SLOTS = 24;
  private static final int USED_SLOTS = 9;

  /** So many {@code re, im} pairs of unit mean power, which fill this share of the sampled band. */
  public double[] waveform(SplittableRandom random, int count, double share) {
    int symbol = Math.max(2, (int) Math.ceil((1 + ROLL_OFF) / share));
    double[] x =
        switch (this) {
          case QPSK -> shaped(random, 2, symbol, count);
          case QAM16 -> shaped(random, 4, symbol, count);
          case FM -> {
            double[] voice = voice(random, count, share);
            yield withFrequency(count, t -> voice[2 * t] * share / 8);
          }
          case FSK -> {
            int[] bits = random.ints(count / symbol + 1, 0, 2).toArray();
            yield withFrequency(count, t -> (bits[t / symbol] - 0.5) / (2 * symbol));
          }
          case AM -> {
            double[] voice = voice(random, count, share);
            yield samples(count, t -> new Complex(1 + 0.3 * voice[2 * t], 0));
          }
          case OFDM -> noise(random, count, 0.9 * share); // many carriers are as good as Gaussian
          case CHIRP -> {
            double start = random.nextDouble();
            yield withFrequency(
                count, t -> ((t / (64.0 * symbol) + start) % 1 - 0.5) * 0.8 * share);
          }
          case PACKETS -> inSlots(random, shaped(random, 2, symbol, count));
        };
    double offset = random.nextDouble(-0.03, 0.03) * share; // no two oscillators agree
    double phase = random.nextDouble();
    return scale(
        samples(count, t -> entry(x, t).times(Phasors.ofTurns(phase + offset * t))),
        Math.sqrt(count / energy(x)));
  }

  private static double[] samples(int count, IntFunction<Complex> sample) {
    double[] x = new double[2 * count];
    for (int t = 0; t < count; t++) {
      set(x, t, sample.apply(t));
    }
    return x;
  }

  /** A constant envelope. The frequency is in cycles a sample. */
  private static double[] withFrequency(int count, IntToDoubleFunction frequency) {
    double[] x = new double[2 * count];
    double turns = 0;
    for (int t = 0; t < count; t++) {
      turns += frequency.applyAsDouble(t);
      set(x, t, Phasors.ofTurns(turns));
    }
    return x;
  }

  /** A square constellation with so many levels on each axis, and so many samples a symbol. */
  private static double[] shaped(SplittableRandom random, int levels, int symbol, int count) {
    double[] x = new double[2 * count];
    for (int i = 0; i < x.length; i++) {
      x[i] = i / 2 % symbol == 0 ? random.nextInt(levels) - (levels - 1) / 2.0 : 0;
    }
    return filtered(
        x,
        frequency -> {
          double edge = (frequency * symbol - (1 - ROLL_OFF) / 2) / ROLL_OFF;
          return StrictMath.cos(Math.PI / 2 * Math.max(0, Math.min(1, edge)));
        });
  }

  /** Its real parts have unit power. */
  private static double[] voice(SplittableRandom random, int count, double share) {
    double[] x = noise(random, count, share / 4);
    return scale(x, Math.sqrt(2 * count / energy(x)));
  }

  private static double[] noise(SplittableRandom random, int count, double share) {
    return filtered(
        samples(count, t -> new Complex(random.nextGaussian(), random.nextGaussian())),
        frequency -> frequency <= share / 2 ? 1 : 0);
  }

  /** In place, by a gain that depends on the size of the frequency. */
  private static double[] filtered(double[] x, DoubleUnaryOperator gain) {
    int count = x.length / 2;
    DoubleFFT_1D fft = new DoubleFFT_1D(count);
    fft.complexForward(x);
    for (int i = 0; i < x.length; i++) {
      x[i] *= gain.applyAsDouble((double) Math.min(i / 2, count - i / 2) / count);
    }
    fft.complexInverse(x, true);
    return x;
  }

  private static double[] inSlots(SplittableRandom random, double[] x) {
    int count = x.length / 2;
    int left = USED_SLOTS;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (random.nextInt(SLOTS - slot) < left) {
        left--;
      } else {
        Arrays.fill(x, 2 * (slot * count / SLOTS), 2 * ((slot + 1) * count / SLOTS), 0);
      }
    }
    return x;
  }
}
