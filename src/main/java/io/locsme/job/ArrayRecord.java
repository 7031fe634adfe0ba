package io.locsme.job;

import io.locsme.beamform.state.StreamState;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An {@link ArrayState} as plain records. src/main/schema/state.proto gives their stored form.
 *
 * @param configs each distinct configuration once, the array's own first. Other fields give their
 *     places in this list.
 */
record ArrayRecord(
    List<Config> configs,
    long nextTicket,
    long lastHeard,
    long timer,
    List<Finished> finished,
    List<OpenStream> streams) {
  record Config(String text) {}

  record Finished(String name, long length) {}

  /** The setup is null before the first samples. The processor is also null after a fault. */
  record OpenStream(
      String name,
      Ordering order,
      Waiting waiting,
      StreamBeam.State beam,
      @Nullable StreamSetup setup,
      @Nullable StreamState processor) {}

  record Ordering(
      long next,
      long end,
      List<Gap> gaps,
      int config,
      long configIndex,
      List<Scheduled> scheduled,
      int carried,
      int offered,
      long progressAt,
      long lastHeard,
      int channels,
      int blockSnapshots,
      boolean silent) {}

  record Gap(long from, long to) {}

  record Scheduled(long index, int config) {}

  record Waiting(List<WaitingBlocks.Block> front, List<WaitingBlocks.Page> pages, long keptBytes) {}

  record StreamSetup(
      int config,
      boolean sound,
      double sampleRateHz,
      double frequencyHz,
      boolean headed,
      double headingDeg) {}

  static ArrayRecord of(ArrayState state, boolean withProcessors) {
    Map<String, Integer> places = new LinkedHashMap<>(Map.of(state.config, 0));
    ToIntFunction<String> place = config -> places.computeIfAbsent(config, text -> places.size());
    List<OpenStream> streams = new ArrayList<>();
    for (StreamOrder order : state.orders.values()) {
      StreamBeam beam = state.beamOf(order);
      Setup setup = beam.setup != null ? beam.setup : order.setup;
      ModelCache.Key key = setup == null ? null : setup.key();
      streams.add(
          new OpenStream(
              order.name,
              ordering(order, place),
              new Waiting(
                  List.copyOf(order.waiting.front.values()),
                  List.copyOf(order.waiting.pages),
                  order.waiting.keptBytes),
              beam.state(),
              key == null
                  ? null
                  : new StreamSetup(
                      place.applyAsInt(key.config()),
                      key.sound(),
                      key.sampleRateHz(),
                      key.frequencyHz(),
                      key.headingDeg() != null,
                      Objects.requireNonNullElse(key.headingDeg(), 0.0)),
              withProcessors ? beam.processorState() : null));
    }
    return new ArrayRecord(
        places.keySet().stream().map(Config::new).toList(),
        state.nextTicket,
        state.lastHeard,
        state.timer,
        state.finished.entrySet().stream()
            .map(entry -> new Finished(entry.getKey(), entry.getValue()))
            .toList(),
        streams);
  }

  private static Ordering ordering(StreamOrder order, ToIntFunction<String> place) {
    return new Ordering(
        order.next,
        order.end,
        order.gaps.entrySet().stream().map(gap -> new Gap(gap.getKey(), gap.getValue())).toList(),
        place.applyAsInt(order.config),
        order.configIndex,
        order.scheduled.entrySet().stream()
            .map(due -> new Scheduled(due.getKey(), place.applyAsInt(due.getValue())))
            .toList(),
        place.applyAsInt(order.carried),
        place.applyAsInt(order.offered),
        order.progressAt,
        order.lastHeard,
        order.channels,
        order.blockSnapshots,
        order.silent);
  }

  ArrayState restored(Function<ModelCache.Key, Setup> setups) {
    ArrayState state = new ArrayState();
    state.config = config(0);
    state.nextTicket = nextTicket;
    state.lastHeard = lastHeard;
    state.timer = timer;
    finished.forEach(stream -> state.finished.put(stream.name, stream.length));
    for (OpenStream stream : streams) {
      StreamOrder order = restoredOrder(stream);
      StreamBeam beam = new StreamBeam(stream.name);
      beam.restore(stream.beam);
      if (stream.setup != null) {
        Setup setup =
            setups.apply(
                new ModelCache.Key(
                    config(stream.setup.config),
                    stream.setup.sound,
                    stream.setup.sampleRateHz,
                    stream.setup.frequencyHz,
                    stream.setup.headed ? stream.setup.headingDeg : null));
        order.setup = setup;
        beam.resume(setup, stream.processor);
      }
      state.orders.put(stream.name, order);
      state.beams.put(stream.name, beam);
    }
    return state;
  }

  private StreamOrder restoredOrder(OpenStream stream) {
    Ordering stored = stream.order;
    StreamOrder order = new StreamOrder(stream.name);
    order.next = stored.next;
    order.end = stored.end;
    stored.gaps.forEach(gap -> order.gaps.put(gap.from, gap.to));
    order.config = config(stored.config);
    order.configIndex = stored.configIndex;
    stored.scheduled.forEach(due -> order.scheduled.put(due.index, config(due.config)));
    order.carried = config(stored.carried);
    order.offered = config(stored.offered);
    order.progressAt = stored.progressAt;
    order.lastHeard = stored.lastHeard;
    order.channels = stored.channels;
    order.blockSnapshots = stored.blockSnapshots;
    order.silent = stored.silent;
    stream.waiting.front.forEach(block -> order.waiting.front.put(block.index(), block));
    order.waiting.pages.addAll(stream.waiting.pages);
    order.waiting.keptBytes = stream.waiting.keptBytes;
    return order;
  }

  private String config(int place) {
    return configs.get(place).text;
  }
}
