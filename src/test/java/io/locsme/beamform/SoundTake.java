package io.locsme.beamform;

import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** What recorders do to the samples of a {@link Soundscape}. */
public final class SoundTake {
  private static final int REACH = 16;

  private final int sensors;
  private final int length;
  private final float[] samples;

  /** Of these scenes, one after another. */
  public SoundTake(Soundscape... scenes) {
    sensors = scenes[0].samples().length / Soundscape.LENGTH;
    length = scenes.length * Soundscape.LENGTH;
    FloatBuffer all = FloatBuffer.allocate(sensors * length);
    Arrays.stream(scenes).forEach(scene -> all.put(scene.samples()));
    samples = all.array();
  }

  /** These sensors are so many samples late at each snapshot. */
  public SoundTake late(IntToDoubleFunction delay, int... late) {
    for (int m : late) {
      double[] x = new double[length];
      Arrays.setAll(x, t -> samples[t * sensors + m]);
      for (int t = 0; t < x.length; t++) {
        samples[t * sensors + m] = (float) at(x, t - delay.applyAsDouble(t));
      }
    }
    return this;
  }

  /** By a sinc under a Welch window that is squared. */
  private static double at(double[] x, double time) {
    int whole = (int) Math.floor(time);
    if (whole == time) {
      return x[Math.floorMod(whole, x.length)];
    }
    double sine = Math.sin(Math.PI * (time - whole));
    double sum = 0;
    for (int k = 1 - REACH; k <= REACH; k++) {
      double away = time - whole - k;
      double window = 1 - away * away / (REACH * REACH);
      double sinc = (k % 2 == 0 ? sine : -sine) / (Math.PI * away);
      sum += x[Math.floorMod(whole + k, x.length)] * sinc * window * window;
    }
    return sum;
  }

  public SoundTake reversed(int from, int... reversed) {
    for (int m : reversed) {
      for (int t = from; t < length; t++) {
        samples[t * sensors + m] *= -1;
      }
    }
    return this;
  }

  public float[] samples() {
    return samples.clone();
  }
}
