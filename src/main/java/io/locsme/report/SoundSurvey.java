package io.locsme.report;

import io.locsme.array.ArraySpec;
import io.locsme.beamform.Warning;
import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.detection.Detection;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.filterbank.SubbandFrame;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.stages.WidebandModel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Runs the search that steers a beam through a recording, and lists what it finds. */
public final class SoundSurvey {
  /** A source that is seen once needs the evidence of two weak detections. */
  private static final double LONE_EVIDENCE = 28;

  private static final int MOST_MOMENTS = 4;

  private final WidebandModel model;
  private final int sensors;
  private final Stft stft;
  private final GainEqualizer gains;
  private final WidebandSearch search;
  private final List<FoundSource> detections = new ArrayList<>();
  private long frames;

  public SoundSurvey(ArraySpec spec, double rate) {
    model = new WidebandModel(spec, rate);
    sensors = spec.sensors();
    stft = new Stft(model.stft(), sensors, 0);
    gains = new GainEqualizer(model.searchGrid().delays().gains());
    search = new WidebandSearch(model.searchGrid(), model.band());
  }

  /** Takes the next snapshots. */
  public void add(float[] samples) {
    for (int t = 0, count = samples.length / sensors; t < count; ) {
      t += stft.add(new Snapshots(samples, t, count - t));
      if (stft.hasFrame()) {
        SubbandFrame frame = gains.apply(stft.analyse());
        stft.synthesise(new double[0][]);
        if (frame.whole()
            && frames++ % (model.layout().overlap() / 2) == 0
            && search.add(frame.snapshots())) {
          detections.addAll(search.detections());
        }
      }
    }
  }

  /** Each detection joins the nearest source that a surer one has founded, or founds its own. */
  private List<List<FoundSource>> sources() {
    detections.sort(Comparator.comparingDouble(detection -> -detection.evidence()));
    List<List<FoundSource>> sources = new ArrayList<>();
    for (FoundSource seen : detections) {
      List<FoundSource> same =
          sources.stream()
              .filter(source -> surest(source).isOf(model.searchGrid(), seen))
              .min(Comparator.comparingDouble(source -> distance(surest(source), seen)))
              .orElseGet(ArrayList::new);
      if (same.isEmpty()) {
        sources.add(same);
      }
      same.add(seen);
    }
    return sources;
  }

  private double distance(FoundSource a, FoundSource b) {
    return model.searchGrid().distance(a.direction(), b.direction());
  }

  private static FoundSource surest(List<FoundSource> source) {
    return source.get(0);
  }

  /**
   * Ends the survey. The surest source is first. If the detections confirm any, then the rest are
   * taken for sidelobes, and those that one source of theirs confirms are listed once.
   */
  public List<SurveyedSource> finish(List<Detection> heard) {
    search.search();
    detections.addAll(search.detections());
    List<List<FoundSource>> found =
        sources().stream()
            .filter(source -> source.size() > 1 || surest(source).evidence() > LONE_EVIDENCE)
            .filter(source -> model.spec().speeds().holds(surest(source).direction()))
            .toList();
    Set<Long> listed = new HashSet<>();
    List<List<FoundSource>> confirmed =
        found.stream()
            .filter(source -> confirming(surest(source), heard).map(listed::add).orElse(false))
            .toList();
    return SurveyedSource.relative(
        (confirmed.isEmpty() ? found : confirmed).stream().map(this::summary).toList());
  }

  /** The source of the nearest detection that the array cannot tell from this one. */
  private Optional<Long> confirming(FoundSource found, List<Detection> heard) {
    return heard.stream()
        .filter(
            one ->
                FoundSource.areOne(
                    model.searchGrid(),
                    found.direction(),
                    one.direction(),
                    Math.min(found.frequency(), one.frequencyHz())))
        .min(
            Comparator.comparingDouble(
                one -> model.searchGrid().distance(found.direction(), one.direction())))
        .map(Detection::source);
  }

  private SurveyedSource summary(List<FoundSource> source) {
    FoundSource best = surest(source);
    int apart = WidebandSearch.recentSteps(model.band());
    List<Long> steps = new ArrayList<>();
    for (FoundSource seen : source) {
      if (steps.size() < MOST_MOMENTS
          && steps.stream().allMatch(step -> Math.abs(step - seen.step()) >= apart)) {
        steps.add(seen.step());
      }
    }
    return new SurveyedSource(
        best.direction(),
        10 * Math.log10(best.power()),
        best.fit(),
        best.chance(),
        steps.stream().sorted().map(step -> step * model.layout().frame() / 2).toList());
  }

  /** Whether the recording was long enough to show a steady source. */
  public boolean longEnough() {
    return search.hasHeardEnough();
  }

  /** What is doubtful in the description. */
  public List<Warning> warnings() {
    return model.layoutWarnings();
  }
}
