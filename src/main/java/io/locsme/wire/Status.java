package io.locsme.wire;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.entry;
import static io.locsme.linalg.ComplexVectors.ones;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.locsme.array.Placement;
import io.locsme.array.Wiring;
import io.locsme.beamform.Warning;
import io.locsme.beamform.diagnostics.Waterfall;
import io.locsme.linalg.Complex;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A record of the status topic. docs/messages.md explains each field. */
public record Status(
    String arrayId,
    String stream,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String beam,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> beams,
    long snapshots,
    long index,
    @Nullable Long timeNs,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double sampleRateHz,
    @Nullable String madeAt,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double lagS,
    boolean end,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean removed,
    @JsonUnwrapped Estimates estimates,
    @JsonUnwrapped Counts counts,
    List<Warning> warnings,
    @JsonUnwrapped Details details,
    @Nullable List<DetectionRecord> detections,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Waterfall.Row> waterfall,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Answer answer) {

  /**
   * What the processor knows of the beam. The fields of this record, and of the next two, stand
   * among the status's own in JSON.
   */
  public record Estimates(
      @Nullable String algorithm,
      @Nullable Double sinrDb,
      @Nullable Double azimuthDeg,
      @Nullable Double elevationDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bearingDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @JsonProperty("speed_m_s") @Nullable Double speed,
      @Nullable Double signalPower,
      @Nullable Double interferencePower,
      @Nullable Double noisePower,
      @Nullable Double epsilon,
      @Nullable Double q,
      @Nullable Double rho,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double suppressionDb) {
    public static final Estimates NONE =
        new Estimates(null, null, null, null, null, null, null, null, null, null, null, null, null);
  }

  /** What has gone wrong with the stream so far. */
  public record Counts(long invalidSnapshots, long missingSnapshots, long duplicateBlocks) {}

  /** The long lists. */
  public record Details(
      double @Nullable [][] weights,
      @Nullable List<Source> sources,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Calibration calibration,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Heard> heard,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable View view) {
    public static final Details NONE = new Details(null, null, null, null, null);
  }

  /** A source that is heard, in a sector or not. */
  public record Source(
      long id,
      double azimuthDeg,
      double elevationDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bearingDeg,
      double snrDb,
      double fit,
      boolean wanted,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double frequencyHz,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bandwidthHz,
      @JsonInclude(JsonInclude.Include.NON_NULL) @JsonProperty("speed_m_s")
          @Nullable Double speed) {}

  /** Each sensor's response, as an array file's {@code calibration} takes it. */
  public record Calibration(double[] gainDb, double[] phaseDeg) {
    /**
     * From {@code re, im} pairs for the sensors that are used. Both lists are about their means.
     */
    public static Calibration of(double[] responses, Wiring wiring) {
      int sensors = responses.length / 2;
      Complex mean = dot(responses, ones(sensors));
      double size = energy(responses) / sensors;
      double[] gains = new double[sensors];
      double[] phases = new double[sensors];
      for (int m = 0; m < sensors; m++) {
        Complex response = entry(responses, m);
        gains[m] = Math.round(1000 * Math.log10(Math.max(1e-6, response.power() / size))) / 100.0;
        phases[m] = Math.round(10 * Math.toDegrees(response.times(mean).angle())) / 10.0;
      }
      return new Calibration(wiring.spread(gains), wiring.spread(phases));
    }
  }

  /** A source of sound, in the sector or not, and the snapshot around which it sounded. */
  public record Heard(
      long index,
      double azimuthDeg,
      double elevationDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bearingDeg,
      double fit,
      double chance,
      @JsonInclude(JsonInclude.Include.NON_NULL) @JsonProperty("speed_m_s")
          @Nullable Double speed) {}

  /** What the job made of a configuration whose sender asked. Only a refusal has a reason. */
  public record Answer(String requestId, Outcome outcome, @Nullable String reason) {}

  public enum Outcome {
    /** Samples are coming, and it suits them. */
    @JsonProperty("applied")
    APPLIED,
    /** No samples are coming under this id. */
    @JsonProperty("stored")
    STORED,
    @JsonProperty("refused")
    REFUSED
  }

  /**
   * The curves of the report. Each pair of limits spans its curves in equal steps.
   *
   * @param sampleRateHz the stream's, for a channel, whose spectrum does not span it
   * @param headingDeg the bearing of azimuth 0, if it is known
   * @param tuningHz the frequency from which the others count, if it is known
   * @param bandHz a channel's edges
   * @param subbandHz the frequency of the pattern, if each sub-band has its own
   * @param spectrumSnapshots about how many of the latest the spectra are averaged over
   * @param calibrated whether the pattern uses the sensors' responses as they were learnt
   */
  public record View(
      double[] sectorDeg,
      double[] azimuthDeg,
      double[] patternDb,
      double[] spatialDb,
      double[] frequency,
      String frequencyUnit,
      double[] beforeDb,
      double[] afterDb,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double sampleRateHz,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double headingDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double tuningHz,
      @JsonInclude(JsonInclude.Include.NON_NULL) double @Nullable [] bandHz,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double subbandHz,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) long spectrumSnapshots,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean calibrated,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Gain> gains) {
    private boolean isWhole() {
      return Stream.of(sectorDeg, patternDb, spatialDb, beforeDb, afterDb)
              .allMatch(Objects::nonNull)
          && Stream.of(azimuthDeg, frequency).allMatch(pair -> pair != null && pair.length == 2)
          && (bandHz == null || bandHz.length == 2);
    }
  }

  /** The beam's gain toward a source. */
  public record Gain(double azimuthDeg, double gainDb, boolean wanted) {}

  /** Whether what was read from JSON has all that every release writes, so that it is a status. */
  public static boolean isWhole(@Nullable Status read) {
    return read != null
        && read.arrayId != null
        && read.stream != null
        && read.warnings != null
        && read.warnings.stream()
            .allMatch(one -> one != null && one.code() != null && one.message() != null)
        && (read.detections == null || read.detections.stream().allMatch(Objects::nonNull))
        && (read.waterfall == null
            || read.waterfall.stream().allMatch(row -> row != null && row.levels() != null))
        && (read.details.view == null || read.details.view.isWhole())
        && (read.details.sources == null
            || read.details.sources.stream().allMatch(Objects::nonNull));
  }

  /**
   * The azimuth that a source would have if the array's +x axis pointed east, for plots over time.
   */
  public static double onGround(double azimuthDeg, @Nullable Double bearingDeg) {
    return bearingDeg == null ? azimuthDeg : Math.IEEEremainder(Placement.EAST - bearingDeg, 360);
  }

  /** The same with these warnings, and of its long lists only the weights and the sources. */
  public Status brief(List<Warning> others) {
    return new Status(
        arrayId,
        stream,
        beam,
        beams,
        snapshots,
        index,
        timeNs,
        sampleRateHz,
        madeAt,
        lagS,
        end,
        removed,
        estimates,
        counts,
        others,
        new Details(details.weights, details.sources, null, null, null),
        null,
        null,
        answer);
  }

  /** The beam's name, or "" where it has none. */
  public String beamName() {
    return Objects.requireNonNullElse(beam, "");
  }

  /** Whether no more statuses follow for the stream, of this beam or of another. */
  public boolean endsStream() {
    return end && !removed && (beams == null || beams.indexOf(beamName()) == beams.size() - 1);
  }

  /** The weights as {@code re, im, re, im, ...}; empty for sound. */
  public double[] flatWeights() {
    return details.weights == null
        ? new double[0]
        : Arrays.stream(details.weights).flatMapToDouble(Arrays::stream).toArray();
  }

  /** When the job made it, in milliseconds since 1970. The first release did not say. */
  public long madeAtOr(long otherwise) {
    try {
      return madeAt == null ? otherwise : Instant.parse(madeAt).toEpochMilli();
    } catch (DateTimeParseException | ArithmeticException e) {
      return otherwise;
    }
  }
}
