package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Speeds;
import io.locsme.beamform.filterbank.Snapshots;
import java.util.Arrays;
import java.util.List;

/**
 * The detections of a stream of sound. Each frame is whitened by the {@link Background} and tested
 * for {@link Arrivals}. The frames without one are learnt, and show the {@link SteadySources}.
 */
public final class SoundDetector {
  /** At the end of a stream, this share of a period is enough to test steady sources. */
  private static final double LEAST_SHARE = 0.25;

  public record State(
      int frame,
      long position,
      float[] samples,
      Background.State background,
      Arrivals.State arrivals,
      SteadySources.State steady,
      DetectionLog.State log) {
    /** The same for other sensors, each given by its former number, or by −1 if it is new. */
    public State regrouped(int before, int[] former) {
      return new State(
          frame,
          position,
          Spectrogram.regrouped(samples, before, former),
          background.regrouped(former),
          arrivals,
          steady,
          log);
    }
  }

  private final SoundLayout layout;
  private final Spectrogram spectrogram;
  private final Background background;
  private final RecentFrames recent;
  private final DetectionLog log;
  private final SteadySources steady;
  private final Arrivals arrivals;
  private final boolean isBlind;

  public SoundDetector(SoundLayout layout, SourceIds ids) {
    this.layout = layout;
    spectrogram = new Spectrogram(layout);
    background = new Background(layout);
    log = DetectionLog.ofSound(layout);
    steady = new SteadySources(layout, log, ids);
    recent = new RecentFrames(spectrogram, background);
    arrivals = new Arrivals(layout, spectrogram, background, recent, steady, log, ids);
    isBlind = layout.searchGrid().delays().hasShrunkToLine();
  }

  /** Takes snapshots, the first of which has this position. */
  public void add(Snapshots run, long position) {
    for (Snapshots rest = run; rest.count() > 0; ) {
      rest = rest.after(spectrogram.add(rest, position + run.count() - rest.count()));
      if (spectrogram.position() % layout.hop() == 0) {
        examine(spectrogram.last());
      }
    }
  }

  private void examine(long number) {
    double[][] snapshots = isBlind ? null : spectrogram.spectrum(number);
    if (isBlind || (snapshots != null && Arrays.stream(snapshots).allMatch(x -> energy(x) == 0))) {
      if (arrivals.open().isEmpty()) {
        steady.flush(layout.startOf(number));
      }
    } else if (snapshots != null && background.frames() == 0) {
      steady.start((number - 2) * layout.hop());
      background.add(snapshots, new double[snapshots.length]);
    } else if (snapshots != null) {
      Frame frame = recent.of(number, snapshots);
      if (!arrivals.add(frame)) {
        background.add(snapshots, frame.energies);
      }
    }
    arrivals.advance(number);
    if (background.freshFrames() == DETECTION.period()) {
      steady.endPeriod(background, arrivals.open(), layout.startOf(number + 1));
      background.endPeriod();
    }
  }

  /** Ends every detection, since the stream ends or breaks off. */
  public void flush() {
    if (background.frames() < DETECTION.period()
        && background.frames() >= LEAST_SHARE * DETECTION.period()) {
      steady.endPeriod(background, arrivals.open(), spectrogram.position());
    }
    arrivals.flush();
    steady.flush(spectrogram.position());
    recent.clear();
  }

  /** Those that have ended since it was last asked, but for speeds outside the range. */
  public List<Detection> take() {
    Speeds speeds = layout.searchGrid().delays().speeds();
    List<Detection> ended = log.take();
    return ended.isEmpty()
        ? ended
        : ended.stream().filter(one -> speeds.holds(one.direction())).toList();
  }

  /** Takes the bearing of the +x axis. Returns what that adds to the azimuth of a fixed source. */
  public double setHeading(double degrees) {
    double change = log.setHeading(degrees);
    if (change != 0) {
      arrivals.turn(change);
      steady.turn(change);
    }
    return change;
  }

  public State state() {
    return new State(
        layout.band().frame(),
        spectrogram.position(),
        spectrogram.state(),
        background.state(),
        arrivals.state(),
        steady.state(),
        log.state());
  }

  public void restore(State state) {
    spectrogram.restore(state.samples, state.position);
    background.restore(state.background);
    arrivals.restore(state.arrivals);
    steady.restore(state.steady);
    log.restore(state.log);
  }
}
