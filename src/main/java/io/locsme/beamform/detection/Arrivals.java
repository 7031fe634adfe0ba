package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.array.Direction;
import io.locsme.beamform.sources.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the sounds that stand out from the background, and follows each until it ends. */
public final class Arrivals {
  /** An arrival that starts within this many learnt frames may have been on all along. */
  private static final int FIRST_FRAMES = 2;

  /**
   * @param alarm the frame at which the test gave an alarm that has not been located, or 0
   * @param first the first frame of that alarm's evidence
   */
  public record State(
      PageTest.State test, List<Arrival.State> open, long alarm, long first, boolean fromStart) {}

  private final SoundLayout layout;
  private final Spectrogram spectrogram;
  private final Background background;
  private final RecentFrames recent;
  private final SteadySources steady;
  private final DetectionLog log;
  private final SourceIds ids;
  private final OnsetPicker picker;
  private final PageTest test;
  private final List<Arrival> open = new ArrayList<>();
  private long alarm;
  private long first;
  private boolean fromStart;

  Arrivals(
      SoundLayout layout,
      Spectrogram spectrogram,
      Background background,
      RecentFrames recent,
      SteadySources steady,
      DetectionLog log,
      SourceIds ids) {
    this.layout = layout;
    this.spectrogram = spectrogram;
    this.background = background;
    this.steady = steady;
    this.log = log;
    this.ids = ids;
    this.recent = recent;
    picker = new OnsetPicker(layout, spectrogram, background, recent);
    test = new PageTest(layout);
  }

  List<Arrival> open() {
    return open;
  }

  /** Tests a frame. Returns whether it holds an arrival that the background should not learn. */
  boolean add(Frame frame) {
    double heard = 0;
    boolean unlearnt = false;
    for (Arrival arrival : List.copyOf(open)) {
      double[] advances = layout.advances(arrival.source.direction());
      double evidence = frame.evidence(advances, wavesBut(arrival));
      double beamEnergy = frame.beamEnergy(advances);
      if (alarm == 0 && evidence > 0 && isRenewed(arrival, frame.number, beamEnergy)) {
        raiseAlarm(frame.number, 1);
        close(arrival, picker.onset(frame.number, frame.number, arrival.source.direction()));
      } else {
        arrival.add(frame.number, evidence, beamEnergy);
        heard += Math.max(0, evidence);
        unlearnt |= evidence > 0 && !arrival.learnt;
      }
    }
    if (alarm == 0 && open.size() < DETECTION.mostArrivals()) {
      int age =
          test.add(
              frame.scan(test.size(), wavesBut(null)),
              StrictMath.exp(-DETECTION.echoShare() * heard),
              background.memory());
      if (age > 0 || isLouderAtSteadySource(frame)) {
        raiseAlarm(frame.number, Math.max(1, age));
      }
    }
    return unlearnt || (alarm > 0 && !fromStart);
  }

  private boolean isLouderAtSteadySource(Frame frame) {
    return open.isEmpty()
        && steady.directions().stream().map(layout::advances).anyMatch(frame::isDominatedBy);
  }

  private boolean isRenewed(Arrival arrival, long frame, double beamEnergy) {
    return arrival.isExceededBy(beamEnergy)
        && layout.startOf(frame) - arrival.onset
            > DETECTION.newArrivalSeconds() * layout.band().rate();
  }

  private void raiseAlarm(long frame, int age) {
    alarm = frame;
    first = frame - age + 1;
    fromStart = background.frames() - age < FIRST_FRAMES;
    test.clear();
  }

  /** Does what is due after a frame, whether or not that could be tested. */
  void advance(long frame) {
    if (alarm > 0 && frame - alarm >= DETECTION.lookahead()) {
      locate(frame);
    }
    for (Arrival arrival : List.copyOf(open)) {
      arrival.learnt |= layout.startOf(frame) - arrival.onset > layout.longestArrival();
      if (frame - arrival.last == OnsetPicker.REACH) {
        settle(arrival);
      } else if (arrival.last - arrival.measured >= DETECTION.measuredFrames()) {
        measure(arrival, layout.startOf(arrival.last));
      }
      // One that was on from the start fades at once, so it waits for the test of steady sources.
      boolean waits = alarm > 0 || (arrival.learnt && background.frames() < DETECTION.period());
      if (arrival.hasEnded(frame, layout, open.size() > 1) && !waits) {
        close(arrival, arrival.end);
      }
    }
  }

  private List<double[]> wavesBut(@Nullable Arrival own) {
    return open.stream()
        .filter(other -> !other.equals(own))
        .map(other -> layout.advances(other.source.direction()))
        .toList();
  }

  /** Opens the arrival that gave the alarm. */
  private void locate(long frame) {
    List<double[]> others = wavesBut(null);
    List<Frame> frames = recent.between(first, frame);
    long alarmed = alarm;
    alarm = 0;
    if (frames.isEmpty()) {
      return;
    }
    ArrivalFit fit = new ArrivalFit(layout, background.whitener(), frames, others);
    Peak peak = fit.locate(steady.directions());
    Source source = fit.level(peak.direction());
    if (!fit.standsOut(source)) {
      return;
    }
    // What the background has half learnt still stands out now and then, and is nothing new.
    Source known = source.snr() < 1 ? steady.heardAs(source) : null;
    Arrival arrival;
    if (known == null) {
      arrival = begun(source, peak.ambiguity(), alarmed);
    } else if (open.stream().noneMatch(other -> other.source.id() == known.id())) {
      arrival =
          new Arrival(
              source.tracked(known.id(), source.snr()), 0, layout.startOf(first), first, true);
    } else {
      return;
    }
    arrival.last = alarmed;
    open.add(arrival);
    for (Arrival one : open) { // the earlier ones may have seemed to end only because it hid them
      double[] advances = layout.advances(one.source.direction());
      one.reconsider();
      long from = one.equals(arrival) ? alarmed : one.last + 1;
      frames.stream()
          .filter(later -> later.number >= from)
          .forEach(
              later ->
                  one.add(
                      later.number,
                      later.evidence(advances, wavesBut(one)),
                      later.beamEnergy(advances)));
    }
    open.stream()
        .filter(one -> frame - one.last > OnsetPicker.REACH && one.measured < one.last)
        .toList()
        .forEach(this::settle);
  }

  /** A new arrival ends whatever the array cannot tell from it. */
  private Arrival begun(Source source, double ambiguity, long alarmed) {
    long onset =
        fromStart
            ? Math.max(0, (first - FIRST_FRAMES - 1) * layout.hop())
            : picker.onset(first, alarmed, source.direction());
    for (Arrival earlier : List.copyOf(open)) {
      if (layout.areOne(source, earlier.source.direction())) {
        close(earlier, Math.max(onset, earlier.onset + 1));
      }
    }
    Set<Long> taken = steady.interrupt(source, onset);
    open.forEach(other -> taken.add(other.source.id()));
    return new Arrival(
        source.tracked(ids.identify(source, taken), source.snr()),
        ambiguity,
        steady.notBefore(source, onset),
        first,
        fromStart);
  }

  /** Measures an arrival up to its end, since it has paused. */
  private void settle(Arrival arrival) {
    measure(
        arrival,
        Math.max(
            arrival.onset + 1,
            picker.end(
                Math.max(
                    arrival.last - OnsetPicker.REACH,
                    arrival.onset / layout.hop() + 1 + OnsetPicker.REACH),
                arrival.last,
                arrival.source.direction())));
  }

  /** Hands the frames that it has had since the last measurement to the log. */
  private void measure(Arrival arrival, long to) {
    List<double[]> others = wavesBut(arrival);
    double[] advances = layout.advances(arrival.source.direction());
    List<Frame> frames =
        recent.between(arrival.measured + 1, arrival.last).stream()
            .filter(frame -> frame.evidence(advances, others) > 0)
            .toList();
    arrival.measured = arrival.last;
    arrival.end = to;
    if (!frames.isEmpty()) {
      ArrivalFit fit = new ArrivalFit(layout, background.whitener(), frames, others);
      Direction refined = fit.refine(arrival.source.direction());
      Direction direction =
          layout.areOne(arrival.located, refined) ? refined : arrival.source.direction();
      Source source = fit.level(direction);
      arrival.source = source.tracked(arrival.source.id(), source.snr());
      log.add(
          new Measurement(
              arrival.source,
              arrival.onset,
              to,
              steady.speaksFor(arrival) ? 0 : (double) frames.size() * layout.hop(),
              fit.variance(direction),
              arrival.ambiguity,
              1));
    }
  }

  private void close(Arrival arrival, long limit) {
    if (arrival.measured < arrival.last) {
      measure(arrival, limit);
    }
    open.remove(arrival);
    steady.takeOver(arrival, Math.min(arrival.end, limit));
  }

  /** Ends all arrivals, since the stream breaks off. */
  void flush() {
    long frame = spectrogram.last();
    if (alarm > 0) {
      locate(frame);
    }
    for (Arrival arrival : List.copyOf(open)) {
      if (arrival.last == frame) {
        arrival.end = spectrogram.position();
      } else if (arrival.measured < arrival.last) {
        settle(arrival);
      }
      close(arrival, arrival.end);
    }
    test.clear();
  }

  void turn(double degrees) {
    open.forEach(arrival -> arrival.turn(degrees));
  }

  State state() {
    return new State(
        test.state(), open.stream().map(Arrival::state).toList(), alarm, first, fromStart);
  }

  void restore(State state) {
    test.restore(state.test);
    state.open.forEach(one -> open.add(Arrival.restored(one)));
    alarm = state.alarm;
    first = state.first;
    fromStart = state.fromStart;
  }
}
