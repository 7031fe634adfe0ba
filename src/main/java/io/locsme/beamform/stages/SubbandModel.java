package io.locsme.beamform.stages;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Warning;
import io.locsme.beamform.covariance.SlidingCovariances;
import io.locsme.beamform.diagnostics.Plausibility;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.sources.Sectors;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.linalg.Buffers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An array file made ready for complex samples in sub-bands. */
public final class SubbandModel implements StreamModel {
  /** As statuses spell it. */
  public static final String ALGORITHM = "subband-mvdr";

  public static final int MAX_SENSORS = 64;

  /** The most that sub-bands × sensors² may be. It bounds the state. */
  private static final int MAX_SIZE = 1 << 18;

  /** The most that sub-bands × beams may be. It bounds the time that a survey takes. */
  private static final int MAX_WEIGHT_SETS = 1 << 12;

  /**
   * With fewer, late echoes and a wide band fill the sub-bands' covariances. With more, each learns
   * too slowly.
   */
  private static final int SUBBANDS_FOR_BEAMS = 128;

  /**
   * A direction finder's sub-bands are one to two times this far apart, which parts channels of
   * 12.5 kHz.
   */
  private static final double FINDER_SPACING_HZ = 1500;

  private static final int FEWEST_FOR_FINDER = 64;
  private static final int MOST_FOR_FINDER = 2048;

  /** A survey needs this many snapshots for each sub-band. */
  private static final int SNAPSHOTS_FOR_SUBBAND = 64;

  /** A period is at most this many seconds long, unless that would give too few snapshots. */
  private static final double PERIOD_SECONDS = 0.5;

  /**
   * The fewest blocks in a period. Weights need thousands of snapshots, and a list of transmitters
   * fewer.
   */
  private static final int SHORTEST_PERIOD = 512;

  private static final int SHORTEST_FINDER_PERIOD = 128;

  /**
   * Sub-bands share their steering vectors if these differ by less than this many wavelengths
   * across the array.
   */
  private static final double SAME_STEERING = 0.002;

  /** A slice, in snapshots × sensors × (sensors + beams). */
  private static final int SLICE_WORK = 1 << 22;

  private final ArraySpec spec;
  private final Receiver receiver;
  private final SubbandSectors sectors;

  /** With the number of sub-bands that the array file asks for. */
  static SubbandModel of(ArraySpec spec, Receiver receiver) {
    int most = mostSubbands(spec);
    if (spec.sensors() > MAX_SENSORS) {
      throw new BadInputException(
          "subbands takes at most "
              + MAX_SENSORS
              + " sensors, not "
              + spec.sensors()
              + "; exclude some, or cut out channels with band_hz");
    }
    if (spec.subbands() > most) {
      throw new BadInputException(
          "with these sensors and beams, subbands may be at most "
              + most
              + ", not "
              + spec.subbands()
              + "; use fewer, or auto");
    }
    String name = spec.algorithm();
    if (name != null
        && !spec.invertsPower()
        && !name.replace('_', '-').equals(Algorithm.LOCSME_SG.toString())) {
      throw new BadInputException(
          "sub-bands have an algorithm of their own, and cannot use "
              + name
              + "; leave out algorithm or subbands, or choose power-inversion");
    }
    int usual = spec.beams().isEmpty() ? forFinder(receiver) : SUBBANDS_FOR_BEAMS;
    return new SubbandModel(
        spec, receiver, spec.subbands() > 0 ? spec.subbands() : Math.min(most, usual));
  }

  /** For one survey of this many snapshots, with as many sub-bands as those can fill. */
  static SubbandModel forSurvey(ArraySpec spec, Receiver receiver, int snapshots) {
    int filled = Integer.highestOneBit(snapshots / SNAPSHOTS_FOR_SUBBAND);
    return new SubbandModel(
        spec, receiver, Math.min(filled, Math.min(mostSubbands(spec), forFinder(receiver))));
  }

  private static int mostSubbands(ArraySpec spec) {
    return Integer.highestOneBit(
        Math.min(
            MAX_SIZE / (spec.sensors() * spec.sensors()),
            MAX_WEIGHT_SETS / Math.max(1, spec.beams().size())));
  }

  private static int forFinder(Receiver receiver) {
    return Integer.highestOneBit(
        (int)
            Math.max(
                FEWEST_FOR_FINDER,
                Math.min(MOST_FOR_FINDER, receiver.rateHz() / FINDER_SPACING_HZ)));
  }

  private SubbandModel(ArraySpec spec, Receiver receiver, int size) {
    this.spec = spec;
    this.receiver = receiver;
    double spacing = receiver.rateHz() / size;
    double aperture = receiver.manifold(spec, spec.sector(), 0).aperture();
    double change = aperture * (receiver.ratio(spacing) / receiver.ratio(0) - 1);
    int group = Integer.highestOneBit((int) Math.max(1, Math.min(size, SAME_STEERING / change)));
    List<Sectors> subbands = new ArrayList<>();
    for (int first = 0; first < size; first += group) {
      double offsetHz = (first + (group - 1) / 2.0 - size / 2.0) * spacing;
      subbands.addAll(
          Collections.nCopies(
              group,
              Sectors.of(
                  spec, sector -> receiver.manifold(spec, sector, offsetHz).oneOf(size / group))));
    }
    sectors =
        new SubbandSectors(subbands, receiver.rateHz(), receiver.offsetHz(), receiver.widthHz());
  }

  /** The same model, for a stream that began with this many sub-bands. */
  public SubbandModel withSubbands(int stored) {
    return stored == subbands()
        ? this
        : new SubbandModel(
            spec,
            receiver,
            Buffers.checked(stored, Integer.highestOneBit(Math.min(stored, MAX_SIZE))));
  }

  public int subbands() {
    return sectors.size();
  }

  /** At the middle frequency. */
  public Manifold array() {
    return sectors.centre().array();
  }

  SubbandSectors sectors() {
    return sectors;
  }

  /** 0 unless it is known. */
  double noise() {
    return receiver.tuning(spec).get("noise_power", 0);
  }

  /** The blocks between two surveys. The covariances span one to two periods. */
  int period() {
    int timely =
        Integer.highestOneBit(
            (int)
                Math.min(
                    1 << 20,
                    PERIOD_SECONDS * receiver.rateHz() / SubbandBank.blockLength(subbands())));
    int usual = Math.max(timely, spec.beams().isEmpty() ? SHORTEST_FINDER_PERIOD : SHORTEST_PERIOD);
    int perPeriod = 2 * SlidingCovariances.SNAPSHOTS_IN_BLOCK;
    return (int) (spec.tuning().get("memory", (double) perPeriod * usual) / perPeriod);
  }

  @Override
  public String algorithm() {
    return invertsPower() ? Algorithm.POWER_INVERSION.toString() : ALGORITHM;
  }

  boolean invertsPower() {
    return spec.invertsPower();
  }

  @Override
  public int slice() {
    return SLICE_WORK / (spec.sensors() * (spec.sensors() + spec.beams().size()));
  }

  @Override
  public double longestStep() {
    return subbands() * spec.sensors() * Math.max(1, spec.beams().size()) / 2048.0;
  }

  @Override
  public int frequencies() {
    return subbands();
  }

  /** The covariances, the filter bank's input, and each beam's vectors and spectrum. */
  @Override
  public long stateBytes() {
    long vectors = spec.sensors() + 8 + 2L * spec.beams().size();
    return (16L * spec.sensors() * vectors + 128) * subbands()
        + (1 + spec.beams().size()) * (1L << 15);
  }

  @Override
  public int statusEvery() {
    return 16_384;
  }

  @Override
  public int longestLag() {
    return SubbandBank.blockLength(subbands()) + subbands();
  }

  @Override
  public List<Warning> plausibility(double rateHz, double frequencyHz) {
    return Plausibility.ofNarrowband(spec, sectors.centre(), rateHz, frequencyHz);
  }

  @Override
  public boolean hasLayoutOf(StreamModel other) {
    return other instanceof SubbandModel model && model.subbands() == subbands();
  }

  /** A transmitter that starts late in a period may be listed only after the next. */
  @Override
  public AutoBeamRules autoBeamRules(double rateHz) {
    int block = SubbandBank.blockLength(subbands());
    int history = (int) Math.min(Integer.MAX_VALUE, 2L * period() * block);
    long channelBytes = (1 << 18) + spec.sensors() * (32L * spec.sensors() + 8192);
    return AutoBeamRules.of(8 * block, 1, history, rateHz, ArraySpec.MAX_BEAMS, channelBytes);
  }
}
