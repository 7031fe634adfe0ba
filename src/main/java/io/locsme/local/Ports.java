package io.locsme.local;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Free loopback ports for services that bind them seconds later. The system's own choice will not
 * do: it may give the same port to one of Flink's listeners meanwhile. It hands out those from
 * 32768 or higher, so these lie below.
 */
public final class Ports {
  private static final int FIRST = 10_000;
  private static final int EPHEMERAL = 32_768;
  private static final int ATTEMPTS = 1000;

  private Ports() {}

  public static int free() throws IOException {
    try (ServerSocket socket = hold(0)) {
      return socket.getLocalPort();
    }
  }

  /** Port 0 is any free one. */
  static ServerSocket hold(int port) throws IOException {
    InetAddress loopback = InetAddress.getByName(Broker.LOOPBACK);
    for (int attempt = 1; ; attempt++) {
      try {
        int wanted = port == 0 ? ThreadLocalRandom.current().nextInt(FIRST, EPHEMERAL) : port;
        return new ServerSocket(wanted, 1, loopback);
      } catch (BindException taken) {
        if (port != 0 || attempt == ATTEMPTS) {
          throw taken;
        }
      }
    }
  }
}
