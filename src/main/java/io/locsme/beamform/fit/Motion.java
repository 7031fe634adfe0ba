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
 */
record Motion(Course[][] courses, double ago) {
  static final Motion NONE = new Motion(new Course[0][], 0);

  /** A turn of which the known sources hide more than this cannot be measured. */
  private static final double HIDDEN = 0.9;

  /** The misfit within which a source is the same as one of the last fit. */
  private static final double SAME = 0.1;

  /** Speeds and offsets count from two standard deviations on. */
  private static final double SURE = 4;

  /** No null is led further than this RMS phase, in radians: a tenth of a beam. */
  private static final double REACH = 0.1;

  /** After a hop that turned one fit into the next, for a next hop of so many snapshots. */
  static Motion of(Decomposition last, Decomposition next, Hop hop, int length) {
    Motion before = last.motion();
    Course[][] courses = new Course[next.residuals().at().size()][];
    for (int k = 0; k < courses.length; k++) {
      courses[k] = sighted(next, k, hop);
      int former = before.indexOf(next.sources().get(k), last);
      Course[] again = former < 0 ? courses[k] : sighted(last, former, hop);
      for (int angle = 0; angle < courses[k].length; angle++) {
        Course earlier = former < 0 ? Course.UNSEEN : before.courses[former][angle];
        double time = before.ago + hop.length() - hop.ago();
        double speed = (again[angle].offset() - earlier.offset()) / time;
        double variance = (again[angle].variance() + earlier.variance()) / (time * time);
        courses[k][angle] = led(courses[k][angle], speed, variance, hop.ago(), length);
      }
    }
    return new Motion(courses, hop.ago());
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
              ? new Course(realDot(outside, product) / gain, variance, 0, 0)
              : Course.UNSEEN;
    }
    return courses;
  }

  private static Course led(Course now, double speed, double variance, double ago, int length) {
    if (!now.isSeen()) {
      return now;
    }
    double trust = trust(speed, variance);
    double time = ago + length / 2.0;
    double sweep = trust * speed * length;
    return new Course(
        now.offset(),
        now.variance(),
        trust(now.offset(), now.variance()) * now.offset() + trust * speed * time,
        Double.isFinite(variance) ? sweep * sweep / 12 + variance * time * time : 0);
  }

  private static double trust(double value, double variance) {
    return 1 - Chance.share(SURE * variance, value * value);
  }

  /**
   * Adds fitted source k as the next hop will hear it: where it will be, and its track about that.
   */
  void expect(Residuals residuals, int k, Source source, List<Source> expected) {
    double[] b = source.signature();
    for (int angle = 0; k < courses.length && angle < courses[k].length; angle++) {
      Course course = courses[k][angle];
      double[] slope = residuals.slopes(k)[angle];
      if (course.spread() > 0 && isInReach(course, slope)) {
        b = product(b, Phasors.ofTurns(scaled(slope, course.lead() / (2 * Math.PI))));
        expected.add(source.heardAs(turning(b, slope, Math.sqrt(course.spread()))));
      }
    }
    expected.add(source.heardAs(b));
  }

  private static boolean isInReach(Course course, double[] slope) {
    double squares = 0;
    for (double rate : slope) {
      squares += rate * rate;
    }
    return course.lead() * course.lead() * squares < REACH * REACH * slope.length;
  }

  /** The ∂b along which this fit's sources are expected to move. */
  List<double[]> tracks(Decomposition fit) {
    List<double[]> tracks = new ArrayList<>();
    for (int k = 0; k < courses.length; k++) {
      for (int angle = 0; angle < courses[k].length; angle++) {
        double[] slope = fit.residuals().slopes(k)[angle];
        if (courses[k][angle].spread() > 0 && isInReach(courses[k][angle], slope)) {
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
    return new Motion(stored, io.field(ago));
  }
}
