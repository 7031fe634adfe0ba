package io.locsme.job;

import io.locsme.array.Direction;
import io.locsme.array.Earth;
import io.locsme.array.Sector;
import io.locsme.array.Speeds;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.StreamProcessor;
import io.locsme.beamform.Warning;
import io.locsme.beamform.diagnostics.BeamSpectra;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.Suppression;
import io.locsme.beamform.filterbank.Channel;
import io.locsme.beamform.search.FoundSource;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.stages.BandModel;
import io.locsme.wire.Status;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts what a processor knows into the fields of a status. */
final class BeamDescriber {
  private static final double[] NO_CURVE = {};

  record Description(Status.Estimates estimates, Status.Details details, List<Warning> warnings) {
    static final Description NONE =
        new Description(Status.Estimates.NONE, Status.Details.NONE, List.of());
  }

  private final ArrayModel model;
  private final StreamProcessor processor;
  private final long next;
  private final @Nullable Double heading;
  private final Speeds speeds;

  /** The beams of a band share one. */
  private final IdentityHashMap<BandModel, Optional<Status.Calibration>> calibrations =
      new IdentityHashMap<>();

  /** For a stream whose next snapshot has this index. The heading is null if unknown. */
  BeamDescriber(ArrayModel model, StreamProcessor processor, long next, @Nullable Double heading) {
    this.heading = heading;
    speeds = model.spec().speeds();
    this.model = model;
    this.processor = processor;
    this.next = next;
  }

  Description describe(int beam, boolean withView) {
    Estimate estimate = processor.estimate(beam, next);
    Direction direction = estimate.direction();
    List<Source> sources = processor.sources(beam);
    Map<String, Double> variables = estimate.variables();
    return new Description(
        new Status.Estimates(
            processor.algorithm(beam),
            finite(estimate.sinrDb()),
            direction == null ? null : direction.azimuth(),
            direction == null ? null : speeds.told(direction).elevation(),
            direction == null ? null : bearing(direction),
            direction == null ? null : speed(direction),
            finite(estimate.signalPower()),
            finite(estimate.interferencePower()),
            finite(estimate.noisePower()),
            variables.get("epsilon"),
            variables.get("q"),
            variables.get("rho"),
            finite(variables.get(Suppression.VARIABLE))),
        new Status.Details(
            weights(beam),
            sources == null ? null : sources.stream().map(this::source).toList(),
            calibration(beam),
            heard(),
            withView ? view(beam) : null),
        Stream.concat(model.warnings().stream(), estimate.warnings().stream()).toList());
  }

  /** The model that has the beams. */
  private ArrayModel beams() {
    return model.isAutomatic() ? processor.running() : model;
  }

  private Status.@Nullable Calibration calibration(int beam) {
    return calibrations
        .computeIfAbsent(
            beams().bandOf(beam),
            band ->
                Optional.ofNullable(processor.responses(beam))
                    .map(responses -> Status.Calibration.of(responses, model.spec().wiring())))
        .orElse(null);
  }

  /** A pair for each sensor of the geometry, so 0 for one that is excluded. */
  private double @Nullable [][] weights(int beam) {
    double[] used = processor.weights(beam);
    if (used == null) {
      return null;
    }
    double[] all = model.spec().wiring().spread(used);
    double[][] pairs = new double[all.length / 2][];
    Arrays.setAll(pairs, m -> new double[] {all[2 * m], all[2 * m + 1]});
    return pairs;
  }

  private Status.Source source(Source source) {
    Direction at =
        new Direction(
            hundredths(source.direction().azimuth()),
            hundredths(speeds.told(source.direction()).elevation()));
    Double bearing = bearing(at);
    return new Status.Source(
        source.id(),
        at.azimuth(),
        at.elevation(),
        bearing == null ? null : hundredths(bearing),
        hundredths(10 * Math.log10(source.snr())),
        hundredths(source.fit()),
        source.wanted(),
        source.bandwidthHz() > 0 ? hundredths(model.tuningHz() + source.frequencyHz()) : null,
        source.bandwidthHz() > 0 ? hundredths(source.bandwidthHz()) : null,
        speed(source.direction()));
  }

  private @Nullable List<Status.Heard> heard() {
    Map<FoundSource, Long> ages = processor.found();
    return ages == null
        ? null
        : ages.entrySet().stream().map(entry -> heard(entry.getKey(), entry.getValue())).toList();
  }

  private Status.Heard heard(FoundSource detection, long age) {
    Direction at = detection.direction();
    return new Status.Heard(
        Math.max(0, next - age),
        at.azimuth(),
        speeds.told(at).elevation(),
        bearing(at),
        detection.fit(),
        detection.chance(),
        speed(at));
  }

  /** A direction finder has the curves of its input alone. */
  private Status.View view(int beam) {
    SpatialView spatial = processor.view(beam);
    BeamSpectra spectra = processor.spectra(beam);
    double[] before = tenths(spectra.sensorsDb());
    BandModel band = beams().bandOf(beam);
    Channel channel = band.channel();
    double rate = band.rateHz() > 0 ? band.rateHz() : 1;
    double centre = channel == null ? 0 : channel.offset() * model.sampleRateHz();
    double halfWidth = channel == null ? 0 : channel.width() * model.sampleRateHz() / 2;
    double span = model.sound() ? rate / 2 : rate;
    double lowest = model.sound() ? 0 : centre - rate / 2;
    Sector sector = beams().spec().beams().values().stream().skip(beam).findFirst().orElse(null);
    return new Status.View(
        sector == null || model.spec().invertsPower()
            ? NO_CURVE
            : new double[] {sector.start().azimuth(), sector.end().azimuth()},
        new double[] {spatial.firstAzimuth(), spatial.lastAzimuth()},
        sector == null ? NO_CURVE : tenths(spatial.patternDb()),
        tenths(spatial.spectrumDb()),
        new double[] {lowest, lowest + span * (before.length - 1) / before.length},
        model.sampleRateHz() > 0 ? "Hz" : "cycles a sample",
        before,
        tenths(spectra.beamDb()),
        channel == null ? null : model.sampleRateHz(),
        heading,
        model.sound() || model.tuningHz() == 0 ? null : model.tuningHz(),
        channel == null ? null : new double[] {centre - halfWidth, centre + halfWidth},
        spatial.subbandHz() == null ? null : centre + spatial.subbandHz(),
        spectra.snapshots(),
        spatial.calibrated(),
        spatial.gains().stream()
            .map(
                gain ->
                    new Status.Gain(
                        hundredths(gain.direction().azimuth()),
                        hundredths(gain.decibels()),
                        gain.wanted()))
            .toList());
  }

  private @Nullable Double bearing(Direction direction) {
    return heading == null ? null : Earth.bearing(direction.azimuth(), heading);
  }

  private @Nullable Double speed(Direction direction) {
    Double speed = speeds.across(direction);
    return speed == null ? null : hundredths(Math.min(speed, 2 * speeds.high()));
  }

  private static @Nullable Double finite(@Nullable Double value) {
    return value != null && Double.isFinite(value) ? value : null;
  }

  private static double hundredths(double value) {
    return Math.round(100 * value) / 100.0;
  }

  private static double[] tenths(double[] decibels) {
    return Arrays.stream(decibels).map(value -> Math.round(10 * value) / 10.0).toArray();
  }
}
