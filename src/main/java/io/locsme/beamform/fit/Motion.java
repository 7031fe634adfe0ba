package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.realDot;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.turning;

import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Chance;
import io.locsme.beamform.track.Covariance;
import io.locsme.beamform.track.Hop;
import io.locsme.linalg.Phasors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Where the fitted sources are heading. A source that turns by δ spills δ·∂b outside the known
 * sources, where no chance correlation blurs it. Two hops in a row give its speed.
 *
 * @param courses for each source and angle; none in a steady scene
 * @param ago how long before the end of the last hop its offsets held
 * @param ahead the length of the next hop
 */
record Motion(Course[][] courses, double ago, int ahead) {
  static final Motion NONE = new Motion(new Course[0][], 0, 0);

  /** A turn of which the known sources hide more than this cannot be measured. */
  private static final double HIDDEN = 0.9;

  /** The misfit within which a source is the same as one of the last fit. */
  private static final double SAME = 0.1;

  /** No null is led further than this RMS phase, in radians: a tenth of a beam. */
  private static final double REACH = 0.1;

  /** After a hop that turned one fit into the next. */
  static Motion of(Decomposition last, Decomposition next, Hop hop) {
    Motion before = last.motion();
    Course[][] courses = new Course[next.residuals().at().size()][];
    for (int k = 0; k < courses.length; k++) {
      courses[k] = sighted(next, k, hop);
      int former = before.indexOf(next.sources().get(k), last);
      Course[] again = former < 0 ? new Course[0] : sighted(last, former, hop);
      double time = before.ago + hop.length() - hop.ago();
      for (int angle = 0; angle < again.length; angle++) {
        courses[k][angle] =
            courses[k][angle].withSpeed(before.courses[former][angle], again[angle], time);
      }
    }
    return new Motion(courses, hop.ago(), 0);
  }

  Motion forHop(int length) {
    return new Motion(courses, ago, length);
  }

  private int indexOf(Source source, Decomposition fit) {
    int best = -1;
    double least = SAME;
    for (int k = 0; k < courses.length; k++) {
      double apart = misfit(fit.sources().get(k).signature(), source.signature());
      best = apart < least ? k : best;
      least = Math.min(least, apart);
    }
    return best;
  }

  /** δ = Re(dᴴE[x·y*])/(‖d‖²·E|s|²), for the part d of ∂b that lies outside the sources. */
  private static Course[] sighted(Decomposition fit, int k, Hop hop) {
    Source source = fit.sources().get(k);
    Covariance covariance = fit.covariance();
    double[] product = covariance.levels().under(hop.through(source.filter()));
    double power = hop.powerThrough(source.filter());
    double signal = power - covariance.noisePower(source.filter());
    boolean clear = signal > 0 && fit.residuals().misfitOf(k) < Explanation.POOR_FIT;
    double[][] slopes = fit.residuals().slopes(k);
    Course[] courses = new Course[slopes.length];
    for (int angle = 0; angle < slopes.length; angle++) {
      double[] turn = covariance.levels().under(turning(source.signature(), slopes[angle], 1));
      double[] outside = covariance.beyondSources(turn);
      double gain = energy(outside) * signal;
      double variance = covariance.noise() * power / (2 * hop.count().ofNoise() * gain * signal);
      courses[angle] =
          clear && energy(outside) > (1 - HIDDEN) * energy(turn)
              ? Course.at(realDot(outside, product) / gain, variance)
              : Course.UNSEEN;
    }
    return courses;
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
  void expect(Residuals residuals, int k, Source source, List<Source> expected) {
    double[] b = source.signature();
    for (int angle = 0; k < courses.length && angle < courses[k].length; angle++) {
      if (isLed(residuals, k, angle)) {
        Course course = courses[k][angle];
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

  /** Saves this one, or loads another, for a fit of so many angles. */
  Motion transfer(StateIo io, int angles) throws IOException {
    if (io.version() < 4) {
      return NONE;
    }
    Course[][] stored = new Course[io.field(courses.length)][angles];
    for (int k = 0; k < stored.length; k++) {
      for (int angle = 0; angle < angles; angle++) {
        stored[k][angle] = (k < courses.length ? courses[k][angle] : Course.UNSEEN).transfer(io);
      }
    }
    return new Motion(stored, io.field(ago), io.field(ahead));
  }
}
