package io.locsme.beamform.diagnostics;

import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.dotPower;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.scaled;
import static java.util.Objects.requireNonNull;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.search.BinSubspace;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SourceComponent;
import io.locsme.beamform.sources.SourceFit;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A cut through azimuth at the sector's elevation, in equal steps. Internal.
 *
 * @param patternDb the beam's gain
 * @param spectrumDb the Capon spectrum of what arrives, relative to its peak
 * @param calibrated whether both curves use the sensors' responses as the fit has learnt them
 * @param gains the beam's, toward each fitted source
 * @param subbandHz the frequency of the one sub-band that the curves show, from the band's centre
 */
public record SpatialView(
    double firstAzimuth,
    double lastAzimuth,
    double[] patternDb,
    double[] spectrumDb,
    boolean calibrated,
    List<Gain> gains,
    @Nullable Double subbandHz) {
  /** A step of a degree, or of half a degree for a line. */
  private static final int POINTS = 361;

  /** A source lies on the cut if its wave differs by less than this from the one on the cut. */
  private static final double ON_CUT = 0.01;

  /** A neighbour that is weaker by this factor is taken for part of a source. */
  private static final double FAINTER = 10;

  /** It is measured with the source's own vector, so it includes echoes and the sensors' errors. */
  public record Gain(Direction direction, double decibels, boolean wanted) {}

  /**
   * The covariance and its fit are null until there are some, and the weights are null without a
   * beam. One that is not {@code aimed} wants no source, as in power inversion.
   */
  public static SpatialView of(
      Manifold manifold,
      @Nullable Covariance covariance,
      @Nullable SourceFit fit,
      int beam,
      double @Nullable [] weights,
      boolean aimed) {
    double size = energy(manifold.steering(manifold.sector().centre()));
    double[] responses = fit == null ? null : requireNonNull(fit.decomposition()).responses();
    double[] sensors =
        responses == null ? null : scaled(responses, Math.sqrt(size / energy(responses)));
    Function<Direction, double[]> steering =
        sensors == null
            ? manifold::steering
            : toward -> Phasors.turned(sensors, manifold.leads(toward), 2 * Math.PI);
    SpatialView curves =
        of(
            manifold,
            steering,
            wave -> weights == null ? 1 : dotPower(weights, wave),
            wave -> covariance == null ? 1 : covariance.spectrum(wave));
    List<Gain> gains =
        fit == null || weights == null
            ? List.of()
            : gains(fit.beamSources(beam), weights, size, aimed);
    gains.forEach(gain -> curves.addNull(manifold, gain));
    return new SpatialView(
        curves.firstAzimuth,
        curves.lastAzimuth,
        curves.patternDb,
        curves.spectrumDb,
        responses != null,
        gains,
        null);
  }

  /** A null is no deeper than the fit is sure of its source's vector. */
  private static List<Gain> gains(BeamSources sources, double[] w, double size, boolean aimed) {
    return Stream.concat(sources.wanted().stream(), sources.interferers().stream())
        .filter(source -> source.direction() != null)
        .filter(source -> source.wanted() || !isSpreadOfAnother(source, sources.interferers()))
        .map(
            source -> {
              boolean wanted = aimed && source.wanted();
              double passed =
                  dotPower(w, source.signature()) + (wanted ? 0 : sources.hiddenLeak(source, w));
              return new Gain(
                  requireNonNull(source.direction()).normalized(),
                  decibels(passed * size / energy(source.signature())),
                  wanted);
            })
        .toList();
  }

  /**
   * The fit gives a moving or scattered source faint companions, which need no null of their own.
   */
  private static boolean isSpreadOfAnother(SourceComponent source, List<SourceComponent> all) {
    double[] own = source.signature();
    return all.stream()
        .map(SourceComponent::signature)
        .anyMatch(
            other ->
                energy(other) > FAINTER * energy(own)
                    && misfit(other, own) < BeamSources.HALF_POWER);
  }

  /** A deep null is narrower than a step, so the nearest point takes its depth. */
  private void addNull(Manifold manifold, Gain gain) {
    double azimuth = gain.direction.azimuth();
    double middle = (firstAzimuth + lastAzimuth) / 2;
    long point =
        POINTS / 2
            + Math.round(
                Math.IEEEremainder(azimuth - middle, 360)
                    * (POINTS - 1)
                    / (lastAzimuth - firstAzimuth));
    double[] onCut =
        manifold.steering(new Direction(azimuth, manifold.sector().centre().elevation()));
    if (!gain.wanted
        && point >= 0
        && point < POINTS
        && misfit(onCut, manifold.steering(gain.direction)) < ON_CUT) {
      patternDb[(int) point] = gain.decibels;
    }
  }

  /** The same, as that of the sub-band at this frequency. */
  public SpatialView inSubband(double frequencyHz) {
    return new SpatialView(
        firstAzimuth, lastAzimuth, patternDb, spectrumDb, calibrated, gains, frequencyHz);
  }

  /** Both curves are means over some typical bins. The filter is null without a beam. */
  public static SpatialView ofSound(
      Delays delays, WidebandSearch search, @Nullable SubbandWeights filter) {
    record Bin(BinSubspace subspace, double @Nullable [] weights) {
      double gain(double[] advances) {
        return weights == null
            ? 1
            : dot(weights, Delays.steering(advances, subspace.frequency)).power();
      }

      double spectrum(double[] advances) {
        return subspace.contrast(Delays.steering(advances, subspace.frequency));
      }
    }
    List<Bin> bins =
        Arrays.stream(search.typicalBins())
            .mapToObj(k -> new Bin(search.subspace(k), filter == null ? null : filter.weights(k)))
            .toList();
    return of(
        delays.manifold(0.1 / delays.crossing(), true),
        delays::advances,
        advances -> mean(bins, Bin::gain, advances),
        advances -> mean(bins, Bin::spectrum, advances));
  }

  private static <T> double mean(
      List<T> bins, ToDoubleBiFunction<T, double[]> value, double[] advances) {
    return bins.stream()
        .mapToDouble(bin -> value.applyAsDouble(bin, advances))
        .average()
        .orElseThrow();
  }

  private static SpatialView of(
      Manifold manifold,
      Function<Direction, double[]> waves,
      ToDoubleFunction<double[]> gain,
      ToDoubleFunction<double[]> arriving) {
    double[] range = manifold.grid().azimuths();
    double elevation = manifold.sector().centre().elevation();
    List<double[]> cut =
        IntStream.range(0, POINTS)
            .mapToObj(
                i -> new Direction(range[0] + (range[1] - range[0]) * i / (POINTS - 1), elevation))
            .map(waves)
            .toList();
    double[] spectrum = cut.stream().mapToDouble(arriving).toArray();
    double peak = Arrays.stream(spectrum).max().orElseThrow();
    return new SpatialView(
        range[0],
        range[1],
        cut.stream().mapToDouble(gain).map(SpatialView::decibels).toArray(),
        Arrays.stream(spectrum).map(power -> decibels(power / peak)).toArray(),
        false,
        List.of(),
        null);
  }

  private static double decibels(double power) {
    return 10 * Math.log10(Math.max(power, 1e-12));
  }
}
