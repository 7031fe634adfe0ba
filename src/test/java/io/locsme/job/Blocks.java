package io.locsme.job;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.locsme.array.ArraySpec;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Beamformer;
import io.locsme.simulate.Mismatch;
import io.locsme.simulate.Scenario;
import io.locsme.wire.Json;
import io.locsme.wire.Samples;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Simulated streams as records, and the beam that they must give. */
final class Blocks {
  static final String CONFIG = config(5, 15);
  static final int SENSORS = 6;

  private Blocks() {}

  static String config(int from, int to) {
    return "{geometry: {line: {sensors: 6, spacing: 0.5}, unit: wavelengths}, sector: {azimuth: ["
        + from
        + ", "
        + to
        + "]}}";
  }

  static float[] samples(long seed, int snapshots) {
    return new Scenario(
            ArraySpec.parse(CONFIG).manifold(0), Mismatch.COHERENT, 10, 30, List.of(50.0))
        .draw(seed)
        .next(snapshots);
  }

  /** By the plain library. */
  static float[] expectedBeam(String config, float[] samples) {
    return new Beamformer(ArraySpec.parse(config).manifold(0), Algorithm.LOCSME_SG)
        .process(samples);
  }

  static float[] slice(float[] samples, int from, int to) {
    return Arrays.copyOfRange(samples, 2 * SENSORS * from, 2 * SENSORS * to);
  }

  /**
   * Snapshots {@code from} up to {@code to} of the stream "s", with neither configuration nor end.
   */
  static SnapshotBlock.Builder plain(float[] samples, int from, int to) {
    return SnapshotBlock.newBuilder()
        .setStream("s")
        .setIndex(from)
        .setChannels(SENSORS)
        .setSamples(Samples.encode(slice(samples, from, to)));
  }

  /** The same, with the configuration at the start and the end at the end. */
  static SnapshotBlock block(float[] samples, int from, int to) {
    return plain(samples, from, to)
        .setConfig(from == 0 ? CONFIG : "")
        .setEnd(2 * SENSORS * to == samples.length)
        .build();
  }

  static List<SnapshotBlock> split(float[] samples, int size) {
    int length = samples.length / (2 * SENSORS);
    return IntStream.iterate(0, from -> from < length, from -> from + size)
        .mapToObj(from -> block(samples, from, Math.min(length, from + size)))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** The blocks' samples in order. Any loss or repeat shows as a different result. */
  static float[] joined(List<BeamBlock> beams) {
    return Samples.decode(
        ByteString.copyFrom(
            beams.stream()
                .sorted(Comparator.comparingLong(BeamBlock::getIndex))
                .map(BeamBlock::getSamples)
                .toList()),
        SampleFormat.CF32);
  }

  static BeamBlock parseBeam(byte[] bytes) {
    try {
      return BeamBlock.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new AssertionError(e);
    }
  }

  static <T> T parseJson(byte[] bytes, Class<T> type) {
    try {
      return Json.MAPPER.readValue(bytes, type);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
