package io.locsme.beamform;

import static io.locsme.linalg.ComplexVectors.difference;
import static io.locsme.linalg.ComplexVectors.multiplied;
import static io.locsme.linalg.ComplexVectors.product;
import static io.locsme.linalg.ComplexVectors.scaled;
import static io.locsme.linalg.ComplexVectors.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.locsme.array.Geometry;
import io.locsme.array.Manifold;
import io.locsme.array.Sector;
import io.locsme.linalg.Complex;
import io.locsme.simulate.Scene;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The beam, sample by sample, in scenes as receivers meet them. */
class FieldTest {
  private static final double OFF = Double.NEGATIVE_INFINITY;

  /** An array, the source's azimuth and two interferers'. */
  private record Site(Manifold manifold, double source, double first, double second) {
    Field with(
        IntToDoubleFunction sourceDb, IntToDoubleFunction firstDb, IntToDoubleFunction secondDb) {
      return new Field(manifold, 1)
          .source(t -> source, sourceDb)
          .interferer(t -> first, firstDb)
          .interferer(t -> second, secondDb);
    }

    Field steady() {
      return with(t -> 10, t -> 30, t -> 30);
    }

    Field turning(IntToDoubleFunction all, IntToDoubleFunction one) {
      return new Field(manifold, 1)
          .source(t -> source + all.applyAsDouble(t), t -> 10)
          .interferer(t -> first + all.applyAsDouble(t) + one.applyAsDouble(t), t -> 30)
          .interferer(t -> second + all.applyAsDouble(t), t -> 30);
    }

    double optimumDb() {
      List<double[]> interferers =
          List.of(Scenes.source(manifold, first, 30), Scenes.source(manifold, second, 30));
      return new Scene(
              manifold.sensors(), List.of(Scenes.source(manifold, source, 10)), interferers, 0)
          .optimumDb();
    }
  }

  private static final List<Site> SITES =
      List.of(
          new Site(Scenes.LINE, 13, 45, -25),
          new Site(new Manifold(Geometry.circle(5, 0.42), Sector.azimuth(90, 110)), 104, 10, -130),
          new Site(Scenes.line(24, -23, -17), -19, 5, -42));

  private static Field drifting(Field field, int sensors) {
    double[] rates = field.gaussian(sensors);
    return field.received(
        t ->
            x -> {
              double[] gains = new double[x.length];
              IntStream.range(0, sensors)
                  .forEach(m -> set(gains, m, Complex.phasor(0.2 * rates[m] * t / Field.LENGTH)));
              return product(x, gains);
            });
  }

  private static Field adding(Field field, IntFunction<double[]> extra) {
    return field.received(t -> x -> difference(x, extra.apply(t)));
  }

  private static Stream<Arguments> scenesAt(Site site) {
    int sensors = site.manifold().sensors();
    Field noise = new Field(site.manifold(), 2);
    double[] offsets = scaled(noise.gaussian(sensors), 10);
    double[] alike = IntStream.range(0, 2 * sensors).mapToDouble(i -> 7).toArray();
    Map<String, Supplier<Field>> scenes = new LinkedHashMap<>();
    scenes.put("steady", site::steady);
    scenes.put("oversampled", () -> site.steady().oversampled(12));
    scenes.put("pulses", () -> site.with(t -> 10, t -> t % 7001 > 6950 ? 50 : OFF, t -> 30));
    scenes.put(
        "packets",
        () -> site.with(t -> 10, t -> t % 7001 > 6100 ? 30 : OFF, t -> t % 4303 > 3700 ? 30 : OFF));
    scenes.put(
        "an interferer drives past", () -> site.turning(t -> 0, t -> 15.0 * t / Field.LENGTH));
    scenes.put(
        "the platform rolls",
        () -> site.turning(t -> 1.5 * Math.sin(2 * Math.PI * t / Field.LENGTH), t -> 0));
    scenes.put("channel phases drift", () -> drifting(site.steady(), sensors));
    scenes.put("DC offsets", () -> adding(site.steady(), t -> offsets));
    scenes.put("the same DC offset", () -> adding(site.steady(), t -> alike));
    scenes.put(
        "impulses",
        () -> adding(site.steady(), t -> scaled(noise.gaussian(sensors), t % 997 == 0 ? 100 : 0)));
    scenes.put(
        "an overload", () -> site.steady().received(t -> x -> scaled(x, t / 10 == 150 ? 1000 : 1)));
    return scenes.entrySet().stream()
        .map(
            scene ->
                Arguments.of(
                    Named.of(sensors + " sensors", site),
                    Named.of(scene.getKey(), scene.getValue())));
  }

  static Stream<Arguments> scenes() {
    return SITES.stream().flatMap(FieldTest::scenesAt);
  }

  @ParameterizedTest(name = "{0}, {1}")
  @MethodSource("scenes")
  void theBeamHolds(Site site, Supplier<Field> scene) {
    Beamformer beamformer = new Beamformer(site.manifold(), Algorithm.LOCSME_SG);
    assertThat(scene.get().sinrDb(beamformer, 1000)).isGreaterThan(site.optimumDb() - 1.5);
    assertThat(beamformer.estimate().warnings()).isEmpty();
  }

  @Test
  void aSourceInBurstsLosesNoneOfThem() {
    for (Site site : SITES) {
      Field field = site.with(t -> t % 5000 > 4500 ? 20 : OFF, t -> 30, t -> 30);
      assertThat(field.sinrDb(new Beamformer(site.manifold(), Algorithm.LOCSME_SG), 1000))
          .isGreaterThan(site.optimumDb() - 1);
    }
  }

  @Test
  void unequalNoiseIsWeighedAndNotTakenForSources() {
    Site site = SITES.get(0);
    Field extra = new Field(site.manifold(), 2);
    double[] more = IntStream.range(0, 12).mapToDouble(m -> m % 2 * 2).toArray();
    Beamformer beamformer = new Beamformer(site.manifold(), Algorithm.LOCSME_SG);
    double sinr =
        adding(site.steady(), t -> multiplied(extra.gaussian(12), more)).sinrDb(beamformer, 1000);
    // Half of the sensors have 5 times the noise. Weighing all alike would lose 2.6 dB more.
    assertThat(sinr).isGreaterThan(site.optimumDb() + 10 * Math.log10((1 + 0.2) / 2) - 0.5);
    assertThat(beamformer.covariance().sources()).isEqualTo(3);
  }

  @Test
  void aCarrierAtZeroHertzIsKept() {
    double[] carrier = Scenes.source(Scenes.LINE, 13, 10);
    for (double modulationDb : new double[] {OFF, 0}) {
      Field field = adding(SITES.get(0).with(t -> modulationDb, t -> 30, t -> 30), t -> carrier);
      Beamformer beamformer = new Beamformer(Scenes.LINE, Algorithm.LOCSME_SG);
      float[] beam = beamformer.process(field.samples());
      double mean =
          IntStream.range(1000, Field.LENGTH).mapToDouble(t -> beam[2 * t]).average().orElseThrow();
      assertThat(mean).isCloseTo(-Math.sqrt(10), within(0.05));
      assertThat(beamformer.estimate().sinrDb()).isCloseTo(SITES.get(0).optimumDb(), within(1.0));
      assertThat(beamformer.estimate().warnings()).isEmpty();
    }
  }
}
