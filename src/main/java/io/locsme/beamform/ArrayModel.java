package io.locsme.beamform;

import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.array.Manifold;
import io.locsme.beamform.coherence.CoherenceModel;
import io.locsme.beamform.stages.AutoBands;
import io.locsme.beamform.stages.AutoBeam;
import io.locsme.beamform.stages.BandModel;
import io.locsme.beamform.stages.NarrowbandModel;
import io.locsme.beamform.stages.RadioBands;
import io.locsme.beamform.stages.StreamModel;
import io.locsme.beamform.stages.SubbandModel;
import io.locsme.beamform.stages.WidebandLayout;
import io.locsme.beamform.stages.WidebandModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An array file made ready for one kind of stream. It is costly to make, and is shared. Internal.
 */
public final class ArrayModel {
  /** The limit for the one algorithm whose cost grows with the cube of the sensors. */
  private static final int MAX_INVERTED_SENSORS = 64;

  /**
   * A retune by up to this share of the frequency keeps what was learnt. It turns a steering vector
   * as little as a source's slow movement does.
   */
  private static final double SMALL_RETUNE = 1e-3;

  /**
   * It must also be within this share of the sample rate, if that is known. Otherwise other
   * transmitters are in the band.
   */
  private static final double SAME_BAND = 0.1;

  /** What a slice allows a downconverter, in snapshots × sensors. */
  private static final double CHANNEL_SLICE_WORK = 1 << 24;

  /** The most that a downconverter stores for one sensor. */
  private static final long CHANNEL_BYTES = 4096;

  /** The most that one stream may store. */
  private static final long MOST_STATE_BYTES = 200 << 20;

  /** What a slice allows for the beams that may open, as a factor on the work without them. */
  private static final double AUTO_BEAMS_WORK = 4;

  private final ArraySpec spec;
  private final List<String> beams;
  private final double streamRateHz;
  private final double streamFrequencyHz;
  private final double tuningHz;
  private final List<BandModel> bands;
  private final boolean costly;
  private final boolean automatic;

  /** For each beam, its band's number. */
  private final int[] bandNumbers;

  private final CoherenceModel coherence;
  private @Nullable List<Warning> warnings;

  /** The last answer of {@link #without}, and its question. */
  private @Nullable ArrayModel reduced;

  private List<Integer> reducedBy = List.of();

  /**
   * The stream's own rate and frequency are 0 if unknown. They serve where the array file states
   * none.
   */
  public ArrayModel(ArraySpec spec, boolean sound, double streamRateHz, double streamFrequencyHz) {
    this.spec = spec;
    this.streamRateHz = streamRateHz;
    this.streamFrequencyHz = streamFrequencyHz;
    beams = List.copyOf(spec.beams().keySet());
    if (sound && spec.invertsPower()) {
      throw new BadInputException(
          "the algorithm power-inversion is for complex (IQ) samples, and these are real; leave it"
              + " out, or read neighbouring channels as I and Q with --iq-pairs");
    }
    if (!sound && Boolean.TRUE.equals(spec.dereverberate())) {
      throw new BadInputException(
          "dereverberate is for sound, and these samples are complex (IQ); leave it out, and try"
              + " subbands against late echoes");
    }
    if (sound) {
      WidebandModel wideband = new WidebandModel(spec, sampleRateHz());
      checkStatusEvery(spec, 8 * wideband.shortFrame());
      tuningHz = frequencyHz();
      bands = List.of(new BandModel(beams, null, sampleRateHz(), tuningHz, wideband));
    } else {
      RadioBands radio = new RadioBands(spec, streamRateHz, streamFrequencyHz);
      bands = radio.all();
      tuningHz = bands.stream().allMatch(BandModel::isPlain) ? frequencyHz() : radio.tuningHz();
    }
    coherence = coherenceOf(bands.get(0).stream());
    automatic = spec.hasAutoBeams();
    // A beam that opens filters its whole history in one step.
    costly = automatic || bands.stream().mapToDouble(band -> band.stream().longestStep()).sum() > 1;
    bandNumbers = bandNumbers();
    if (stateBytes() > MOST_STATE_BYTES) {
      throw new BadInputException(
          "a stream of this array could store "
              + (stateBytes() >> 20)
              + " MiB, and may store "
              + (MOST_STATE_BYTES >> 20)
              + "; use a shorter frame or fewer channels, name the beams, or leave out"
              + " dereverberate");
    }
  }

  private ArrayModel(ArrayModel own, ArraySpec spec, List<BandModel> bands) {
    this.spec = spec;
    this.bands = bands;
    beams = List.copyOf(spec.beams().keySet());
    streamRateHz = own.streamRateHz;
    streamFrequencyHz = own.streamFrequencyHz;
    tuningHz = own.tuningHz;
    coherence = own.coherence;
    automatic = true;
    costly = true;
    bandNumbers = bandNumbers();
  }

  private int[] bandNumbers() {
    int[] numbers = new int[Math.max(1, beams.size())];
    for (int k = 0; k < bands.size(); k++) {
      for (String name : bands.get(k).beams()) {
        numbers[beams.indexOf(name)] = k;
      }
    }
    return numbers;
  }

  /** The same array with the beams that {@code beams: auto} has opened. */
  ArrayModel following(List<AutoBeam> opened) {
    if (opened.isEmpty()) {
      return this;
    }
    AutoBands aimed = AutoBands.of(spec, bands.get(0), opened, streamRateHz, streamFrequencyHz);
    return new ArrayModel(this, aimed.spec(), aimed.bands());
  }

  /** Whether its beams open and end by themselves. The array file's own model has none. */
  public boolean isAutomatic() {
    return automatic;
  }

  private CoherenceModel coherenceOf(StreamModel first) {
    double rate = sampleRateHz();
    if (first instanceof WidebandModel sound) {
      return CoherenceModel.ofSound(sound.spec(), sound.layout().frame(), rate);
    }
    Manifold array =
        first instanceof SubbandModel split
            ? split.array()
            : ((NarrowbandModel) first).sectors().array();
    return CoherenceModel.ofRadio(spec, array, rate, frequencyHz());
  }

  /** What the checks of coherence know of it. */
  public CoherenceModel coherence() {
    return coherence;
  }

  /** The same without some of the sensors that it uses. */
  synchronized ArrayModel without(List<Integer> sensors) {
    if (sensors.isEmpty()) {
      return this;
    }
    if (reduced == null || !sensors.equals(reducedBy)) {
      // This model paces the statuses, and fewer sensors may have a longer least interval.
      ArraySpec fewer = spec.excluding(sensors).without("status_every");
      reduced = new ArrayModel(fewer, sound(), streamRateHz, streamFrequencyHz);
      reducedBy = sensors;
    }
    return reduced;
  }

  /** An algorithm's name as array files spell it. Refuses an unknown one. */
  public static String algorithmNamed(String name) {
    return WidebandLayout.EXTRACT.equalsIgnoreCase(name.strip())
        ? WidebandLayout.EXTRACT
        : Algorithm.named(name).toString();
  }

  /** Reads an array file, and checks all that can be checked without samples. */
  public static ArraySpec parse(String text) {
    ArraySpec spec = ArraySpec.parse(text);
    String algorithm = spec.algorithm();
    // Either excess would hold up the other arrays of a subtask for minutes with one block.
    if (algorithm != null
        && algorithmNamed(algorithm).equals(Algorithm.LOCSME.toString())
        && spec.sensors() > MAX_INVERTED_SENSORS) {
      throw new BadInputException(
          "the algorithm locsme inverts a matrix for each snapshot, and takes at most "
              + MAX_INVERTED_SENSORS
              + " sensors; use locsme-sg");
    }
    checkStatusEvery(spec, spec.sensors() * spec.sensors() / 16);
    if (!spec.inMeters()) {
      spec.manifold(spec.sector(), 0);
    }
    return spec;
  }

  private static void checkStatusEvery(ArraySpec spec, int least) {
    if (spec.statusEvery() > 0 && spec.statusEvery() < least) {
      throw new BadInputException("status_every must be at least " + least + " for this array");
    }
  }

  /** What cannot be right in the array file, whatever the samples are. */
  public synchronized List<Warning> warnings() {
    if (warnings == null) {
      warnings =
          bands.stream()
              .map(band -> band.stream().plausibility(streamRateHz, streamFrequencyHz))
              .filter(found -> !found.isEmpty())
              .findFirst()
              .orElse(List.of());
    }
    return warnings;
  }

  /** Whether the samples under that model and under this one are of the same array and scene. */
  boolean continues(ArrayModel earlier) {
    double retune = Math.abs(frequencyHz() - earlier.frequencyHz());
    if (isFiltered() && earlier.isFiltered()) {
      retune = Math.max(retune, Math.abs(tuningHz - earlier.tuningHz));
    }
    return sampleRateHz() == earlier.sampleRateHz()
        && retune <= SMALL_RETUNE * frequencyHz()
        && (sampleRateHz() == 0 || retune <= SAME_BAND * sampleRateHz())
        && spec.isSameArray(earlier.spec);
  }

  /** Whether a filter must be told of a retune, or a steering vector. */
  boolean isRetunedFrom(ArrayModel earlier) {
    return frequencyHz() != earlier.frequencyHz()
        || (isFiltered() && earlier.isFiltered() && tuningHz != earlier.tuningHz);
  }

  /** Whether the two differ only in their headings, which have moved their sectors. */
  boolean isTurnedFrom(ArrayModel earlier) {
    return spec.placement().heading() != earlier.spec.placement().heading()
        && spec.without("heading_deg").text().equals(earlier.spec.without("heading_deg").text());
  }

  private boolean isFiltered() {
    return !bands.stream().allMatch(BandModel::isPlain);
  }

  /** The first band's. */
  public StreamModel stream() {
    return bands.get(0).stream();
  }

  /** In the order of their first beams. */
  public List<BandModel> bands() {
    return bands;
  }

  /** A direction finder answers for beam 0. */
  public BandModel bandOf(int beam) {
    return bands.get(bandNumbers[beam]);
  }

  int bandNumber(int beam) {
    return bandNumbers[beam];
  }

  /** A beam's number among those of its band. */
  int numberInBand(int beam) {
    return beams.isEmpty() ? 0 : bandOf(beam).beams().indexOf(beams.get(beam));
  }

  /** The frequency from which those of sources count, or 0 if unknown. */
  public double tuningHz() {
    return tuningHz;
  }

  /** The most snapshots to filter in one go, so that other arrays can have their turn. */
  public int slice() {
    double work = 0; // in slices for each snapshot
    for (BandModel band : bands) {
      work +=
          1.0 / band.stream().slice() / band.decimation()
              + (band.channel() == null ? 0 : spec.sensors() / CHANNEL_SLICE_WORK);
    }
    return (int) Math.max(1, Math.rint(1 / work / (automatic ? AUTO_BEAMS_WORK : 1)));
  }

  /** Whether a step may take so long that other arrays must not wait for it. */
  public boolean isCostly() {
    return costly;
  }

  /**
   * A generous estimate of the heap that it takes, without its tables: the geometry and the gains
   * for each beam at each frequency.
   */
  public long ownBytes() {
    return bands.stream()
            .mapToLong(band -> band.stream().frequencies() * (1L + band.beams().size()))
            .sum()
        * (256 + 64 * spec.sensors());
  }

  /** A generous estimate of what one stream stores, with its channels' filters. */
  public long stateBytes() {
    return bands.stream()
            .mapToLong(
                band ->
                    band.stream().stateBytes()
                        + (band.channel() == null ? 0 : CHANNEL_BYTES * spec.sensors()))
            .sum()
        + coherence.stateBytes()
        + (automatic ? BeamFollower.stateBytes(this) : 0);
  }

  /** The most snapshots by which a beam lags. */
  public int longestLag() {
    return bands.stream().mapToInt(BandModel::longestLag).max().orElseThrow()
        + coherence.longestLag();
  }

  /** The beams' names in order: "" for a plain sector, and none for a direction finder. */
  public List<String> beams() {
    return beams;
  }

  public ArraySpec spec() {
    return spec;
  }

  /** Whether the samples are real. */
  public boolean sound() {
    return stream() instanceof WidebandModel;
  }

  /** 0 if unknown. */
  public double sampleRateHz() {
    return spec.sampleRateHzOr(streamRateHz);
  }

  /** 0 if unknown. */
  public double frequencyHz() {
    return spec.frequencyHzOr(streamFrequencyHz);
  }

  /**
   * The snapshots between two statuses. By default a channel counts its own, but waits no longer
   * than a second.
   */
  public int statusEvery() {
    if (spec.statusEvery() > 0) {
      return spec.statusEvery();
    }
    long least = Integer.MAX_VALUE;
    for (BandModel band : bands) {
      long own = band.stream().statusEvery();
      least =
          Math.min(
              least,
              Math.max(
                  own,
                  Math.min(own * band.decimation(), Long.highestOneBit((long) sampleRateHz()))));
    }
    return (int) least;
  }
}
