package io.locsme.report;

import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.capture.Capture;
import io.locsme.client.Recording;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.stream.IntStream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.jspecify.annotations.Nullable;

/**
 * The beam's loudest seconds, and one sensor's at the same time and gain, as WAV in Base64.
 *
 * @param fromSeconds and {@code toSeconds} count in the beam's {@code file}
 * @param speed how many times faster than life they play
 */
record Clips(
    String file,
    double fromSeconds,
    double toSeconds,
    double speed,
    String beam,
    @Nullable String sensor) {
  private static final double SECONDS = 6;

  // The rates that every browser plays. Infrasound is sped up into them, and ultrasound slowed.
  private static final double SLOWEST = 8000;
  private static final double FASTEST = 96_000;

  /** A clip starts at a multiple of this part of its length. */
  private static final int STEPS = 12;

  /** Only so many of the last samples are looked through. */
  private static final int MOST_SAMPLES = 1 << 26;

  /** The input is null where only the beam is at hand. */
  static Clips of(Capture beam, @Nullable Recording input, String file) throws IOException {
    double rate = input == null ? beam.metadata().sampleRateHz() : input.sampleRateHz();
    double speed = rate < SLOWEST ? Math.ceil(SLOWEST / rate) : 1 / Math.ceil(rate / FASTEST);
    int count = (int) Math.min(beam.length(), Math.round(SECONDS * Math.min(speed * rate, 48_000)));
    long from = loudest(beam, count);
    double[] output = centred(beam.read(from, count));
    double[] sensor = input == null ? null : typicalSensor(input, from, count);
    double peak = Math.max(peak(output), sensor == null ? 0 : peak(sensor));
    double gain = peak > 0 ? 0.9 * Short.MAX_VALUE / peak : 0;
    return new Clips(
        file,
        from / rate,
        (from + count) / rate,
        speed,
        wav(output, gain, speed * rate),
        sensor == null ? null : wav(sensor, gain, speed * rate));
  }

  /** By the sum of the steps' amplitudes, so that one bang does not decide. */
  private static long loudest(Capture beam, int count) {
    int step = (count + STEPS - 1) / STEPS;
    long start = Math.max(0, beam.length() - MOST_SAMPLES);
    double[] sums = new double[(int) ((beam.length() - start) / step) + 1];
    int best = 0;
    for (int i = 1; i < sums.length; i++) {
      double[] samples = centred(beam.read(start + (i - 1L) * step, step));
      sums[i] = sums[i - 1] + Arrays.stream(samples).map(Math::abs).sum();
      if (i > STEPS && sums[i] - sums[i - STEPS] >= sums[best + STEPS] - sums[best]) {
        best = i - STEPS;
      }
    }
    return start + (long) best * step;
  }

  /** The one whose level is the median, since a faulty one is the quietest or the loudest. */
  private static double[] typicalSensor(Recording input, long from, int count) {
    // The clip is read twice, since all its sensors at once could take 70 MB.
    int sensors = input.spec().sensors();
    double[] levels = new double[sensors];
    int block = input.blockLength(0);
    for (int done = 0; done < count; done += block) {
      float[] samples = selected(input, from + done, Math.min(block, count - done));
      for (int m = 0; m < sensors; m++) {
        levels[m] += energy(centred(sensor(samples, m, sensors)));
      }
    }
    int typical =
        IntStream.range(0, sensors)
            .boxed()
            .sorted(Comparator.comparingDouble(m -> levels[m]))
            .toList()
            .get(sensors / 2);
    FloatBuffer clip = FloatBuffer.allocate(count);
    for (int done = 0; done < count; done += block) {
      clip.put(
          sensor(selected(input, from + done, Math.min(block, count - done)), typical, sensors));
    }
    return centred(clip.array());
  }

  private static float[] selected(Recording input, long from, int count) {
    return input.spec().select(input.capture().read(from, count), input.capture().channels(), 1);
  }

  private static float[] sensor(float[] snapshots, int number, int sensors) {
    float[] samples = new float[snapshots.length / sensors];
    for (int t = 0; t < samples.length; t++) {
      samples[t] = snapshots[t * sensors + number];
    }
    return samples;
  }

  /** Less the mean, and 0 where not finite. */
  private static double[] centred(float[] samples) {
    double[] values = IntStream.range(0, samples.length).mapToDouble(t -> samples[t]).toArray();
    double mean = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
    return Arrays.stream(values).map(x -> Double.isFinite(x) ? x - mean : 0).toArray();
  }

  private static double peak(double[] samples) {
    return Arrays.stream(samples).map(Math::abs).max().orElse(0);
  }

  private static String wav(double[] samples, double gain, double rate) throws IOException {
    ByteBuffer pcm = ByteBuffer.allocate(2 * samples.length).order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(samples).forEach(x -> pcm.putShort((short) Math.round(gain * x)));
    AudioFormat format = new AudioFormat((float) Math.rint(rate), 16, 1, true, false);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    AudioSystem.write(
        new AudioInputStream(new ByteArrayInputStream(pcm.array()), format, samples.length),
        AudioFileFormat.Type.WAVE,
        file);
    return Base64.getEncoder().encodeToString(file.toByteArray());
  }
}
