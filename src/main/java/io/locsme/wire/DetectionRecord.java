package io.locsme.wire;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a status's {@code detections}. docs/detections.md explains each field. Null means
 * unknown.
 */
public record DetectionRecord(
    long source,
    long startIndex,
    long endIndex,
    @Nullable Double startS,
    @Nullable Double endS,
    @Nullable String startUtc,
    @Nullable String endUtc,
    double azimuthDeg,
    double azimuthSdDeg,
    @Nullable Double bearingDeg,
    @Nullable Double elevationDeg,
    @JsonProperty("speed_m_s") @Nullable Double speed,
    @Nullable Double frequencyHz,
    @Nullable Double bandwidthHz,
    double snrDb,
    @JsonProperty("f_statistic") @Nullable Double fisher,
    @Nullable Double latitude,
    @Nullable Double longitude) {}
