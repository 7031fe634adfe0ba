package io.locsme.beamform.weights;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;
import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.dot;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.quotient;
import static io.locsme.linalg.ComplexVectors.scale;
import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.beamform.sources.BeamSources;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.beamform.sources.SubbandSource;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.Transmitter;
import io.locsme.linalg.Buffers;
import io.locsme.linalg.Complex;
import io.locsme.linalg.Phasors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One beam's steering vector in each sub-band: a wave from its transmitter's direction, times the
 * sensors' errors, plus what that transmitter's own vectors show beyond those. Both kinds of error
 * are averaged over neighbouring sub-bands, so the beam's gain and phase run smoothly across the
 * band.
 */
public final class SubbandSteering {
  /**
   * Nothing changes these arrays once they are made.
   *
   * @param tolerances for each sub-band, the misfit to its vector within which a source is the
   *     wanted one. It is 0 where none has been heard.
   */
  public record State(double[][] vectors, double[] tolerances) {}

  private State state;

  /** Toward the centre of the sector. */
  public SubbandSteering(SubbandSectors sectors, int beam) {
    double[][] vectors = new double[sectors.size()][];
    Arrays.setAll(
        vectors, k -> sectors.beam(k, beam).steering(sectors.beam(k, beam).sector().centre()));
    state = new State(vectors, new double[vectors.length]);
  }

  public double[] vector(int subband) {
    return state.vectors[subband];
  }

  public double tolerance(int subband) {
    return state.tolerances[subband];
  }

  /**
   * Steers each sub-band to the strongest of these transmitters that fills it, or else to the
   * strongest of all.
   */
  public void follow(SubbandSurvey survey, int beam, List<Transmitter> wanted) {
    int size = survey.sectors().size();
    State next = new State(new double[size][], new double[size]);
    List<Transmitter> byPower =
        wanted.stream().sorted(Comparator.comparingDouble(one -> -one.power())).toList();
    int[] owners = new int[size];
    Arrays.setAll(owners, k -> owner(byPower, k));
    for (int number = 0; number < byPower.size(); number++) {
      Transmitter transmitter = byPower.get(number);
      Direction direction = transmitter.source().direction();
      List<double[]> deviations =
          transmitter.parts().stream()
              .map(
                  part ->
                      deviation(
                          part.signature(),
                          survey.sectors().beam(part.subband(), beam).steering(direction),
                          survey.sensorErrors(part.subband())))
              .toList();
      for (int k = 0; k < size; k++) {
        if (owners[k] == number) {
          double[] response = smoothed(survey, k, transmitter.parts(), deviations);
          addScaled(response, 1, survey.sensorErrors(k));
          next.vectors[k] =
              normalised(survey.sectors().beam(k, beam).steering(direction), response);
          next.tolerances[k] = tolerance(k, transmitter.parts(), next.vectors[k]);
        }
      }
    }
    state = next;
  }

  /** Steers to a source that is too faint for any sub-band to show its vector. */
  public void follow(SubbandSurvey survey, int beam, Direction faint) {
    double[][] vectors = new double[survey.sectors().size()][];
    Arrays.setAll(
        vectors,
        k -> normalised(survey.sectors().beam(k, beam).steering(faint), survey.sensorErrors(k)));
    state = new State(vectors, new double[vectors.length]);
  }

  private static int owner(List<Transmitter> byPower, int subband) {
    return IntStream.range(0, byPower.size())
        .filter(k -> byPower.get(k).fills(subband))
        .findFirst()
        .orElse(0);
  }

  /**
   * What the wave and the sensors' errors leave unexplained of a signature, as a share of the wave.
   */
  private static double[] deviation(double[] signature, double[] wave, double[] errors) {
    double[] aligned = quotient(signature, wave);
    Complex turn = Phasors.ofRadians(-dot(errors, aligned).angle());
    return difference(
        scaled(aligned, turn.times(Math.sqrt(energy(errors) / energy(aligned)))), errors);
  }

  /** The mean of the deviations near a sub-band, shrunk toward 0 by their prior. */
  private static double[] smoothed(
      SubbandSurvey survey, int subband, List<SubbandSource> parts, List<double[]> deviations) {
    double[] sum = new double[deviations.get(0).length];
    double weights = 1 / SUBBANDS.ownVariance();
    for (int i = 0; i < parts.size(); i++) {
      double weight = survey.nearness(subband, parts.get(i).subband()) * parts.get(i).precision();
      if (weight > 0) {
        addScaled(sum, weight, deviations.get(i));
        weights += weight;
      }
    }
    return scale(sum, 1 / weights);
  }

  /** The wave times the response, with the wave's own length and phase. */
  private static double[] normalised(double[] wave, double[] response) {
    double[] vector = product(wave, response);
    return scaled(
        vector,
        Phasors.ofRadians(dot(vector, wave).angle())
            .times(Math.sqrt(energy(wave) / energy(vector))));
  }

  /** Twice the largest misfit that the transmitter has shown nearby. */
  private static double tolerance(int subband, List<SubbandSource> parts, double[] vector) {
    return parts.stream()
        .filter(part -> Math.abs(part.subband() - subband) <= 1 + SUBBANDS.longestHole())
        .mapToDouble(
            part ->
                Math.min(
                    BeamSources.HALF_POWER,
                    SUBBANDS.leastTolerance() + 2 * misfit(part.signature(), vector)))
        .max()
        .orElse(0);
  }

  public State state() {
    return state;
  }

  public void restore(State stored) {
    Buffers.checked(stored.vectors, state.vectors[0].length);
    Buffers.checked(stored.vectors.length, state.vectors.length);
    Buffers.checked(stored.tolerances.length, state.vectors.length);
    state = stored;
  }
}
