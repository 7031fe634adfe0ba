package io.locsme.simulate;

import static io.locsme.linalg.ComplexVectors.addScaled;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.unit;

import io.locsme.array.Direction;
import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A kind of scene. Powers are per sensor, over a noise power of 1; azimuths are in degrees. */
public record Scenario(
    Manifold manifold, Mismatch mismatch, double snrDb, double inrDb, List<Double> interferers) {

  /** The paper's array: 12 sensors, the sector 5° to 15°, interferers at 50° and 90°. */
  public static Scenario paper(Mismatch mismatch, double snrDb, double inrDb) {
    return new Scenario(
        new Manifold(Geometry.line(12, 0.5), Sector.azimuth(5, 15)),
        mismatch,
        snrDb,
        inrDb,
        List.of(50.0, 90.0));
  }

  /** One scene of this kind. */
  public Scene draw(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<double[]> paths = new ArrayList<>();
    switch (mismatch) {
      case LOOK, UNCALIBRATED -> paths.add(offCentre(random.nextDouble(-4, 4)));
      case INCOHERENT -> {
        for (int path = 0; path < 5; path++) {
          paths.add(scaled(scattered(random), Math.sqrt(0.2)));
        }
      }
      case COHERENT -> {
        double[] sum = offCentre(0);
        for (int path = 0; path < 4; path++) {
          addScaled(sum, Complex.phasor(random.nextDouble(2 * Math.PI)), scattered(random));
        }
        paths.add(scaled(unit(sum), Math.sqrt(manifold.sensors())));
      }
    }
    double spread = mismatch == Mismatch.UNCALIBRATED ? 1 : 0;
    List<Complex> gains = new ArrayList<>();
    for (int m = 0; m < manifold.sensors(); m++) {
      gains.add(
          Complex.phasor(spread * Math.toRadians(5) * random.nextGaussian())
              .times(1 + spread * 0.05 * random.nextGaussian()));
    }
    double elevation = manifold.sector().centre().elevation();
    return new Scene(
        manifold.sensors(),
        paths.stream().map(path -> received(path, gains, snrDb)).toList(),
        interferers.stream()
            .map(
                azimuth ->
                    received(manifold.steering(new Direction(azimuth, elevation)), gains, inrDb))
            .toList(),
        random.nextLong());
  }

  /** Uniform, with a standard deviation of 2°. */
  private double[] scattered(SplittableRandom random) {
    return offCentre(2 * Math.sqrt(3) * random.nextDouble(-1, 1));
  }

  private double[] offCentre(double degrees) {
    Direction centre = manifold.sector().centre();
    return manifold.steering(new Direction(centre.azimuth() + degrees, centre.elevation()));
  }

  private static double[] received(double[] wave, List<Complex> gains, double decibels) {
    double[] result = new double[wave.length];
    for (int m = 0; m < gains.size(); m++) {
      Complex value =
          ComplexVectors.entry(wave, m).times(gains.get(m)).times(Math.pow(10, decibels / 20));
      result[2 * m] = value.re();
      result[2 * m + 1] = value.im();
    }
    return result;
  }
}
