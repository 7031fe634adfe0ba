package io.locsme.beamform.sources;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.beamform.covariance.IntervalStatistics;
import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Phasors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Where the fitted sources are heading. Sightings in two hops in a row give their speeds.
 *
 * @param courses for each source and angle; none in a steady scene
 * @param ago how long before the end of the last hop its offsets held
 * @param ahead the length of the next hop
 * @param explains whether turns explain the last hop; it matters only as that hop ends
 */
record SourceMotion(AngleTrack[][] courses, double ago, int ahead, boolean explains) {
  static final SourceMotion NONE = new SourceMotion(new AngleTrack[0][], 0, 0, false);

  /** Turns explain a change if they account for this share of the spill. */
  private static final double EXPLAINED = 0.75;

  /** The misfit within which a source is the same as one of the last fit. */
  private static final double SAME = 0.1;

  /** No null is led further than this RMS phase, in radians: about a twelfth of a beam. */
  private static final double REACH = 0.15;

  /** After a hop that turned one fit into the next. */
  static SourceMotion of(Decomposition last, Decomposition next, IntervalStatistics hop) {
    SourceMotion before = last.motion();
    AngleTrack[][] again = new AngleTrack[before.courses.length][];
    double spill = 0;
    double turned = 0;
    for (int k = 0; k < again.length; k++) {
      AngleMeasurement sighting = AngleMeasurement.of(last, k, hop);
      again[k] = sighting.courses();
      spill += sighting.spill();
      turned += sighting.turned();
    }
    double time = before.ago + hop.length() - hop.ago();
    AngleTrack[][] courses = new AngleTrack[next.residuals().at().size()][];
    for (int k = 0; k < courses.length; k++) {
      courses[k] = AngleMeasurement.of(next, k, hop).courses();
      int former = before.indexOf(next.sources().get(k), last);
      for (int angle = 0; former >= 0 && angle < courses[k].length; angle++) {
        courses[k][angle] =
            courses[k][angle].withSpeed(before.courses[former][angle], again[former][angle], time);
      }
    }
    return new SourceMotion(courses, hop.ago(), 0, turned > EXPLAINED * Math.max(0, spill));
  }

  /** Along how many tracks the sources move; 0 if turns do not explain what has changed. */
  int count() {
    return explains && courses.length > 0 ? courses.length * courses[0].length : 0;
  }

  SourceMotion forHop(int length) {
    return new SourceMotion(courses, ago, length, explains);
  }

  private int indexOf(SourceComponent source, Decomposition fit) {
    int best = -1;
    double least = SAME;
    for (int k = 0; k < courses.length; k++) {
      double apart = misfit(fit.sources().get(k).signature(), source.signature());
      best = apart < least ? k : best;
      least = Math.min(least, apart);
    }
    return best;
  }

  /** From the last sighting to the middle of the next hop. */
  private double time() {
    return ago + ahead / 2.0;
  }

  private boolean isLed(Residuals residuals, int k, int angle) {
    double squares = 0;
    for (double rate : residuals.slopes(k)[angle]) {
      squares += rate * rate;
    }
    double lead = courses[k][angle].lead(time());
    return courses[k][angle].isKnown()
        && lead * lead * squares < REACH * REACH * residuals.likelihood().sensors();
  }

  /** Whether every source that could spill more than the noise within the reach is led. */
  boolean leadsAll(Decomposition fit) {
    for (int k = 0; k < fit.sources().size(); k++) {
      double power = energy(fit.sources().get(k).signature()) / fit.covariance().noise();
      if (power * REACH * REACH > 1 && (k >= courses.length || !isLed(fit.residuals(), k, 0))) {
        return false;
      }
    }
    return true;
  }

  /** Adds source k as the next hop will hear it: where it will be, and its track about that. */
  void expect(Residuals residuals, int k, SourceComponent source, List<SourceComponent> expected) {
    double[] b = source.signature();
    for (int angle = 0; k < courses.length && angle < courses[k].length; angle++) {
      if (isLed(residuals, k, angle)) {
        AngleTrack course = courses[k][angle];
        double[] slope = residuals.slopes(k)[angle];
        b = product(b, Phasors.ofTurns(scaled(slope, course.lead(time()) / (2 * Math.PI))));
        expected.add(source.heardAs(turning(b, slope, course.spread(time(), ahead))));
      }
    }
    expected.add(source.heardAs(b));
  }

  /** The ∂b along which this fit's sources are expected to move. */
  List<double[]> tracks(Decomposition fit) {
    List<double[]> tracks = new ArrayList<>();
    for (int k = 0; k < courses.length; k++) {
      for (int angle = 0; angle < courses[k].length; angle++) {
        if (isLed(fit.residuals(), k, angle)) {
          double[] slope = fit.residuals().slopes(k)[angle];
          tracks.add(turning(fit.sources().get(k).signature(), slope, 1));
        }
      }
    }
    return tracks;
  }

  /** Saves this one, or loads another, for a fit of so many sources and angles. */
  SourceMotion transfer(StateIo io, int sources, int angles) throws IOException {
    if (io.version() < 4) {
      return NONE;
    }
    AngleTrack[][] stored = new AngleTrack[io.field(courses.length > 0) ? sources : 0][angles];
    for (int k = 0; k < stored.length; k++) {
      for (int angle = 0; angle < angles; angle++) {
        stored[k][angle] =
            (k < courses.length ? courses[k][angle] : AngleTrack.UNSEEN).transfer(io);
      }
    }
    return new SourceMotion(stored, io.field(ago), io.field(ahead), false);
  }
}
