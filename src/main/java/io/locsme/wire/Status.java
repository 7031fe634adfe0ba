package io.locsme.wire;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.locsme.beamform.Warning;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A record of the status topic. docs/messages.md explains each field. */
public record Status(
    String arrayId,
    String stream,
    long snapshots,
    long index,
    @Nullable Long timeNs,
    @Nullable String madeAt,
    boolean end,
    @Nullable String algorithm,
    @Nullable Double sinrDb,
    @Nullable Double azimuthDeg,
    @Nullable Double elevationDeg,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bearingDeg,
    @Nullable Double signalPower,
    @Nullable Double interferencePower,
    @Nullable Double noisePower,
    @Nullable Double epsilon,
    @Nullable Double q,
    @Nullable Double rho,
    long invalidSnapshots,
    long missingSnapshots,
    long duplicateBlocks,
    List<Warning> warnings,
    double @Nullable [][] weights,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Heard> heard,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable View view,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Answer answer) {

  /** A source of sound, in the sector or not, and the snapshot around which it sounded. */
  public record Heard(
      long index,
      double azimuthDeg,
      double elevationDeg,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double bearingDeg,
      double fit,
      double chance) {}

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

  /** The curves of the report. Each pair of limits spans its curves in equal steps. */
  public record View(
      double[] sectorDeg,
      double[] azimuthDeg,
      double[] patternDb,
      double[] spatialDb,
      double[] frequency,
      String frequencyUnit,
      double[] beforeDb,
      double[] afterDb) {}

  /** The weights as {@code re, im, re, im, ...}; empty for sound. */
  public double[] flatWeights() {
    return weights == null
        ? new double[0]
        : Arrays.stream(weights).flatMapToDouble(Arrays::stream).toArray();
  }
}
