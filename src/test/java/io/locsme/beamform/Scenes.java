package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.scaled;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;
import io.locsme.beamform.covariance.Covariance;
import io.locsme.beamform.weights.WeightRule;
import io.locsme.simulate.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Builds scenes from bare directions, for tests that change them in mid-stream. */
public final class Scenes {
  public static final Manifold LINE = line(12, 5, 15);

  private Scenes() {}

  public static Manifold line(int sensors, double from, double to) {
    return new Manifold(Geometry.line(sensors, 0.5), Sector.azimuth(from, to));
  }

  public static double[] source(Manifold manifold, double azimuth, double decibels) {
    return scaled(manifold.steering(new Direction(azimuth, 0)), Math.pow(10, decibels / 20));
  }

  /** A beamformer around a rule that a test has put together. */
  public static Beamformer with(Manifold manifold, WeightRule rule) {
    return new Beamformer(manifold, Algorithm.LOCSME_SG, Tuning.DEFAULT, rule);
  }

  public static Covariance covariance(Beamformer beamformer) {
    return beamformer.covariance();
  }

  /** A wanted source and interferers at 30 dB, on {@link #LINE}. */
  public static Scene of(double azimuth, double snrDb, long seed, double... interferers) {
    return new Scene(
        12,
        List.of(source(LINE, azimuth, snrDb)),
        Arrays.stream(interferers).mapToObj(at -> source(LINE, at, 30)).toList(),
        seed);
  }

  /** How far the beamformer is below the optimum after so many more snapshots. */
  static double lossAfter(Beamformer beamformer, Scene scene, int snapshots) {
    beamformer.process(scene.next(snapshots));
    return scene.optimumDb() - scene.sinrDb(beamformer.weights());
  }

  static List<String> codes(Beamformer beamformer) {
    return beamformer.estimate().warnings().stream().map(Warning::code).toList();
  }

  static float[] times(float[] samples, float factor) {
    float[] result = samples.clone();
    for (int i = 0; i < result.length; i++) {
      result[i] *= factor;
    }
    return result;
  }

  /** Changes both parts of one channel of 12-sensor snapshots, given each number's place. */
  static float[] withChannel(float[] samples, int channel, IntToDoubleFunction value) {
    float[] result = samples.clone();
    for (int i = 0; i < result.length; i++) {
      result[i] = i % 24 / 2 == channel ? (float) value.applyAsDouble(i) : result[i];
    }
    return result;
  }

  static boolean allFinite(float[] samples) {
    return IntStream.range(0, samples.length).allMatch(i -> Float.isFinite(samples[i]));
  }

  /** The covariance of this many snapshots of a scene. */
  public static Covariance covariance(Manifold manifold, Scene scene, int snapshots) {
    Beamformer beamformer = new Beamformer(manifold, Algorithm.DAS);
    beamformer.process(scene.next(snapshots));
    return beamformer.covariance();
  }
}
