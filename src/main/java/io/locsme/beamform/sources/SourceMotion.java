package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.TrackingParameters.TRACKING;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.linalg.Phasors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where the fitted sources are heading. Measurements in two successive intervals give their speeds.
 *
 * @param angleTracks one for each source and angle, or none in a steady scene
 * @param meanAge how long before the end of the last interval the offsets held
 * @param ahead the length of the next interval
 */
public record SourceMotion(AngleTrack[][] angleTracks, double meanAge, int ahead) {
  static final SourceMotion NONE = new SourceMotion(new AngleTrack[0][], 0, 0);

  /** The tracks go source after source, with one for each angle. */
  public record State(List<AngleTrack> tracks, double meanAge, int ahead) {}

  /** The number of tracks is 0 unless turns explain what has changed. */
  record Measurement(SourceMotion motion, int explainingTracks) {}

  /** After an interval that turned one fit into the next. */
  static Measurement measure(Decomposition last, Decomposition next, IntervalStatistics interval) {
    SourceMotion before = last.motion();
    AngleTrack[][] again = new AngleTrack[before.angleTracks.length][];
    double leakage = 0;
    double turned = 0;
    for (int k = 0; k < again.length; k++) {
      AngleMeasurement measured = AngleMeasurement.of(last, k, interval);
      again[k] = measured.angleTracks();
      leakage += measured.leakage();
      turned += measured.turned();
    }
    double time = before.meanAge + interval.length() - interval.meanAge();
    AngleTrack[][] angleTracks = new AngleTrack[next.residuals().at().size()][];
    for (int k = 0; k < angleTracks.length; k++) {
      angleTracks[k] = AngleMeasurement.of(next, k, interval).angleTracks();
      int former = before.indexOf(next.sources().get(k), last);
      for (int angle = 0; former >= 0 && angle < angleTracks[k].length; angle++) {
        angleTracks[k][angle] =
            angleTracks[k][angle].withSpeed(
                before.angleTracks[former][angle], again[former][angle], time);
      }
    }
    boolean explained =
        angleTracks.length > 0 && turned > TRACKING.explainedByTurns() * Math.max(0, leakage);
    return new Measurement(
        new SourceMotion(angleTracks, interval.meanAge(), 0),
        explained ? angleTracks.length * angleTracks[0].length : 0);
  }

  SourceMotion forInterval(int length) {
    return new SourceMotion(angleTracks, meanAge, length);
  }

  private int indexOf(SourceComponent source, Decomposition fit) {
    int best = -1;
    double least = TRACKING.sameComponent();
    for (int k = 0; k < angleTracks.length; k++) {
      double apart = misfit(fit.sources().get(k).signature(), source.signature());
      best = apart < least ? k : best;
      least = Math.min(least, apart);
    }
    return best;
  }

  /** The time from the last measurement to the middle of the next interval. */
  private double time() {
    return meanAge + ahead / 2.0;
  }

  private boolean isPredictable(Residuals residuals, int k, int angle) {
    double squares = 0;
    for (double rate : residuals.slopes(k)[angle]) {
      squares += rate * rate;
    }
    double predictedOffset = angleTracks[k][angle].predictedOffset(time());
    return angleTracks[k][angle].isKnown()
        && predictedOffset * predictedOffset * squares
            < TRACKING.farthestSteer()
                * TRACKING.farthestSteer()
                * residuals.likelihood().sensors();
  }

  /** Whether every source is predictable that could leak more than the noise by such a turn. */
  boolean predictsAll(Decomposition fit) {
    for (int k = 0; k < fit.sources().size(); k++) {
      double power = energy(fit.sources().get(k).signature()) / fit.covariance().noise();
      if (power * TRACKING.farthestSteer() * TRACKING.farthestSteer() > 1
          && (k >= angleTracks.length || !isPredictable(fit.residuals(), k, 0))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Adds source k as it is expected in the next interval: its vector in the middle, and its
   * derivatives for the track around that.
   */
  void expect(Residuals residuals, int k, SourceComponent source, List<SourceComponent> expected) {
    double[] b = source.signature();
    for (int angle = 0; k < angleTracks.length && angle < angleTracks[k].length; angle++) {
      if (isPredictable(residuals, k, angle)) {
        AngleTrack track = angleTracks[k][angle];
        double[] slope = residuals.slopes(k)[angle];
        b = Phasors.turned(b, slope, track.predictedOffset(time()));
        expected.add(source.withSignature(turning(b, slope, track.spread(time(), ahead))));
      }
    }
    expected.add(source.withSignature(b));
  }

  /** The ∂b along which this fit's sources are expected to move. */
  List<double[]> tracks(Decomposition fit) {
    List<double[]> tracks = new ArrayList<>();
    for (int k = 0; k < angleTracks.length; k++) {
      for (int angle = 0; angle < angleTracks[k].length; angle++) {
        if (isPredictable(fit.residuals(), k, angle)) {
          double[] slope = fit.residuals().slopes(k)[angle];
          tracks.add(turning(fit.sources().get(k).signature(), slope, 1));
        }
      }
    }
    return tracks;
  }

  State state() {
    return new State(Arrays.stream(angleTracks).flatMap(Arrays::stream).toList(), meanAge, ahead);
  }

  static SourceMotion restored(State state, int angles) {
    AngleTrack[][] tracks = new AngleTrack[state.tracks.size() / angles][];
    Arrays.setAll(
        tracks, k -> state.tracks.subList(k * angles, (k + 1) * angles).toArray(AngleTrack[]::new));
    return new SourceMotion(tracks, state.meanAge, state.ahead);
  }
}
