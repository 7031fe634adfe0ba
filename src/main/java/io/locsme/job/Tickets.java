package io.locsme.job;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.state.MapState;
import org.jspecify.annotations.Nullable;

/** The bytes of an array's waiting blocks and of their pages, each under a number. */
interface Tickets {
  byte[] get(long ticket) throws Exception;

  /** Null removes the ticket. */
  void set(long ticket, byte @Nullable [] bytes) throws Exception;

  record InState(MapState<Long, byte[]> state) implements Tickets {
    @Override
    public byte[] get(long ticket) throws Exception {
      return state.get(ticket);
    }

    @Override
    public void set(long ticket, byte @Nullable [] bytes) throws Exception {
      if (bytes == null) {
        state.remove(ticket);
      } else {
        state.put(ticket, bytes);
      }
    }
  }

  final class InMemory implements Tickets {
    private final Map<Long, byte[]> map = new HashMap<>();

    @Override
    public byte[] get(long ticket) {
      return requireNonNull(map.get(ticket));
    }

    @Override
    public void set(long ticket, byte @Nullable [] bytes) {
      map.compute(ticket, (key, old) -> bytes);
    }
  }

  /** Holds changes back from other tickets until they are committed. */
  final class Staged implements Tickets {
    private final Tickets committed;
    private final Map<Long, byte @Nullable []> changes = new HashMap<>();

    Staged(Tickets committed) {
      this.committed = committed;
    }

    @Override
    public byte[] get(long ticket) throws Exception {
      byte[] changed = changes.get(ticket);
      return changed != null ? changed : committed.get(ticket);
    }

    @Override
    public void set(long ticket, byte @Nullable [] bytes) {
      changes.put(ticket, bytes);
    }

    void commit() throws Exception {
      for (Map.Entry<Long, byte @Nullable []> change : changes.entrySet()) {
        committed.set(change.getKey(), change.getValue());
      }
    }
  }
}
