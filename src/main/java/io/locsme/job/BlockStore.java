package io.locsme.job;

import static java.util.Objects.requireNonNull;

import io.locsme.job.WaitingBlocks.Block;
import io.locsme.job.WaitingBlocks.Page;
import io.locsme.wire.v1.SnapshotBlock;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Holds an array's waiting blocks: their bytes while there is room, and else their offsets. */
final class BlockStore {
  private final Tickets tickets;
  private final RecordRoom room;

  BlockStore(Tickets tickets, RecordRoom room) {
    this.tickets = tickets;
    this.room = room;
  }

  /** Adds a block, and returns how many turned out to be repeats. */
  int add(ArrayState state, WaitingBlocks waiting, Arrival arrival, long index, long now)
      throws Exception {
    int bytes = arrival.block().getSerializedSize();
    boolean fits = room.take(bytes, state.waitingBytes());
    long ticket = fits ? state.nextTicket++ : WaitingBlocks.IN_KAFKA;
    if (fits) {
      tickets.set(ticket, arrival.block().toByteArray());
      waiting.keptBytes += bytes;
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
    InputRecord input = room.reread(arrayId, block.origin());
    Arrival arrival = input == null ? null : Arrival.parse(input, new Outbox(arrayId));
    // A topic that was made anew has other records at the same offsets.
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
      waiting.keptBytes -= block.bytes();
      room.release(block.bytes());
    }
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
}
