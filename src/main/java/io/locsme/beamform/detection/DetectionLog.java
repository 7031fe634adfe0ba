package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.array.Placement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Joins each source's measurements into detections, and holds those that have ended until they are
 * taken. Directions are averaged on the ground, so an array may turn during a detection.
 */
public final class DetectionLog {
  /** The snapshots of a piece, where the sample rate is unknown. */
  private static final long UNTIMED_PIECE = 1 << 24;

  /** The array has turned by {@code turned} degrees from east. */
  public record State(List<Activity> open, double turned, long resumed) {}

  private final long piece;
  private final int sensorsForF;
  private final Map<Long, Activity> open = new LinkedHashMap<>();
  private List<Detection> ended = List.of();
  private double turned;

  /** No detection starts before this position, at which the stream last broke off. */
  private long resumed;

  private DetectionLog(long piece, int sensorsForF) {
    this.piece = piece;
    this.sensorsForF = sensorsForF;
  }

  /** The rate is 0 if unknown. */
  static DetectionLog ofRadio(double rateHz) {
    return new DetectionLog(
        rateHz > 0 ? (long) (DETECTION.pieceSeconds() * rateHz) : UNTIMED_PIECE, 0);
  }

  static DetectionLog ofSound(SoundLayout layout) {
    return new DetectionLog(
        Math.max(
            (long) (DETECTION.pieceSeconds() * layout.band().rate()),
            (long) DETECTION.period() * layout.hop()),
        layout.sensors());
  }

  /** Starts a detection of its source, or goes on with the one that is open. */
  void add(Measurement next) {
    long id = next.source().id();
    Activity known = open.get(id);
    if (known == null) {
      known = Activity.empty(id, Math.min(next.to(), Math.max(next.from(), resumed)), 0);
    } else if (known.length() >= piece && next.to() > known.end()) {
      report(known);
      known = Activity.empty(id, known.end(), known.isDetection() ? 1 : 0);
    }
    open.put(id, known.with(next, turned));
  }

  /** The position at which the stream last broke off, or 0. */
  public long resumed() {
    return resumed;
  }

  List<Activity> open() {
    return List.copyOf(open.values());
  }

  /** Ends a source's detection where it was last heard, if it has one. */
  void end(long source) {
    Activity known = open.remove(source);
    if (known != null) {
      report(known);
    }
  }

  /** The same at this position. */
  void end(long source, long position) {
    open.computeIfPresent(
        source, (id, known) -> known.endingAt(Math.max(position, known.onset() + 1)));
    end(source);
  }

  /** Ends all, since the stream breaks off at this position. */
  void endAll(long position) {
    resumed = position;
    open().forEach(known -> end(known.source()));
  }

  private void report(Activity activity) {
    if (activity.isDetection()) {
      ended = ended.isEmpty() ? new ArrayList<>() : ended;
      ended.add(activity.detection(sensorsForF));
    }
  }

  /** Those that have ended since it was last asked. They are no part of the state. */
  public List<Detection> take() {
    List<Detection> taken = ended;
    ended = List.of();
    return taken;
  }

  /** Takes the bearing of the +x axis. Returns what that adds to the azimuth of a fixed source. */
  public double setHeading(double degrees) {
    double change = Math.IEEEremainder(degrees - Placement.EAST - turned, 360);
    turned = degrees - Placement.EAST;
    return change;
  }

  public State state() {
    return new State(open(), turned, resumed);
  }

  public void restore(State state) {
    state.open.forEach(known -> open.put(known.source(), known));
    turned = state.turned;
    resumed = state.resumed;
  }
}
