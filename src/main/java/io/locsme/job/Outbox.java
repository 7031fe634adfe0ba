package io.locsme.job;

import io.locsme.array.UserText;
import io.locsme.kafka.Origin;
import io.locsme.wire.Reject;
import io.locsme.wire.Status;
import io.locsme.wire.v1.BeamBlock;
import java.util.ArrayList;
import java.util.List;

/**
 * What one record or timer produced. It is sent on afterwards, so that a failing sink is never
 * mistaken for a bad record.
 */
final class Outbox {
  private static final int LONGEST_REASON = 1000;

  final String arrayId;
  final List<BeamBlock> beams = new ArrayList<>(2);
  final List<Status> statuses = new ArrayList<>(0);
  final List<Reject> rejects = new ArrayList<>(0);
  long snapshots;
  int gaps;
  int duplicates;

  Outbox(String arrayId) {
    this.arrayId = arrayId;
  }

  void reject(Origin origin, Reject.Code code, String reason) {
    rejects.add(
        new Reject(
            arrayId.isEmpty() ? null : arrayId,
            origin.topic(),
            origin.partition(),
            origin.offset(),
            code.toString(),
            UserText.shortened(reason, LONGEST_REASON)));
  }
}
