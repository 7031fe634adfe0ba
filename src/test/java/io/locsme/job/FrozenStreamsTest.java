package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of stream goes on from the state that an earlier release stored. */
class FrozenStreamsTest {
  /**
   * Version 3 holds the states of version 2, as the first release with the tagged form wrote them
   * again.
   */
  static Stream<Arguments> streams() {
    return Stream.of(
            in("streams-v2", "streams-v2", FrozenStream.all()),
            in("streams-v3", "streams-v2", FrozenStream.all()),
            in("bands", "bands", FrozenStream.withBands()),
            in("outdoors", "outdoors", FrozenStream.outdoors()),
            in("auto", "auto", FrozenStream.automatic()),
            in("waterfall", "waterfall", FrozenStream.withWaterfall()))
        .flatMap(Function.identity());
  }

  private static Stream<Arguments> in(String states, String results, List<FrozenStream> streams) {
    return streams.stream().map(stream -> Arguments.of(stream, states, results));
  }

  private static byte[] frozen(FrozenStream stream, String folder, String suffix) {
    return Frozen.bytes("../" + folder + "/" + stream.name() + suffix);
  }

  private static float[] floats(ByteString bytes) {
    return Samples.decode(bytes, SampleFormat.RF32);
  }

  @ParameterizedTest
  @MethodSource("streams")
  void theBeamAndTheSourcesGoOnAsThatReleaseHadThem(
      FrozenStream stream, String states, String results) throws IOException {
    DataInputDeserializer in = new DataInputDeserializer(frozen(stream, states, ".state"));
    ArrayState state = ArrayStateSerializer.INSTANCE.deserialize(in);
    assertThat(in.available()).isZero();

    Outbox outbox = stream.filter(state, FrozenStream.SAVED, FrozenStream.LENGTH);

    assertThat(outbox.rejects).isEmpty();
    float[] beam =
        floats(ByteString.copyFrom(outbox.beams.stream().map(BeamBlock::getSamples).toList()));
    float[] expected = floats(ByteString.copyFrom(frozen(stream, results, ".beam")));
    assertThat(beam).hasSameSizeAs(expected);
    double error = 0;
    double energy = 0;
    for (int i = 0; i < beam.length; i++) {
      error += Math.pow(beam[i] - expected[i], 2);
      energy += Math.pow(expected[i], 2);
    }
    // A later release may adapt differently, but it must not start afresh.
    assertThat(error).isLessThanOrEqualTo(0.01 * energy);

    Status last = outbox.statuses.get(outbox.statuses.size() - 1);
    Status released = Blocks.parseJson(frozen(stream, results, ".json"), Status.class);
    assertThat(last.estimates().algorithm()).isEqualTo(released.estimates().algorithm());
    if (released.waterfall() != null) {
      assertThat(last.waterfall()).isEqualTo(released.waterfall());
    }
    assertThat(last.details().sources())
        .zipSatisfy(
            released.details().sources(),
            (now, then) -> {
              assertThat(now.id()).isEqualTo(then.id());
              assertThat(now.azimuthDeg()).isCloseTo(then.azimuthDeg(), within(2.0));
            });
  }
}
