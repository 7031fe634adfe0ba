package io.locsme.job;

import io.locsme.array.Place;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.detection.Detection;
import io.locsme.wire.DetectionRecord;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Puts a detection into the fields of a status. Internal.
 *
 * @param times gives a snapshot's time if it is known
 * @param headed whether the array's heading is known
 */
public record DetectionDescriber(
    ArrayModel model,
    LongFunction<@Nullable Instant> times,
    boolean headed,
    @Nullable Place place) {
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  public DetectionRecord describe(Detection one) {
    Double speed = model.spec().speeds().across(one.direction());
    boolean hasBand = one.bandwidthHz() > 0;
    double origin = model.sound() ? 0 : model.tuningHz();
    return new DetectionRecord(
        one.source(),
        one.onset(),
        one.end(),
        seconds(one.onset()),
        seconds(one.end()),
        utc(one.onset()),
        utc(one.end()),
        rounded(one.direction().azimuth(), 3),
        Math.max(0.001, rounded(one.deviation(), 3)),
        headed ? rounded(one.bearing(), 3) % 360 : null,
        speed == null ? rounded(one.direction().elevation(), 2) : null,
        speed == null ? null : rounded(speed, 1),
        hasBand ? rounded(origin + one.frequencyHz(), 4) : null,
        hasBand ? rounded(one.bandwidthHz(), 4) : null,
        rounded(10 * StrictMath.log10(one.snr()), 1),
        model.sound() ? rounded(one.fStatistic(), 2) : null,
        place == null ? null : rounded(place.latitude(), 6),
        place == null ? null : rounded(place.longitude(), 6));
  }

  private @Nullable Double seconds(long index) {
    return model.sampleRateHz() > 0 ? rounded(index / model.sampleRateHz(), 6) : null;
  }

  private @Nullable String utc(long index) {
    Instant time = times.apply(index);
    return time == null ? null : TIME.format(time.plusNanos(500));
  }

  private static double rounded(double value, int decimals) {
    double unit = StrictMath.pow(10, decimals);
    return Math.rint(value * unit) / unit + 0;
  }
}
