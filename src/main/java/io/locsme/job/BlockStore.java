package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.job.WaitingBlocks.Block;
import io.locsme.job.WaitingBlocks.Page;
import io.locsme.kafka.Rereader;
import io.locsme.wire.Limits;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.SimpleCounter;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Holds waiting blocks. Their bytes go into map state while there is room. Beyond that only their
 * offsets do, and they are read from Kafka again when their turn comes.
 */
final class BlockStore implements AutoCloseable {

  /** What all subtasks of a TaskManager have put into their state since they started. */
  private static final AtomicLong KEPT_BY_ALL = new AtomicLong();

  private static final long ROOM_FOR_ALL = Runtime.getRuntime().maxMemory() / 4;

  /** The bytes of blocks and of pages, by their tickets. */
  interface Tickets {
    byte[] get(long ticket) throws Exception;

    /** Null removes the ticket. */
    void set(long ticket, byte @Nullable [] bytes) throws Exception;
  }

  private final Tickets tickets;
  private final Rereader kafka;
  private final Counter rereads;
  private long kept;

  private BlockStore(Tickets tickets, Rereader kafka, Counter rereads) {
    this.tickets = tickets;
    this.kafka = kafka;
    this.rereads = rereads;
  }

  static BlockStore inState(MapState<Long, byte[]> state, Rereader kafka, Counter rereads) {
    return new BlockStore(
        new Tickets() {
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
        },
        kafka,
        rereads);
  }

  /** For blocks that come in order, of which only a loss before the first samples has to wait. */
  static BlockStore inMemory() {
    Map<Long, byte[]> map = new HashMap<>();
    return new BlockStore(
        new Tickets() {
          @Override
          public byte[] get(long ticket) {
            return requireNonNull(map.get(ticket));
          }

          @Override
          public void set(long ticket, byte @Nullable [] bytes) {
            map.compute(ticket, (key, old) -> bytes);
          }
        },
        new Rereader(new Properties()),
        new SimpleCounter());
  }

  /** Adds a block, and returns how many turned out to be repeats. */
  int add(ArrayState state, WaitingBlocks waiting, Arrival arrival, long index, long now)
      throws Exception {
    int bytes = arrival.block().getSerializedSize();
    boolean fits =
        waiting.keptBytes + bytes <= Limits.WAITING_BYTES
            && KEPT_BY_ALL.get() + bytes <= ROOM_FOR_ALL;
    long ticket = fits ? state.nextTicket++ : WaitingBlocks.IN_KAFKA;
    if (fits) {
      tickets.set(ticket, arrival.block().toByteArray());
      count(waiting, bytes);
    }
    return merge(
            waiting,
            new Block(index, ticket, arrival.count(), fits ? bytes : 0, now, arrival.origin()))
        + settle(state, waiting);
  }

  /** The block's content; null if it was left in Kafka, and is no longer there. */
  @Nullable Arrival read(String arrayId, String stream, Block block) throws Exception {
    if (block.ticket() != WaitingBlocks.IN_KAFKA) {
      return Arrival.of(SnapshotBlock.parseFrom(tickets.get(block.ticket())), block.origin());
    }
    rereads.inc();
    ConsumerRecord<byte[], byte[]> record = kafka.read(block.origin());
    InputRecord input = record == null ? null : InputRecord.of(record);
    // A topic that was made anew has other records at the same offsets.
    Arrival arrival =
        input != null && input.arrayId.equals(arrayId)
            ? Arrival.parse(input, new Outbox(arrayId))
            : null;
    if (arrival != null
        && arrival.count() == block.count()
        && arrival.block().getStream().equals(stream)
        && (!arrival.block().hasIndex() || arrival.block().getIndex() == block.index())) {
      return arrival;
    }
    LoggerFactory.getLogger(BlockStore.class)
        .warn("A waiting block is no longer at {}; raise the topic's retention", block.origin());
    return null;
  }

  /** Removes the first block, and returns how many others turned out to be repeats. */
  int removeFirst(ArrayState state, WaitingBlocks waiting) throws Exception {
    discard(waiting, waiting.front.pollFirstEntry().getValue());
    return settle(state, waiting);
  }

  /** Of two blocks at one index the longer stays, or else the earlier. */
  private int merge(WaitingBlocks waiting, Block block) throws Exception {
    Block twin = waiting.front.putIfAbsent(block.index(), block);
    if (twin == null) {
      return 0;
    }
    if (block.count() > twin.count()) {
      waiting.front.put(block.index(), block);
      discard(waiting, twin);
    } else {
      discard(waiting, block);
    }
    return 1;
  }

  private void discard(WaitingBlocks waiting, Block block) throws Exception {
    if (block.ticket() != WaitingBlocks.IN_KAFKA) {
      tickets.set(block.ticket(), null);
      count(waiting, -block.bytes());
    }
  }

  private void count(WaitingBlocks waiting, long bytes) {
    waiting.keptBytes += bytes;
    long change = Math.max(bytes, -kept); // restored blocks were never counted
    kept += change;
    KEPT_BY_ALL.addAndGet(change);
  }

  /** Opens the pages whose turn has come, and puts away the far end of a long front. */
  private int settle(ArrayState state, WaitingBlocks waiting) throws Exception {
    int repeats = 0;
    while (!waiting.pages.isEmpty()
        && (waiting.isEmpty() || waiting.pages.first().first() <= waiting.first().index())) {
      long ticket = requireNonNull(waiting.pages.pollFirst()).ticket();
      for (Block block : BlockPages.read(tickets.get(ticket))) {
        repeats += merge(waiting, block);
      }
      tickets.set(ticket, null);
    }
    while (waiting.front.size() >= 2 * WaitingBlocks.PAGE) {
      Deque<Block> page = new ArrayDeque<>();
      while (page.size() < WaitingBlocks.PAGE) {
        page.addFirst(waiting.front.pollLastEntry().getValue());
      }
      long ticket = state.nextTicket++;
      tickets.set(ticket, BlockPages.write(page));
      waiting.pages.add(
          new Page(
              page.getFirst().index(), page.getLast().index() + page.getLast().count(), ticket));
    }
    return repeats;
  }

  @Override
  public void close() {
    KEPT_BY_ALL.addAndGet(-kept);
    kept = 0;
    kafka.close();
  }
}
