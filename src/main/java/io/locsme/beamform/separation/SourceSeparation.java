package io.locsme.beamform.separation;

import static io.locsme.beamform.separation.SeparationParameters.SEPARATION;
import static io.locsme.beamform.separation.SourceSample.SEGMENT;
import static io.locsme.linalg.ComplexVectors.combine;
import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.sources.Decomposition;
import io.locsme.beamform.sources.SeparatedSource;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells one band's sources apart by what they send, where geometry cannot. It keeps a bounded
 * sample of the scene, and unmixes it each time that the sample's span has doubled. It rests once
 * that span is long, and while the geometry explains all that is heard.
 */
public final class SourceSeparation {
  /** A variance that says nothing: errors ten times as large as a source. */
  private static final double UNKNOWN = 100;

  /**
   * What a separation has found.
   *
   * @param informative whether it could tell any two sources apart
   */
  public record Result(List<SeparatedSource> sources, boolean informative) {}

  /** The sample is null while it rests. */
  public record State(
      SourceSample.@Nullable State sample,
      int stride,
      int due,
      int sources,
      int resting,
      double spent) {}

  private @Nullable SourceSample sample;

  /** One segment in this many is sampled. */
  private int stride = 1;

  /** The size of the sample at which the next separation is due. */
  private int due;

  /** The number of sources when the sample was started or widened, or 0 if there is none. */
  private int sources;

  /** The snapshots for which it is still to rest. */
  private int resting;

  /** The outputs that the steps have taken, and that the stream has not yet paid for. */
  private double spent;

  /**
   * Takes snapshots of one chunk, of which the first has this position in the stream.
   *
   * @param unusual whether the change detector has found something new in them
   */
  public void add(
      float[] samples, int first, int count, long position, double[] mean, boolean unusual) {
    if (sample == null
        || position / SEGMENT % stride != 0
        || sample.size() >= SEPARATION.mostSegments()) {
      return;
    }
    if (unusual) {
      sample.discard();
    } else {
      sample.add(samples, first, count, (int) (position % SEGMENT), mean);
    }
  }

  /**
   * Takes the fit after an interval, and returns a new separation if one is due.
   *
   * @param outdated whether a source of the last separation has gone
   */
  public @Nullable Result update(
      Decomposition fit, IntervalStatistics interval, boolean moving, boolean outdated) {
    Covariance covariance = fit.covariance();
    spent = Math.max(0, spent - SEPARATION.costPerSnapshot() * interval.length());
    resting = Math.max(0, resting - interval.length());
    if (moving
        || fit.isCrowded()
        || covariance.sources() == 0
        || covariance.sampleSize().snapshots() < SEPARATION.fewestSnapshots()) {
      sample = null;
      sources = 0;
      return null;
    }
    if (sample != null && !holds(covariance, sample, interval.scratch())) {
      sample = null;
      sources = 0;
    }
    if (covariance.sources() != sources || (sample == null && outdated)) {
      if (!fit.isExact()) {
        // A source that has only now been counted was there all along, and the sample lacks it.
        start(
            sample != null && interval.abrupt()
                ? sample.within(covariance)
                : new SourceSample(covariance),
            1);
      }
    } else if (sample == null && resting == 0 && !fit.isExact()) {
      start(new SourceSample(covariance), SEPARATION.widestStride());
      due = SEPARATION.mostSegments();
    } else if (sample != null && sample.size() >= due && spent < SEPARATION.savedCost()) {
      Result result = separate(sample, fit, interval.scratch());
      plan(sample);
      return result;
    }
    return null;
  }

  private static boolean holds(Covariance covariance, SourceSample sample, Scratch scratch) {
    return sample.factor().length <= covariance.sources()
        && Arrays.stream(sample.factor())
            .allMatch(column -> covariance.holds(column, sample.subspaceSnapshots(), scratch));
  }

  private void start(SourceSample next, int firstStride) {
    while (next.size() > SEPARATION.mostSegments() / 2) {
      next.thin();
    }
    sample = next;
    sources = next.factor().length;
    stride = firstStride;
    due = next.size() + SEPARATION.firstSegments();
  }

  private void plan(SourceSample taken) {
    if (taken.size() >= SEPARATION.mostSegments() && stride >= SEPARATION.widestStride()) {
      sample = null;
      resting = SEPARATION.rest();
      return;
    }
    if (taken.size() >= SEPARATION.mostSegments()) {
      taken.thin();
      stride *= 2;
    }
    due = Math.min(SEPARATION.mostSegments(), 2 * taken.size());
  }

  /** The fit's sources are the start. Geometry does no more than that here. */
  private Result separate(SourceSample taken, Decomposition fit, Scratch scratch) {
    double[][] start =
        fit.sources().stream()
            .map(source -> coordinates(taken.filters(), source.signature()))
            .toArray(double[][]::new);
    IndependentComponents found =
        IndependentComponents.of(
            taken.signals(scratch),
            Arrays.stream(taken.filters()).mapToDouble(fit.covariance()::noisePower).toArray(),
            Bases.dual(start),
            SEPARATION.mostSteps(),
            scratch);
    spent += (double) found.steps() * sources * taken.size() * SEGMENT;
    double[][] filters = combined(taken.filters(), found.unmixing());
    double[][] signatures = combined(taken.factor(), Bases.dual(found.unmixing()));
    List<SeparatedSource> separated = new ArrayList<>();
    for (int j = 0; j < sources; j++) {
      int own = j;
      double[] noise = fit.covariance().noiseTimes(filters[j]);
      double signal = 1 - realDot(filters[j], noise);
      if (signal < SEPARATION.leastSignal()) {
        continue;
      }
      double[][] errors =
          IntStream.range(0, sources)
              .filter(i -> i != own)
              .mapToObj(
                  i -> {
                    // The noise that two outputs share passes for a leak.
                    double variance =
                        (found.variances()[i][own] + dotPower(filters[i], noise))
                            / (signal * signal);
                    return scaled(signatures[i], Math.sqrt(Math.min(UNKNOWN, variance)));
                  })
              .toArray(double[][]::new);
      separated.add(new SeparatedSource(signatures[j], errors, taken.subspaceSnapshots()));
    }
    return new Result(separated, found.isInformative());
  }

  private static double[][] combined(double[][] columns, double[][] mixes) {
    return Arrays.stream(mixes).map(mix -> combine(columns, mix)).toArray(double[][]::new);
  }

  public State state() {
    return new State(sample == null ? null : sample.state(), stride, due, sources, resting, spent);
  }

  public void restore(State state, int sensors) {
    sample = state.sample == null ? null : SourceSample.restored(state.sample, sensors);
    stride = state.stride;
    due = state.due;
    sources = state.sources;
    resting = state.resting;
    spent = state.spent;
  }
}
