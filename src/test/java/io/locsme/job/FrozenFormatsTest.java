package io.locsme.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.ArraySpec;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.client.Replay;
import io.locsme.kafka.Origin;
import io.locsme.wire.BlockParser;
import io.locsme.wire.Json;
import io.locsme.wire.Reject;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FrozenFormatsTest {
  static Set<String> ids() {
    return Frozen.streams().keySet();
  }

  private static ArrayState read(byte[] bytes) throws IOException {
    DataInputDeserializer in = new DataInputDeserializer(bytes);
    ArrayState state = ArrayStateSerializer.INSTANCE.deserialize(in);
    assertThat(in.available()).isZero();
    return state;
  }

  @ParameterizedTest
  @MethodSource("ids")
  void storedStateOpensAndContinues(String id) throws IOException {
    assertContinues(id, Frozen.bytes(id + ".state"));
  }

  /** The same streams at the same point, with version 2 of the beamformer's state inside. */
  @ParameterizedTest
  @MethodSource("ids")
  void soDoesThatOfVersionTwo(String id) throws IOException {
    assertContinues(id, Frozen.bytes("../v2/" + id + ".state"));
  }

  private static Step whole(Setup setup, SnapshotBlock block) {
    long index = block.getIndex();
    return new Step.Filter(
        block.getStream(),
        setup,
        Arrival.of(block, new Origin("in", 0, 0)),
        index,
        index,
        index + Samples.count(block),
        false);
  }

  private static void assertContinues(String id, byte[] stored) throws IOException {
    ArrayState state = ArrayStateSerializer.INSTANCE.copy(read(stored));
    assertThat(state.orders.get("s").waiting.size()).isOne();
    Outbox outbox = new Outbox(id);
    StreamFilter filter = new StreamFilter(state.beams, Processors.BEAMFORMERS, outbox, 0);
    for (int number : List.of(2, 1, 3)) {
      filter.apply(
          List.of(whole(state.orders.get("s").setup, Frozen.streams().get(id).get(number))));
    }
    filter.apply(List.of(new Step.End("s", List.of())));
    Frozen.assertContinues(id, Blocks.joined(outbox.beams));
  }

  @Test
  void oldSoundKeepsItsAlgorithmAndFrameThroughLaterSaves() throws IOException {
    DataOutputSerializer again = new DataOutputSerializer(1024);
    ArrayStateSerializer.INSTANCE.serialize(read(Frozen.bytes("sound.state")), again);
    StreamBeam beam = read(again.getCopyOfBuffer()).beams.get("s");
    assertThat(beam.processor().algorithm(0)).isEqualTo("smi");
    assertThat(new StreamProcessor(beam.setup.model()).algorithm(0)).isEqualTo("extract");
    assertContinues("sound", again.getCopyOfBuffer());
  }

  @Test
  void everyAlgorithmHasFrozenState() {
    assertThat(ids())
        .containsAll(Algorithm.followingSource().stream().map(Algorithm::toString).toList());
    assertThat(Frozen.bytes("../outdoors/" + Algorithm.POWER_INVERSION + ".state")).isNotEmpty();
  }

  @Test
  void aNewerVersionIsRefusedByName() {
    byte[] bytes = Frozen.bytes("das.state");
    bytes[3] = 99;
    assertThatThrownBy(() -> read(bytes)).hasMessageContaining("version 99");
  }

  @Test
  void theMessagesStillOpen() {
    SnapshotBlock block = BlockParser.parse("a", Frozen.bytes("snapshots.pb"));
    assertThat(BlockParser.parse("a", Frozen.bytes("snapshots.json"))).isEqualTo(block);
    assertThat(
            List.of(
                block.getStream(),
                block.getIndex(),
                block.getTimeNs(),
                block.getEnd(),
                block.getSampleRateHz(),
                block.getFrequencyHz()))
        .containsExactly("s", 0L, 7L, true, 1000.0, 1e9);
    assertThat(Samples.decode(block.getSamples(), block.getFormat())).containsExactly(1, 2, 3, 4);
    assertThat(ArraySpec.parse(block.getConfig()).sensors()).isEqualTo(2);
    assertThat(BlockParser.parse("a", Frozen.bytes("../job-v2/request.pb")).getRequestId())
        .isEqualTo("r1");
    assertThat(BlockParser.parse("a", Frozen.bytes("../job-v2/lost.pb")).getLost()).isEqualTo(500);
    assertThat(Blocks.parseBeam(Frozen.bytes("../job-v2/named-beam.pb")).getBeam())
        .isEqualTo("near");
    assertThat(Blocks.parseBeam(Frozen.bytes("beams.pb")))
        .extracting(
            BeamBlock::getArrayId,
            BeamBlock::getTimeNs,
            BeamBlock::getSampleRateHz,
            beam -> beam.getSamples().size())
        .containsExactly("a", 7L, 1000.0, 8);
  }

  @Test
  void theJsonMessagesKeepEveryField() throws IOException {
    for (Map.Entry<String, Class<?>> file :
        Map.<String, Class<?>>of(
                "status.json",
                Status.class,
                "../job-v2/status.json",
                Status.class,
                "../job-v2/named-status.json",
                Status.class,
                "rejects.json",
                Reject.class)
            .entrySet()) {
      JsonNode stored = Json.MAPPER.readTree(Frozen.bytes(file.getKey()));
      JsonNode rewritten =
          Json.MAPPER.readTree(
              Json.bytes(Blocks.parseJson(Frozen.bytes(file.getKey()), file.getValue())));
      assertThat(rewritten.properties()).containsAll(stored.properties());
    }
  }

  @Test
  void anArrayFileWithEveryKeyStillOpens() {
    assertThat(
            ArrayModel.parse(new String(Frozen.bytes("array.yaml"), UTF_8)).manifold(0).sensors())
        .isEqualTo(3);
  }

  /** The scene has four sources, and their separation has settled after 38,000 snapshots. */
  @Test
  void twelveSensorsNeedUnderSeventeenKilobytesAndMoreOnlyAtTimes() throws IOException {
    String config = ModelCache.checked(Blocks.CONFIG.replace("6", "12"));
    ArrayState state = new ArrayState();
    StreamOrder stream = new StreamOrder(Replay.newStreamName());
    state.config = config;
    stream.config = config;
    stream.carried = config;
    state.orders.put(stream.name, stream);
    float[] samples = Blocks.samples(1, 80_000);
    StreamFilter filter = new StreamFilter(state.beams, Processors.BEAMFORMERS, new Outbox("a"), 0);
    int small = 0;
    for (int from = 0; from < 80_000; from += 100) { // two of six sensors make one of twelve
      SnapshotBlock block =
          Blocks.plain(samples, from, from + 100)
              .setIndex(from / 2)
              .setStream(stream.name)
              .setChannels(12)
              .build();
      filter.apply(List.of(whole(Steering.setupFor(stream, config, block), block)));
      assertThat(state.beamOf(stream).processor()).isNotNull();
      DataOutputSerializer out = new DataOutputSerializer(1);
      ArrayStateSerializer.INSTANCE.serialize(state, out);
      // The halves of this array share no signal, so its lags are searched for once.
      int excerpt = from < 20_000 ? 12 * 66_000 : 12 * 1100;
      assertThat(out.length()).isLessThan(17_000 + excerpt + (from < 76_000 ? 4 * 17_000 : 0));
      small += out.length() < 17_000 ? 1 : 0;
    }
    assertThat(small).isGreaterThan(25);
  }
}
