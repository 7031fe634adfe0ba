package io.locsme.live;

import io.locsme.capture.SampleType;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

/**
 * One of GNU Radio's ZeroMQ sinks. It connects as both SUB and PULL, and keeps the one that the
 * sink accepts. ZeroMQ itself connects again when it must.
 */
final class ZmqSource implements LiveSource {
  private static final int QUEUED_MESSAGES = 256;
  private static final long LARGEST_MESSAGE = 1 << 24;
  private static final int PATIENCE_MILLIS = 5000;
  private static final int KEEPALIVE_SECONDS = 10;

  /** JeroMQ 0.6 now and then connects and never greets. It tries again only after this time. */
  private static final int HANDSHAKE_MILLIS = 1000;

  private final InetSocketAddress address;
  private final Consumer<String> notes;
  private final RadioStream stream;
  private final Deque<Batch> batches = new ArrayDeque<>();
  private final ZContext context = new ZContext();
  private ZMQ.@Nullable Socket socket;
  private boolean quiet;

  ZmqSource(
      InetSocketAddress address,
      SampleType type,
      int channels,
      double rateHz,
      Consumer<String> notes) {
    this.address = address;
    this.notes = notes;
    stream = new RadioStream(type, channels, rateHz, notes);
  }

  @Override
  public Batch next() {
    while (batches.isEmpty()) {
      boolean first = socket == null;
      socket = socket == null ? accepted() : socket;
      byte[] part = socket.recv();
      while (part != null && socket.hasReceiveMore()) { // a publisher's key comes first
        part = socket.recv();
      }
      noteSilence(part == null);
      if (part != null) {
        RadioMessage message = RadioMessage.parse(part);
        batches.addAll(stream.add(message));
        if (first && message.index() < 0 && socket.getSocketType() == SocketType.SUB) {
          notes.accept(
              "without tags, samples that the sink drops cannot be noticed; turn on its 'Pass"
                  + " Tags'");
        }
      }
    }
    return batches.removeFirst();
  }

  private ZMQ.Socket accepted() {
    List<ZMQ.Socket> both = List.of(connected(SocketType.SUB), connected(SocketType.PULL));
    int ready;
    try (ZMQ.Poller poller = context.createPoller(2)) {
      both.forEach(one -> poller.register(one, ZMQ.Poller.POLLIN));
      while (poller.poll(PATIENCE_MILLIS) <= 0) {
        noteSilence(true);
      }
      ready = poller.pollin(0) ? 0 : 1;
    }
    both.get(1 - ready).close();
    return both.get(ready);
  }

  private ZMQ.Socket connected(SocketType kind) {
    ZMQ.Socket made = context.createSocket(kind);
    made.setRcvHWM(QUEUED_MESSAGES);
    made.setMaxMsgSize(LARGEST_MESSAGE);
    made.setReceiveTimeOut(PATIENCE_MILLIS);
    made.setHandshakeIvl(HANDSHAKE_MILLIS);
    made.setIPv6(address.getHostString().startsWith("["));
    made.setTCPKeepAlive(1);
    made.setTCPKeepAliveIdle(KEEPALIVE_SECONDS);
    made.setTCPKeepAliveInterval(KEEPALIVE_SECONDS);
    if (kind == SocketType.SUB) {
      made.subscribe(new byte[0]);
    }
    made.connect("tcp://" + address.getHostString() + ":" + address.getPort());
    return made;
  }

  private void noteSilence(boolean now) {
    if (now && !quiet) {
      notes.accept(
          "nothing is coming; is the flow graph running, with a PUB or PUSH sink? Still trying");
    } else if (quiet && !now) {
      notes.accept("samples are coming");
    }
    quiet = now;
  }

  @Override
  public boolean cannotWait() {
    return true;
  }

  @Override
  public void close() {
    context.close();
  }
}
