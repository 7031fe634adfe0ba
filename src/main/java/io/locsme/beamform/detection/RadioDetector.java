package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.energy;

import io.locsme.array.Manifold;
import io.locsme.beamform.sources.Source;
import io.locsme.linalg.Bases;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The detections of a band of radio. The stage's own fit finds the sources, and this joins the
 * times at which it lists each one.
 */
public final class RadioDetector {
  /**
   * The pauses that end a transmission are at least these snapshots, as sampling may leave them.
   */
  private static final int LEAST_PAUSE = 512;

  private static final int LEAST_LONG_PAUSE = 4096;

  /** The degrees over which a steering vector's derivative is taken. */
  private static final double NUDGE = 0.01;

  private final DetectionLog log;
  private final double leastPause;
  private final double mostPause;

  /** The rate is 0 if unknown. */
  public RadioDetector(double rateHz) {
    log = DetectionLog.ofRadio(rateHz);
    leastPause = Math.max(LEAST_PAUSE, DETECTION.leastRadioPause() * rateHz);
    mostPause = Math.max(LEAST_LONG_PAUSE, DETECTION.mostRadioPause() * rateHz);
  }

  /** Takes all sources that are listed at this position. A span is null if its source was off. */
  public void add(
      List<Source> sources, Function<Source, @Nullable Span> spans, Manifold array, long position) {
    Map<Long, Measurement> heard = new LinkedHashMap<>();
    for (Source source : sources) {
      Span span = spans.apply(source);
      if (span != null) {
        heard.put(source.id(), measured(source, span, sources, array));
      }
    }
    for (Activity known : log.open()) {
      Measurement next = heard.get(known.source());
      if ((next == null ? position : next.from()) - known.end()
          > Math.max(leastPause, Math.min((double) known.length(), mostPause))) {
        log.end(known.source());
      }
    }
    heard.values().forEach(log::add);
  }

  /**
   * The variance is the Cramér-Rao bound (1 + γ)/(2Nγ²·s²), for the beam's SNR γ. s² is the mean
   * square of how fast each sensor's phase turns with the azimuth, beyond what the other sources
   * could explain. The fit's misfit shows the sensors' own errors of phase, which no N removes.
   */
  private static Measurement measured(Source source, Span span, List<Source> all, Manifold array) {
    int sensors = array.sensors();
    List<double[]> known = new ArrayList<>();
    for (Source other : all) {
      if (other.sharesBandWith(source) && known.size() < sensors - 1) {
        Bases.add(known, array.steering(other.direction()));
      }
    }
    double[] wave = array.steering(source.direction());
    double[] turning = difference(array.steering(source.direction().turned(NUDGE)), wave);
    double slope = energy(Bases.beyond(known, turning)) / energy(wave) / (NUDGE * NUDGE);
    double snr = sensors * span.snr();
    double variance = (1 + snr) / (2 * span.snapshots() * snr * snr * slope);
    double lasting = (1 - source.fit()) / ((2 * sensors - 3) * slope);
    return new Measurement(
        source.tracked(source.id(), span.snr()),
        span.from(),
        span.to(),
        (double) (span.to() - span.from()),
        Math.min(variance, Measurement.UNKNOWN),
        lasting < Measurement.UNKNOWN ? lasting : Measurement.UNKNOWN,
        span.snapshots() * (snr - StrictMath.log1p(snr)) / DETECTION.radioEvidence());
  }

  /** Whether a source was on up to this position. */
  public boolean wasOn(long source, long position) {
    return log.open().stream()
        .anyMatch(known -> known.source() == source && known.end() == position);
  }

  public DetectionLog log() {
    return log;
  }

  /** Ends every detection. Those of the sources that were on when last listed reach to the end. */
  public void flush(long listed, long end) {
    log.open().stream()
        .filter(known -> known.end() == listed)
        .forEach(known -> log.end(known.source(), end));
    log.endAll(end);
  }
}
