package io.locsme.bench;

import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.RadioTake;
import io.locsme.beamform.SoundTake;
import io.locsme.beamform.Soundscape;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.filterbank.Snapshots;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The share of a stream's time that its coherence takes, as docs/performance.md gives it. */
public final class CoherenceBench {
  private static final int BLOCK = 4000;

  private CoherenceBench() {}

  public static void main(String[] args) {
    RadioTake noise = new RadioTake(RadioTake.line(12), 1);
    RadioTake take = new RadioTake(RadioTake.line(12), 1);
    take.source(take.signal(0, 1), 40, 10).source(take.signal(0, 1), -20, 30);
    ArrayModel radio = new ArrayModel(take.spec(""), false, 0, 0);
    print("12 antennas, steady", radio, take.samples(), 500);
    print("12 antennas, new", radio, take.samples(), 1);
    print("12 antennas, new, noise alone", radio, noise.samples(), 1);
    float[] late = take.samples();
    float[] onTime = late.clone();
    for (int i = 0; i < late.length; i += 24) { // round the end, so that it can be repeated
      System.arraycopy(onTime, i, late, (i + 700 * 24) % late.length, 2);
    }
    // The fraction is far too small to matter, but it costs as much as any.
    for (String delay : new String[] {"700", "700.001"}) {
      String known = "calibration: {delay_samples: [" + delay + ", 0".repeat(11) + "]}";
      ArrayModel model = new ArrayModel(take.spec(known), false, 0, 0);
      print("12 antennas, steady, one " + delay + " late", model, late, 200);
    }
    Soundscape room = new Soundscape(Soundscape.line(8, 0.04), 16_000, 1);
    room.add(room.talker(200, 6000), 1, 20).add(room.talker(200, 6000), 1, -40).noise(0.01);
    ArrayModel sound = new ArrayModel(room.spec("azimuth: [10, 30]", ""), true, 0, 0);
    print("8 microphones", sound, new SoundTake(room).samples(), 15);
  }

  private static void print(String name, ArrayModel model, float[] samples, int repeats) {
    int length = samples.length / model.spec().sensors() / (model.sound() ? 1 : 2);
    double part = Double.MAX_VALUE;
    double whole = Double.MAX_VALUE;
    for (int round = 0; round < (repeats > 1 ? 5 : 300); round++) {
      part =
          Math.min(
              part,
              seconds(
                  () -> new CoherentInput(model.coherence(), 0),
                  (input, at) ->
                      input.add(new Snapshots(samples, at, BLOCK), CoherentInput.Sink.NONE),
                  length,
                  repeats));
      whole =
          Math.min(
              whole,
              seconds(
                  () -> new StreamProcessor(model),
                  (processor, at) -> processor.process(samples, at, BLOCK),
                  length,
                  repeats));
    }
    System.out.printf(
        "%s: %.0f %% of the time, at %.2f million snapshots a second%n",
        name, 100 * part / whole, 1e-6 * repeats * length / whole);
  }

  private static <T> double seconds(
      Supplier<T> maker, BiConsumer<T, Integer> step, int length, int repeats) {
    long start = System.nanoTime();
    T stage = maker.get();
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (int at = 0; at + BLOCK <= length; at += BLOCK) {
        step.accept(stage, at);
      }
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
