package io.locsme.bench;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import java.util.SplittableRandom;

/** The rate of {@code extract} on one core, for two sources that come and go at a line. */
public final class SoundBench {
  private static final int SAMPLE_RATE = 16_000;
  private static final int PASS = 32_768;
  private static final int BLOCK = 1024;

  /** At this spacing, sound from 30° reaches each microphone one sample before the last. */
  private static final String CONFIG =
      "{geometry: {line: {sensors: %d, spacing: 0.042875}, unit: meters}, speed: 343, sector:"
          + " {azimuth: [-10, 10]}}";

  private SoundBench() {}

  /** Snapshots a second, with the search for sources and an estimate every two seconds. */
  public static double rate(int sensors) {
    ArraySpec spec = ArraySpec.parse(CONFIG.formatted(sensors));
    StreamProcessor processor = new StreamProcessor(new ArrayModel(spec, true, SAMPLE_RATE, 0));
    float[] samples = samples(sensors);
    return Rounds.rate(
        () -> {
          for (int first = 0; first < PASS; first += BLOCK) {
            processor.process(samples, first, BLOCK);
          }
          processor.estimate();
        },
        PASS);
  }

  private static float[] samples(int sensors) {
    SplittableRandom random = new SplittableRandom(1);
    double[] ahead = bursts(random, 8);
    double[] aside = bursts(random, 11);
    float[] samples = new float[sensors * PASS];
    for (int i = 0; i < samples.length; i++) {
      int t = i / sensors;
      samples[i] =
          (float) (ahead[t] + aside[(t + i % sensors) % PASS] + 0.03 * random.nextGaussian());
    }
    return samples;
  }

  private static double[] bursts(SplittableRandom random, int count) {
    double[] signal = new double[PASS];
    for (int t = 0; t < PASS; t++) {
      signal[t] = random.nextGaussian() * Math.max(0, Math.sin(2 * Math.PI * count * t / PASS));
    }
    return signal;
  }
}
