package io.locsme.beamform.track;

import static io.locsme.linalg.ComplexVectors.coordinates;
import static io.locsme.linalg.ComplexVectors.divided;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.beamform.state.StateIo;
import io.locsme.linalg.Bases;
import io.locsme.linalg.Complex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches every snapshot for what the covariance does not hold, through one filter that blocks all
 * known sources. Only a snapshot that this filter hears, or that is studied anyway, is examined.
 */
public final class Lookout {
  /** The noise may be this much stronger than it was without being news. */
  private static final double MARGIN = 2;

  private final double[] filter;
  private final List<double[]> directions = new ArrayList<>();
  private Complex offset = Complex.ZERO;
  private double expected;
  private double limit = Double.POSITIVE_INFINITY;
  private double restLimit = Double.POSITIVE_INFINITY;
  private double heard;
  private int novelties;
  private int noveltiesBeforeChunk;

  Lookout(int sensors) {
    filter = new double[2 * sensors];
  }

  public double[] filter() {
    return filter;
  }

  /** The filter's output for the snapshots' mean. */
  public Complex offset() {
    return offset;
  }

  /** Takes the power of the filter's next output, and says whether it is more than noise. */
  public boolean hears(double power) {
    heard += power < limit ? power : limit;
    return power > limit;
  }

  /** Builds the filter from a chirp, which hears all directions alike and changes with each hop. */
  void aim(Covariance known, double[] mean, long hop, boolean watches) {
    int sensors = known.sensors();
    double[] chirp = new double[2 * sensors];
    Complex turn = Complex.phasor(2 * Math.PI * (1 + hop % sensors * Math.sqrt(2)) / sensors);
    Complex step = turn;
    Complex value = new Complex(1, 0);
    for (int m = 0; m < sensors; m++, value = value.times(step), step = step.times(turn)) {
      set(chirp, m, value);
    }
    System.arraycopy(
        divided(known.beyondSources(chirp), known.levels()), 0, filter, 0, filter.length);
    offset = dot(filter, mean);
    expected = MARGIN * Math.max(known.power(filter), known.noisePower(filter));
    limit = watches ? expected * Chance.limit(1) : Double.POSITIVE_INFINITY;
    restLimit = watches ? MARGIN * Chance.limit(known.freedom()) : Double.POSITIVE_INFINITY;
  }

  /**
   * Null if the known sources, the noise and a change of gain explain this snapshot, whose noise
   * has been evened.
   */
  @Nullable Novelty examine(Covariance known, double[] x) {
    double rest = energy(x);
    double surprise = 0; // xᴴR⁻¹x, within the sources
    for (int k = 0; k < known.sources(); k++) {
      double power = dot(known.modes()[k], x).power();
      rest -= power;
      surprise += power / known.powers()[k];
    }
    double noise = Math.max(known.noise(), known.powerBeyond(known.sources()) / known.freedom());
    if (!(rest > restLimit * noise)) {
      return null;
    }
    double[] news = scaled(known.beyondSources(x), 1 / Math.sqrt(noise));
    boolean ofGain = Change.isGain(known, energy(news) / known.freedom(), energy(x));
    boolean first = directions.isEmpty();
    double[] unseen = ofGain ? news : Bases.beyond(directions, news);
    // One dimension stays free, or an overload would pass for a few new sources.
    int most = Math.min(Novelty.MOST_DIRECTIONS, known.freedom() - 1);
    if (energy(unseen) > restLimit) {
      if (!ofGain && directions.size() < most) {
        directions.add(unit(unseen));
      }
      // An outlier counts for no more than noise can. A pulse's next snapshots count in full.
      System.arraycopy(
          scaled(x, Math.sqrt(restLimit / MARGIN / (energy(unseen) + surprise))),
          0,
          x,
          0,
          x.length);
    }
    novelties++;
    return ofGain
        ? null
        : new Novelty(coordinates(directions.toArray(double[][]::new), news), news, first);
  }

  /** Whether something new has come to stay, and has been seen often enough to be learnt. */
  boolean isAbrupt() {
    return novelties >= Pace.CHUNK / 2;
  }

  /** Ends a chunk, and says whether the hop, of so many snapshots by now, should end with it. */
  boolean endChunk(Count soFar, boolean due) {
    if (novelties == noveltiesBeforeChunk) {
      forgetNovelties();
    }
    noveltiesBeforeChunk = novelties;
    if (novelties > 0) {
      return isAbrupt(); // a source that is half learnt would be neither cancelled nor nulled
    }
    return due
        || (Double.isFinite(limit)
            && heard > expected * soFar.snapshots() * Chance.factor(soFar.ofNoise()));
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
    directions.clear();
    directions.addAll(Arrays.asList(stored));
    heard = io.field(heard);
    novelties = io.field(novelties);
    noveltiesBeforeChunk = io.field(noveltiesBeforeChunk);
  }
}
