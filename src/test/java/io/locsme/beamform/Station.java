package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.Manifold;
import io.locsme.beamform.stages.NarrowbandModel;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** An array whose beams change as a user would change them. */
public final class Station {
  public static final String LINE =
      "geometry: {line: {sensors: %d, spacing: 0.5}, unit: wavelengths}";

  private final String array;
  private final boolean sound;
  ArrayModel model;
  StreamProcessor processor;

  /** The beams are the entries of the array file's key. */
  Station(String array, boolean sound, String beams) {
    this.array = array;
    this.sound = sound;
    model = model(beams);
    processor = new StreamProcessor(model);
  }

  static Station line(int sensors, String beams) {
    return new Station(LINE.formatted(sensors), false, beams);
  }

  /** Beams of ±5° about these azimuths, each named after its own. */
  public static String beams(int... azimuths) {
    return Arrays.stream(azimuths)
        .mapToObj(at -> "b%d: {azimuth: [%d, %d]}".formatted(at, at - 5, at + 5))
        .collect(Collectors.joining(", "));
  }

  private ArrayModel model(String beams) {
    return new ArrayModel(ArrayModel.parse("{" + array + ", beams: {" + beams + "}}"), sound, 0, 0);
  }

  Manifold manifold() {
    return ((NarrowbandModel) model.stream()).sectors().array();
  }

  void aim(String beams) {
    ArrayModel next = model(beams);
    assertThat(processor.canContinueWith(next)).isTrue();
    processor = processor.continuedWith(next);
    model = next;
  }

  float[][] process(float[] samples) {
    return processor.process(samples, 0, samples.length / model.spec().sensors() / (sound ? 1 : 2));
  }

  /** Goes on from its own saved state. */
  void restart() throws IOException {
    restore(Saved.bytes(processor));
  }

  void restore(byte[] saved) throws IOException {
    processor = Saved.restored(model, saved);
  }

  List<String> codes(int beam) {
    return processor.estimate(beam, 0).warnings().stream().map(Warning::code).toList();
  }
}
