package io.locsme.live;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.capture.RawReader;
import io.locsme.capture.ReadOptions;
import io.locsme.capture.SampleType;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.zeromq.ZMQ;

/**
 * A live source, as a command line names it. A pipe has no host, and a port that is left out is 0.
 */
public record Address(Kind kind, String host, int port) {

  private static final Pattern URL = Pattern.compile("(?s)([A-Za-z][\\w+.-]+)://(.*)");
  private static final Pattern PLACE =
      Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?/?");

  /** Each kind but standard input is named by its scheme in a URL. */
  public enum Kind {
    STDIN,
    ZMQ,
    KRAKEN,
    SEEDLINK;

    private String scheme() {
      return name().toLowerCase(Locale.ROOT);
    }

    private static @Nullable Kind ofScheme(String scheme) {
      return Arrays.stream(values())
          .filter(kind -> kind != STDIN && kind.scheme().equalsIgnoreCase(scheme))
          .findAny()
          .orElse(null);
    }
  }

  /** Null for what may be a file's name. */
  public static @Nullable Address parse(String text) {
    if (text.equals("-")) {
      return new Address(Kind.STDIN, "", 0);
    }
    Matcher url = URL.matcher(text);
    if (!url.matches()) {
      return null;
    }
    Kind kind = Kind.ofScheme(url.group(1));
    Matcher place = PLACE.matcher(url.group(2));
    if (kind != null && place.matches()) {
      int port = place.group(2) != null ? Integer.parseInt(place.group(2)) : 0;
      if (place.group(2) == null ? kind != Kind.ZMQ : port >= 1 && port <= 65_535) {
        return new Address(kind, place.group(1), port);
      }
    }
    throw new BadInputException(
        UserText.shortened(text, 100)
            + " is no live source; write zmq://HOST:PORT with the machine that GNU Radio runs on,"
            + " kraken://HOST[:PORT], seedlink://HOST[:PORT], or - for standard input");
  }

  /** The array id, unless the user gives one. */
  public String id() {
    String name = kind.scheme();
    return kind == Kind.STDIN ? name : name + "-" + host + (kind == Kind.ZMQ ? "-" + port : "");
  }

  /** Checks the options, and reads nothing yet. {@code notes} hears what the user should know. */
  public LiveSource open(ReadOptions options, Consumer<String> notes) {
    if (options.channels() > ArraySpec.MAX_CHANNELS) {
      throw new BadInputException("--channels may be at most " + ArraySpec.MAX_CHANNELS);
    }
    if ((kind == Kind.KRAKEN || kind == Kind.SEEDLINK)
        && (options.datatype() != null || options.channels() > 0)) {
      throw new BadInputException(
          (kind == Kind.KRAKEN ? "a KrakenSDR" : "SeedLink")
              + " names its own format; leave out --datatype and --channels");
    }
    Consumer<String> named = note -> notes.accept(this + ": " + note);
    SampleType type = options.datatype() == null ? null : SampleType.named(options.datatype());
    double rateHz = options.array() == null ? 0 : options.array().sampleRateHz();
    LiveSource source =
        switch (kind) {
          case STDIN ->
              type == null
                  ? PipeSource.ofWav(System.in, named)
                  : PipeSource.ofRaw(System.in, type, RawReader.channels(options), named);
          case ZMQ ->
              new ZmqSource(
                  resolved(),
                  type == null ? SampleType.CF32 : type,
                  RawReader.channels(options),
                  rateHz,
                  named);
          case KRAKEN -> new KrakenSource(resolved(), rateHz, named);
          case SEEDLINK -> new SeedLinkSource(resolved(), options.stations(), named);
        };
    return new Named(source, this, options.iqPairs());
  }

  /** Checked now, and looked up again for each connection. */
  private InetSocketAddress resolved() {
    if (new InetSocketAddress(host, port).isUnresolved()) {
      throw new BadInputException(
          this + ": the host is unknown; check its name, or give its address");
    }
    return InetSocketAddress.createUnresolved(host, port);
  }

  /** Says in each refusal whose it is. */
  private record Named(LiveSource source, Address address, boolean iqPairs) implements LiveSource {
    @Override
    public @Nullable Batch next() throws IOException, InterruptedException {
      try {
        Batch batch = source.next();
        return batch != null && iqPairs ? batch.paired() : batch;
      } catch (BadInputException e) {
        throw new BadInputException(address + ": " + e.getMessage(), e);
      }
    }

    @Override
    public boolean cannotWait() {
      return source.cannotWait();
    }

    @Override
    public boolean finish() {
      return source.finish();
    }

    @Override
    public @Nullable List<double[]> stations() {
      return source.stations();
    }

    @Override
    public void hangUp() throws IOException {
      source.hangUp();
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }

  @Override
  public String toString() {
    return kind == Kind.STDIN
        ? "standard input"
        : kind.scheme() + "://" + host + (port > 0 ? ":" + port : "");
  }
}
