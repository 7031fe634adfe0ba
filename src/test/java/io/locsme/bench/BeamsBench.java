package io.locsme.bench;

import io.locsme.array.Manifold;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Field;
import io.locsme.beamform.Scenes;
import io.locsme.beamform.Soundscape;
import io.locsme.beamform.Station;
import io.locsme.beamform.StreamProcessor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Prints what several beams cost against one, each with its statuses' estimates. */
public final class BeamsBench {
  private static final int[] AZIMUTHS = {10, -30, 40, -60};
  private static final int ROUNDS = 7;

  private BeamsBench() {}

  public static void main(String[] arguments) {
    for (int sensors : new int[] {8, 12, 32}) {
      Manifold line = Scenes.line(sensors, 5, 15);
      for (double speed : new double[] {0, 4}) {
        Field field = new Field(line, 1);
        for (int azimuth : AZIMUTHS) {
          field.interferer(
              t -> azimuth + speed * Math.sin(2 * Math.PI * t / Field.LENGTH), t -> 25);
        }
        String name = sensors + " antennas, " + (speed > 0 ? "moving" : "steady");
        compare(name, Station.LINE.formatted(sensors), false, field.samples(), speed > 0 ? 1 : 20);
      }
    }
    for (int sensors : new int[] {4, 8}) {
      Soundscape room = new Soundscape(Soundscape.circle(sensors, 0.1), 16_000, 1);
      Arrays.stream(AZIMUTHS).forEach(azimuth -> room.add(room.talker(300, 7000), 1, azimuth));
      String array =
          "geometry: {circle: {sensors: %d, radius: 0.1}, unit: meters}, sample_rate_hz: 16000";
      compare(
          sensors + " microphones", array.formatted(sensors), true, room.noise(0.03).samples(), 1);
    }
  }

  private static void compare(
      String name, String array, boolean sound, float[] samples, int passes) {
    List<ArrayModel> models =
        Stream.of(Station.beams(AZIMUTHS[0]), Station.beams(AZIMUTHS))
            .map(beams -> ArrayModel.parse("{" + array + ", beams: {" + beams + "}}"))
            .map(spec -> new ArrayModel(spec, sound, 0, 0))
            .toList();
    List<StreamProcessor> processors = models.stream().map(StreamProcessor::new).toList();
    double[] ratios = new double[ROUNDS];
    for (int round = -ROUNDS; round < ROUNDS; round++) {
      double one = seconds(models.get(0), processors.get(0), samples, passes);
      ratios[Math.max(0, round)] = seconds(models.get(1), processors.get(1), samples, passes) / one;
    }
    Arrays.sort(ratios);
    System.out.printf("%-22s four beams cost %.2f times one%n", name, ratios[ROUNDS / 2]);
  }

  private static double seconds(
      ArrayModel model, StreamProcessor processor, float[] samples, int passes) {
    int length = model.sound() ? Soundscape.LENGTH : Field.LENGTH;
    long start = System.nanoTime();
    for (int pass = 0; pass < passes; pass++) {
      for (int first = 0; first < length; first += model.statusEvery()) {
        processor.process(samples, first, Math.min(model.statusEvery(), length - first));
        for (int beam = 0; beam < model.beams().size(); beam++) {
          processor.estimate(beam, 0);
          processor.sources(beam);
        }
      }
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
