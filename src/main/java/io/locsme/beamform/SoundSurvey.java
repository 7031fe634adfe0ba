package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.Direction;
import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.search.Detection;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.stages.WidebandModel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Runs the search that steers a beam through a recording, and lists what it finds. Internal. */
public final class SoundSurvey {
  /** A source that is seen once needs the evidence of two bare sightings. */
  private static final double LONE_EVIDENCE = 28;

  private static final int MOST_MOMENTS = 4;

  /**
   * One source, as it was seen best.
   *
   * @param power at one sensor, in the bins that show it, in any unit
   * @param moments when it was clearest, in order, as snapshots from the first that was given
   */
  public record Source(
      Direction direction, double power, double fit, double chance, List<Long> moments) {}

  private final WidebandModel model;
  private final int sensors;
  private final Stft stft;
  private final GainEqualizer frames;
  private final WidebandSearch listener;
  private final List<Detection> sightings = new ArrayList<>();
  private long frameCount;

  public SoundSurvey(ArraySpec spec, double rate) {
    model = new WidebandModel(spec, rate);
    sensors = spec.sensors();
    Band band = model.band(model.layout);
    stft = new Stft(sensors, band.frame(), model.layout.overlap(), false);
    frames = new GainEqualizer(model.sky.delays(), band);
    listener = new WidebandSearch(model.sky, band);
  }

  /** Takes the next snapshots. */
  public void add(float[] samples) {
    for (int at = 0; at < samples.length; at += sensors) {
      if (stft.add(samples, at)) {
        if (stft.whole() && frameCount++ % (model.layout.overlap() / 2) == 0) {
          if (listener.hear(frames.next(stft))) {
            sightings.addAll(listener.sightings());
          }
        } else {
          stft.skip();
        }
      }
    }
  }

  /** Each sighting joins the nearest source that a surer one has founded, or founds its own. */
  private List<List<Detection>> sources() {
    sightings.sort(Comparator.comparingDouble(sighting -> -sighting.evidence()));
    List<List<Detection>> sources = new ArrayList<>();
    for (Detection seen : sightings) {
      List<Detection> same =
          sources.stream()
              .filter(source -> surest(source).isOf(model.sky, seen))
              .min(Comparator.comparingDouble(source -> distance(surest(source), seen)))
              .orElseGet(ArrayList::new);
      if (same.isEmpty()) {
        sources.add(same);
      }
      same.add(seen);
    }
    return sources;
  }

  private double distance(Detection a, Detection b) {
    return model.sky.distance(a.direction(), b.direction());
  }

  private static Detection surest(List<Detection> source) {
    return source.get(0);
  }

  /** Ends the survey. The surest source is first. */
  public List<Source> finish() {
    listener.search();
    sightings.addAll(listener.sightings());
    return sources().stream()
        .filter(source -> source.size() > 1 || surest(source).evidence() > LONE_EVIDENCE)
        .map(this::summary)
        .toList();
  }

  private Source summary(List<Detection> source) {
    Detection best = surest(source);
    int apart = model.band(model.layout).recentBeats();
    List<Long> beats = new ArrayList<>();
    for (Detection seen : source) {
      if (beats.size() < MOST_MOMENTS
          && beats.stream().allMatch(beat -> Math.abs(beat - seen.beat()) >= apart)) {
        beats.add(seen.beat());
      }
    }
    return new Source(
        best.direction(),
        best.power(),
        best.fit(),
        best.chance(),
        beats.stream().sorted().map(beat -> beat * model.layout.frame() / 2).toList());
  }

  /** Whether the recording was long enough to show a steady source. */
  public boolean longEnough() {
    return listener.hasHeardEnough();
  }

  /** What is doubtful in the description. */
  public List<Warning> warnings() {
    return model.warnings(model.layout);
  }
}
