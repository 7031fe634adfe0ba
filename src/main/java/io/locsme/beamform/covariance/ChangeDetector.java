package io.locsme.beamform.covariance;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches every snapshot for what the covariance does not hold, through one filter that blocks all
 * known sources. Only a snapshot that this filter hears, or that is studied anyway, is examined.
 */
public final class ChangeDetector {
  /** The noise may be this much stronger than it was without being news. */
  private static final double MARGIN = 2;

  private final List<double[]> directions = new ArrayList<>();
  private double[] filter;
  private Complex offset = Complex.ZERO;
  private double[][] blocked = {};
  private double[][] tracks = {};
  private double usual;
  private double expected;
  private double limit = Double.POSITIVE_INFINITY;
  private double restLimit = Double.POSITIVE_INFINITY;
  private double noise;
  private double heard;
  private int novelties;
  private int noveltiesBeforeChunk;

  ChangeDetector(int sensors) {
    filter = new double[2 * sensors];
  }

  public double[] filter() {
    return filter;
  }

  /** The filter's output for the snapshots' mean. */
  public Complex offset() {
    return offset;
  }

  /** The power above which an output is more than noise. */
  public double limit() {
    return limit;
  }

  /** An output that is over the limit counts for no more. */
  public Complex clipped(Complex output) {
    return output.times(Math.sqrt(limit / output.power()));
  }

  /** Takes the energy of a chunk's outputs. */
  public void hear(double energy) {
    heard += energy;
  }

  /**
   * Builds the filter from a chirp, which hears all directions alike and changes with each hop. It
   * blocks the sources' tracks too, if that leaves as many dimensions again to listen in.
   *
   * @param allowance the factor by which moving sources may lift the noise all the same
   */
  void aim(
      Covariance known,
      List<double[]> moves,
      double[] mean,
      long hop,
      boolean watches,
      double allowance) {
    List<double[]> basis =
        new ArrayList<>(Arrays.asList(known.modes()).subList(0, known.sources()));
    for (int k = 0; k < moves.size() && hasRoom(known, moves.size()); k++) {
      Bases.add(basis, known.levels().under(moves.get(k)));
    }
    blocked = basis.toArray(new double[0][]);
    tracks = Arrays.copyOfRange(blocked, known.sources(), blocked.length);
    int sensors = known.sensors();
    double step = (1 + hop % sensors * Math.sqrt(2)) / sensors;
    double[] turns = new double[sensors];
    for (int m = 1; m < sensors; m++) {
      turns[m] = turns[m - 1] + m * step;
    }
    double[] chirp = Phasors.ofTurns(turns);
    filter = known.levels().under(Bases.beyond(blocked, blocked.length, chirp));
    offset = dot(filter, mean);
    usual = Math.max(known.power(filter), known.noisePower(filter));
    expected = allowance * MARGIN * usual;
    limit = watches ? expected * FalseAlarm.limit(1) : Double.POSITIVE_INFINITY;
    restLimit =
        watches ? allowance * MARGIN * FalseAlarm.limit(known.freedom()) : Double.POSITIVE_INFINITY;
    noise = Math.max(known.noise(), known.powerBeyond(known.sources()) / known.freedom());
  }

  static boolean hasRoom(Covariance known, int tracks) {
    return known.freedom() > 2 * tracks;
  }

  /** Orthonormal, and outside the sources, with the noise evened. */
  double[][] tracks() {
    return tracks;
  }

  /**
   * Whether more of a snapshot lies outside the sources and their tracks than the noise explains.
   */
  boolean isOdd(double rest) {
    return rest > restLimit * noise;
  }

  /**
   * Takes an odd snapshot, whose noise has been evened, and scales it down if it is an outlier.
   * Null if a change of gain explains it.
   */
  @Nullable Innovation examine(Covariance known, double[] x) {
    double surprise = 0; // xᴴR⁻¹x, within the sources
    for (int k = 0; k < known.sources(); k++) {
      surprise += dotPower(known.modes()[k], x) / known.powers()[k];
    }
    double[] news = scale(Bases.beyond(blocked, blocked.length, x), 1 / Math.sqrt(noise));
    boolean ofGain = SceneChange.isGain(known, energy(news) / known.freedom(), energy(x));
    boolean first = directions.isEmpty();
    double[] unseen = ofGain ? news : Bases.beyond(directions, news);
    // One dimension stays free, or an overload would pass for a few new sources.
    int most = Math.min(Innovation.MOST_DIRECTIONS, known.freedom() - 1);
    if (energy(unseen) > restLimit) {
      if (!ofGain && directions.size() < most) {
        directions.add(unit(unseen));
      }
      // An outlier counts for no more than noise can. A pulse's next snapshots count in full.
      scale(x, Math.sqrt(restLimit / MARGIN / (energy(unseen) + surprise)));
    }
    novelties++;
    return ofGain
        ? null
        : new Innovation(coordinates(directions.toArray(double[][]::new), news), news, first);
  }

  /** Whether something new has come to stay, and has been seen often enough to be learnt. */
  boolean isAbrupt() {
    return novelties >= Adaptation.CHUNK / 2;
  }

  /** Ends a chunk, and says whether it held something new. */
  boolean endChunk() {
    if (novelties == noveltiesBeforeChunk && novelties > 0) {
      forgetNovelties();
    }
    noveltiesBeforeChunk = novelties;
    return novelties > 0;
  }

  /** Whether so many snapshots of a hop have been louder together than chance explains. */
  boolean isAlarmed(int length, double span) {
    return heard > expected * length
        && Double.isFinite(limit)
        && heard > expected * length * FalseAlarm.factor(new SampleSize(length, span, 1).ofNoise());
  }

  /** Whether they have been no louder than the covariance says. */
  boolean isCalm(int length, double span) {
    double chance = FalseAlarm.factor(new SampleSize(length, span, 1).ofNoise());
    return novelties == 0 && Double.isFinite(limit) && heard < usual * length * chance;
  }

  void endHop() {
    heard = 0;
    forgetNovelties();
  }

  private void forgetNovelties() {
    directions.clear();
    novelties = 0;
    noveltiesBeforeChunk = 0;
  }

  void transfer(StateIo io) throws IOException {
    double[][] stored = io.columns(directions.toArray(double[][]::new), filter.length);
    if (io.loads()) {
      directions.clear();
      directions.addAll(Arrays.asList(stored));
    }
    heard = io.field(heard);
    novelties = io.field(novelties);
    noveltiesBeforeChunk = io.field(noveltiesBeforeChunk);
  }
}
