package io.locsme.bench;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.BeamChange;
import io.locsme.beamform.Soundscape;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.state.StateFiles;
import io.locsme.wire.Limits;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.util.Locale;
import java.util.Random;

/** What a new array costs its subtask: heap, and the longest step that cannot be cut short. */
public final class ModelBench {
  private static final String RADIO =
      "{geometry: {grid: {rows: %d, columns: %<d, spacing: 0.5}, unit: wavelengths}, %s}";
  private static final String SOUND =
      "{geometry: {grid: {rows: %d, columns: %<d, spacing: 0.04}, unit: meters}, %s,"
          + " sample_rate_hz: 48000}";
  private static final String SECTOR = "sector: {azimuth: [0, 40], elevation: [0, 40]}";

  private static final int STATUS_EVERY = 32_768;

  private ModelBench() {}

  public static void main(String[] arguments) throws IOException {
    measure("warm-up", SOUND.formatted(2, SECTOR), true);
    measure("4 x 4 antennas", RADIO.formatted(4, SECTOR), false);
    measure("16 x 16 antennas", RADIO.formatted(16, SECTOR), false);
    measure("4 x 4 microphones", SOUND.formatted(4, SECTOR), true);
    measure("8 x 8 microphones", SOUND.formatted(8, SECTOR), true);
    measure("4 x 4, locsme-sg", SOUND.formatted(4, SECTOR + ", algorithm: locsme-sg"), true);
    pace(8, 16_000, 2, "sector: {azimuth: [0, 20]}, dereverberate: false");
    pace(8, 16_000, 2, "sector: {azimuth: [0, 20]}");
    pace(8, 16_000, 3, "beams: auto");
    pace(16, 48_000, 2, "sector: {azimuth: [0, 20]}");
    pace(32, 16_000, 2, "sector: {azimuth: [0, 20]}");
  }

  /** Talkers at a circle: the speed against real time, once warm, and the stored state. */
  private static void pace(int sensors, int rate, int talkers, String keys) throws IOException {
    Soundscape scene = new Soundscape(Soundscape.circle(sensors, 0.1), rate, 1);
    for (int k = 0; k < talkers; k++) {
      scene.add(scene.talker(200, 7000), 1, 10 + 120 * k);
    }
    float[] samples = scene.noise(0.03).samples();
    String array =
        "{geometry: {circle: {sensors: %d, radius: 0.1}, unit: meters}, %s}"
            .formatted(sensors, keys);
    StreamProcessor processor =
        new StreamProcessor(new ArrayModel(ArraySpec.parse(array), true, rate, 0));
    long start = 0;
    for (int round = 0; round < 10; round++) {
      start = round == 5 ? System.nanoTime() : start;
      for (int first = 0; first < Soundscape.LENGTH; ) {
        int count = (int) Math.min(STATUS_EVERY - first % STATUS_EVERY, processor.untilReview());
        processor.process(samples, first, count);
        first += count;
        for (BeamChange change; (change = processor.review()) != null; ) {
          processor.follow(change);
        }
        for (int b = 0; first % STATUS_EVERY == 0 && b < processor.running().beams().size(); b++) {
          processor.estimate(b, first);
        }
      }
    }
    double times = 5e9 * Soundscape.LENGTH / rate / (System.nanoTime() - start);
    DataOutputStream state = new DataOutputStream(OutputStream.nullOutputStream());
    StateFiles.write(processor.state(), state);
    System.out.printf(
        Locale.ROOT,
        "%d microphones at %d Hz   %4.1f times real time   state %4.1f MB   %d beams   %s%n",
        sensors,
        rate,
        times,
        state.size() / 1e6,
        processor.running().beams().size(),
        keys);
  }

  private static void measure(String name, String config, boolean sound) {
    ArraySpec spec = ArraySpec.parse(config);
    int width = spec.sensors() * (sound ? 1 : 2);
    int snapshots = Math.min(Limits.BLOCK_SNAPSHOTS, Limits.RECORD_BYTES / (4 * width));
    float[] block = noise(snapshots * width);
    long before = heap();
    long last = System.nanoTime();
    ArrayModel model = new ArrayModel(spec, sound, 0, 0);
    StreamProcessor processor = new StreamProcessor(model);
    long start = last;
    long longest = 0;
    int slice = Math.min(model.stream().slice(), snapshots);
    for (int first = 0; first < snapshots; first += slice) {
      processor.process(block, first, Math.min(slice, snapshots - first));
      long now = System.nanoTime();
      longest = Math.max(longest, now - last);
      last = now;
    }
    System.out.printf(
        Locale.ROOT,
        "%-18s %6.1f MB   largest block %5.2f s   longest step %5.2f s%n",
        name,
        (heap() - before) / 1e6,
        (last - start) / 1e9,
        longest / 1e9);
    Reference.reachabilityFence(processor);
    Reference.reachabilityFence(block);
  }

  private static float[] noise(int length) {
    Random random = new Random(1);
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  private static long heap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
