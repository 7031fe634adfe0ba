package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.beamform.Air;
import io.locsme.beamform.RadioBeamformer;
import io.locsme.simulate.CrowdedBand.Station;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.List;
import java.util.stream.IntStream;

/** A crowded band as records, with two channels and a beam in sub-bands. */
final class RadioStream {
  static final List<Station> STATIONS = Air.crowd();
  static final Air AIR = new Air(STATIONS, 1);
  static final String CONFIG = config(5);

  private RadioStream() {}

  /** The beam "b" is on this station's channel. */
  static String config(int station) {
    return Air.config(
        "subbands: auto, beams: {"
            + Air.beam("a", STATIONS.get(0))
            + ", "
            + Air.beam("b", STATIONS.get(station))
            + ", whole: {azimuth: [160, 175]}}");
  }

  static SnapshotBlock block(int from, int to) {
    return SnapshotBlock.newBuilder()
        .setStream("s")
        .setIndex(from)
        .setChannels(Air.SENSORS)
        .setSamples(Samples.encode(AIR.samples(from, to)))
        .setConfig(from == 0 ? CONFIG : "")
        .setEnd(to == Air.LENGTH)
        .build();
  }

  static List<SnapshotBlock> blocks(int from, int to, int size) {
    return IntStream.iterate(from, at -> at < to, at -> at + size)
        .mapToObj(at -> block(at, Math.min(to, at + size)))
        .toList();
  }

  static List<BeamBlock> named(List<BeamBlock> blocks, String beam) {
    return blocks.stream().filter(block -> block.getBeam().equals(beam)).toList();
  }

  /** A beam of the whole stream, by the plain library. */
  static float[] expected(String beam) {
    RadioBeamformer library = new RadioBeamformer(CONFIG, Air.SENSORS, 0, 0);
    return Samples.decode(
        Samples.encode(library.process(AIR.samples()).get(beam))
            .concat(Samples.encode(library.flush().get(beam))),
        SampleFormat.CF32);
  }

  static void assertUndisturbed(List<BeamBlock> blocks) {
    for (String beam : List.of("a", "b", "whole")) {
      assertThat(Blocks.joined(named(blocks, beam))).as(beam).isEqualTo(expected(beam));
    }
  }
}
