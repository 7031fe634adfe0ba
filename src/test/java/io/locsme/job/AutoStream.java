package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.linalg.ComplexVectors;
import io.locsme.wire.Samples;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;

/** What the job makes of one stream, beam by beam. */
record AutoStream(List<BeamBlock> blocks, List<Status> statuses) {
  /** It is sent in blocks of this size. With {@code restores}, the job restarts now and then. */
  static AutoStream of(
      String config, float[] samples, int sensors, boolean sound, int size, boolean restores)
      throws Exception {
    int width = sound ? sensors : 2 * sensors;
    int length = samples.length / width;
    AutoStream all = new AutoStream(new ArrayList<>(), new ArrayList<>());
    OperatorSubtaskState saved = null;
    int turn = restores ? (length / size / 5 + 1) * size : length;
    for (int start = 0; start < length; start += turn) {
      try (Harness job = new Harness(ArrayDefaults.NONE, new HashMapStateBackend(), saved, 1000)) {
        for (int from = start; from < Math.min(length, start + turn); from += size) {
          int to = Math.min(length, from + size);
          job.send(
              "a",
              SnapshotBlock.newBuilder()
                  .setStream("s")
                  .setIndex(from)
                  .setChannels(sensors)
                  .setFormat(sound ? SampleFormat.RF32 : SampleFormat.CF32)
                  .setConfig(from == 0 ? config : "")
                  .setSamples(Samples.encode(Arrays.copyOfRange(samples, from * width, to * width)))
                  .setEnd(to == length)
                  .build());
        }
        job.letFinish();
        assertThat(job.rejects()).isEmpty();
        all.blocks.addAll(job.beams("a"));
        all.statuses.addAll(job.statuses());
        saved = job.flink.snapshot(1, 1);
      }
    }
    return all;
  }

  /** In the order in which they opened. */
  List<String> names() {
    return blocks.stream()
        .map(BeamBlock::getBeam)
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  List<BeamBlock> blocksOf(String name) {
    return blocks.stream().filter(block -> block.getBeam().equals(name)).toList();
  }

  /** From the stream's start, with silence before it opened. Its blocks must follow each other. */
  float[] beam(String name) {
    List<BeamBlock> own = blocksOf(name);
    for (int k = 1; k < own.size(); k++) {
      assertThat(own.get(k).getIndex())
          .isEqualTo(own.get(k - 1).getIndex() + Samples.span(own.get(k - 1)));
    }
    float[] heard = Blocks.joined(own);
    BeamBlock first = own.get(0);
    int lead =
        (int) (first.getIndex() / Samples.step(first))
            * (Samples.isSound(first.getFormat()) ? 1 : 2);
    return FloatBuffer.allocate(lead + heard.length).position(lead).put(heard).array();
  }

  List<Status> statusesOf(String name) {
    return statuses.stream().filter(status -> name.equals(status.beam())).toList();
  }

  /** The sent signal against all else in a beam, between two of its numbers. */
  static double sinrDb(float[] beam, double[] sent, int from, int to) {
    double[] got = IntStream.range(from, to).mapToDouble(t -> beam[t]).toArray();
    double misfit = ComplexVectors.misfit(got, Arrays.copyOfRange(sent, from, to));
    return 10 * Math.log10((1 - misfit) / misfit);
  }
}
