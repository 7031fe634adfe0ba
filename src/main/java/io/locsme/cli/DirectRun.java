package io.locsme.cli;

import io.locsme.client.BlockSink;
import io.locsme.client.Recording;
import io.locsme.client.Replay;
import io.locsme.client.ResultWriter;
import io.locsme.job.DirectJob;
import io.locsme.wire.Status;
import io.locsme.wire.Topics;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;

/**
 * Takes recordings through the job's own processor, with no broker and no Flink, into a results
 * folder.
 */
final class DirectRun implements BlockSink {
  private final DirectJob job = new DirectJob();
  private final Outputs outputs;
  private final ResultWriter results;
  private long sent;

  private DirectRun(Outputs outputs, ResultWriter results) {
    this.outputs = outputs;
    this.results = results;
  }

  /** Returns each beam's last status, in the recordings' order. */
  static List<Status> execute(
      List<Recording> recordings, Outputs outputs, int block, Failures failures)
      throws IOException {
    outputs.prepare(recordings);
    int failedBefore = failures.count();
    long total = recordings.stream().mapToLong(one -> one.capture().length()).sum();
    try (ResultWriter results =
        outputs.writer(Topics.withPrefix(Topics.DEFAULT_PREFIX), Duration.ZERO)) {
      DirectRun run = new DirectRun(outputs, results);
      new Replay(
              run,
              Replay.newStreamName(),
              block,
              count -> Terminal.progress("Beamformed", run.sent += count, total),
              failures::add)
          .flatOut(recordings);
      LocalRun.finish(outputs, results, recordings, failures.count() == failedBefore);
    }
    return outputs.latest(recordings);
  }

  @Override
  public void send(String arrayId, SnapshotBlock block) {
    DirectJob.Output output = job.process(arrayId, block);
    try {
      results.add(output.beams(), output.statuses(), output.rejects());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean isOpen() {
    return outputs.areWanted();
  }
}
