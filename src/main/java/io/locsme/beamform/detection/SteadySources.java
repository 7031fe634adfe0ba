package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.array.Direction;
import io.locsme.beamform.sources.Source;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the sources that are a part of the background: those that were on from the start, have
 * risen slowly, or have outlasted their arrival. They are tested once in each period, so their
 * times are known only to a period.
 */
public final class SteadySources {
  /**
   * A source must be heard in this many periods to be a detection, and ends if it misses as many.
   */
  private static final int PERIODS = 2;

  /**
   * One such source.
   *
   * @param next the snapshot from which its next measurement counts
   * @param missed the periods since it was last heard
   */
  public record Steady(Source source, long next, int missed) {}

  /**
   * @param since the snapshot at which the period began
   * @param ended the arrivals that ended last, each with its end
   */
  public record State(List<Steady> sources, List<Steady> ended, long since) {}

  private final SoundLayout layout;
  private final DetectionLog log;
  private final SourceIds ids;
  private final List<Steady> sources = new ArrayList<>();
  private final List<Steady> ended = new ArrayList<>();
  private long since;

  SteadySources(SoundLayout layout, DetectionLog log, SourceIds ids) {
    this.layout = layout;
    this.log = log;
    this.ids = ids;
  }

  /** Tests the sources that are known, listed or being learnt on a period that ends here. */
  void endPeriod(Background background, List<Arrival> arrivals, long position) {
    List<Direction> candidates =
        Stream.of(
                sources.stream().map(Steady::source),
                arrivals.stream().filter(one -> one.learnt).map(one -> one.source),
                ids.listed().stream())
            .flatMap(all -> all.map(Source::direction))
            .toList();
    List<Steady> missed = new ArrayList<>(sources);
    sources.clear();
    for (SteadyFit.Result found : confirmed(candidates, background)) {
      Steady known = near(found.source(), missed);
      if (!wasMostlyArrivals(position) || (known != null && hasLasted(known))) {
        missed.remove(known);
        follow(found, known, arrivals, position, missed);
      }
    }
    for (Steady silent : missed) {
      if (silent.missed + 1 < PERIODS) {
        sources.add(new Steady(silent.source, silent.next, silent.missed + 1));
      } else if (arrivals.stream().noneMatch(one -> one.source.id() == silent.source.id())) {
        log.end(silent.source.id());
      }
    }
    since = position;
  }

  /**
   * Whether arrivals took up most of the period that ends here. The frames between them hold their
   * reverberation, which seems steady, so such a period proves no new source.
   */
  private boolean wasMostlyArrivals(long position) {
    return position - since > 2L * DETECTION.period() * layout.hop();
  }

  private boolean hasLasted(Steady known) {
    return log.open().stream()
        .anyMatch(
            one ->
                one.source() == known.source.id()
                    && one.length() >= (long) PERIODS * DETECTION.period() * layout.hop());
  }

  /** The surest first, each beyond those before it. */
  private List<SteadyFit.Result> confirmed(List<Direction> candidates, Background background) {
    List<SteadyFit.Result> found = new ArrayList<>();
    if (candidates.isEmpty()) {
      return found;
    }
    SteadyFit fit = new SteadyFit(layout, background.fresh(), background.freshFrames());
    List<SteadyFit.Result> alone = new ArrayList<>();
    for (Direction candidate : candidates) {
      SteadyFit.Result result = isAmong(candidate, alone) ? null : fit.near(candidate, List.of());
      if (result != null) {
        alone.add(result);
      }
    }
    alone.sort(Comparator.comparingDouble(one -> -one.evidence()));
    for (SteadyFit.Result one : alone) {
      SteadyFit.Result result =
          found.isEmpty()
              ? one
              : fit.near(
                  one.source().direction(),
                  found.stream().map(other -> other.source().direction()).toList());
      if (result != null
          && !isAmong(result.source().direction(), found)
          && found.size() < DETECTION.mostArrivals()) {
        found.add(result);
      }
    }
    return found;
  }

  private boolean isAmong(Direction direction, List<SteadyFit.Result> results) {
    return results.stream().anyMatch(one -> layout.areOne(one.source(), direction));
  }

  private @Nullable Steady near(Source source, List<Steady> all) {
    return all.stream()
        .filter(one -> layout.areOne(source, one.source.direction()))
        .findFirst()
        .orElse(null);
  }

  /** While an arrival from its direction is open, that one speaks for it. */
  private void follow(
      SteadyFit.Result found,
      @Nullable Steady known,
      List<Arrival> arrivals,
      long position,
      List<Steady> others) {
    Source heard = found.source();
    Arrival arrival =
        arrivals.stream()
            .filter(
                one ->
                    layout.areOne(heard, one.source.direction())
                        || (known != null && one.source.id() == known.source.id()))
            .findFirst()
            .orElse(null);
    if (arrival != null) {
      if (known != null && known.source.id() != arrival.source.id()) {
        log.end(known.source.id());
      }
      sources.add(new Steady(heard.tracked(arrival.source.id(), heard.snr()), position, 0));
      if (arrival.learnt) { // the background hides it more and more, but the period shows it whole
        boolean faded = 2 * arrival.end <= since + position;
        arrival.end = faded ? position : arrival.end;
        log.add(
            new Measurement(
                heard.tracked(arrival.source.id(), heard.snr()),
                arrival.onset,
                arrival.end,
                (double) Math.min(position - since, (long) DETECTION.period() * layout.hop()),
                found.variance(),
                found.ambiguity(),
                1));
      }
      return;
    }
    Set<Long> taken = new HashSet<>();
    Stream.concat(sources.stream(), others.stream()).forEach(one -> taken.add(one.source.id()));
    arrivals.forEach(one -> taken.add(one.source.id()));
    Source source =
        heard.tracked(known != null ? known.source.id() : ids.identify(heard, taken), heard.snr());
    long from = known != null ? known.next : notBefore(source, since);
    if (from < position) {
      log.add(
          new Measurement(
              source,
              from,
              position,
              (double) (position - from),
              found.variance(),
              found.ambiguity(),
              1.0 / PERIODS));
    }
    sources.add(new Steady(source, Math.max(from, position), 0));
  }

  /**
   * An arrival begins. A steady source in its direction ends there, to go on after it if the next
   * period still shows it. Returns the ids of the others.
   */
  Set<Long> interrupt(Source arrival, long onset) {
    Set<Long> others = new HashSet<>();
    for (Steady one : sources) {
      if (layout.areOne(arrival, one.source.direction())) {
        log.end(one.source.id(), one.missed == 0 ? onset : Math.min(onset, one.next));
      } else {
        others.add(one.source.id());
      }
    }
    sources.replaceAll(
        one ->
            others.contains(one.source.id()) ? one : new Steady(one.source, one.next, PERIODS - 1));
    return others;
  }

  /** This position, or the end of the last arrival from the same direction if that is later. */
  long notBefore(Source source, long position) {
    Steady last = near(source, ended);
    return last == null ? position : Math.max(position, last.next);
  }

  List<Direction> directions() {
    return sources.stream().map(one -> one.source.direction()).toList();
  }

  /** The one that is heard now in a source's direction and band, if any is. */
  @Nullable Source heardAs(Source source) {
    Steady known = near(source, sources);
    return known != null && known.missed == 0 && known.source.sharesBandWith(source)
        ? known.source
        : null;
  }

  /** Whether an arrival has become one of these sources. */
  boolean speaksFor(Arrival arrival) {
    return arrival.learnt
        && sources.stream()
            .anyMatch(one -> one.source.id() == arrival.source.id() && one.missed == 0);
  }

  /** An arrival ends. Its detection goes on only if it has become a steady source. */
  void takeOver(Arrival arrival, long end) {
    long id = arrival.source.id();
    boolean goesOn = speaksFor(arrival);
    if (!goesOn) {
      log.end(id, end);
    }
    sources.replaceAll(
        one ->
            one.source.id() == id || layout.areOne(arrival.source, one.source.direction())
                ? new Steady(one.source, end, one.missed)
                : one);
    ended.add(0, new Steady(arrival.source, end, 0));
    ended.subList(Math.min(ended.size(), DETECTION.mostArrivals()), ended.size()).clear();
  }

  /** Ends all detections. Those of the sources that were heard last reach to this position. */
  void flush(long position) {
    sources.stream()
        .filter(one -> one.missed == 0)
        .forEach(one -> log.end(one.source.id(), position));
    log.endAll(position);
    sources.replaceAll(one -> new Steady(one.source, position, one.missed));
    since = position;
  }

  void turn(double degrees) {
    for (List<Steady> all : List.of(sources, ended)) {
      all.replaceAll(one -> new Steady(one.source.turned(degrees), one.next, one.missed));
    }
  }

  State state() {
    return new State(List.copyOf(sources), List.copyOf(ended), since);
  }

  void restore(State state) {
    sources.addAll(state.sources);
    ended.addAll(state.ended);
    since = state.since;
  }

  /** For a stream that is first heard at this position. */
  void start(long position) {
    since = position;
  }
}
