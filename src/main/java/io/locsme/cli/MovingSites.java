package io.locsme.cli;

import io.locsme.array.ArraySpec;
import io.locsme.client.LiveArray;
import io.locsme.live.SimulatedSource;
import io.locsme.simulate.MovingScene;
import io.locsme.simulate.MovingScene.Mover;
import java.util.List;

/** The arrays of {@code demo --watch}. */
final class MovingSites {
  private static final int RATE = 8000;
  private static final String LINE = "line: {sensors: 12, spacing: 0.5}";
  private static final String CIRCLE = "circle: {sensors: 8, radius: 0.6}";

  private MovingSites() {}

  static List<LiveArray> arrays() {
    return List.of(
        site(
            "airfield",
            LINE,
            "sector: {azimuth: [5, 15]}",
            -1,
            Mover.still(11, 10),
            new Mover(45, 20, 30, 35, 1),
            new Mover(-35, 22, 45, 30, 1)),
        site(
            "harbour",
            CIRCLE,
            "beams: {ferry: {azimuth: [20, 60]}, pilot: {azimuth: [-110, -90]}}",
            -1,
            new Mover(40, 15, 60, 15, 1),
            Mover.still(-98, 10),
            new Mover(160, 40, 40, 35, 1)),
        site(
            "rooftop-finder",
            CIRCLE,
            "beams: {}",
            -1,
            new Mover(0, 70, 50, 20, 1),
            new Mover(130, 0, 16, 25, 0.5),
            Mover.still(-125, 5)),
        site(
            "tower-faulty",
            LINE,
            "sector: {azimuth: [-25, -15]}",
            4,
            Mover.still(-19, 10),
            new Mover(30, 25, 25, 30, 1)));
  }

  private static LiveArray site(
      String id, String shape, String aims, int deadSensor, Mover... movers) {
    ArraySpec spec =
        ArraySpec.parse(
            "{geometry: {" + shape + ", unit: wavelengths}, " + aims + ", status_every: 1024}");
    MovingScene scene =
        new MovingScene(
            spec.manifold(spec.sector(), 0), List.of(movers), deadSensor, id.hashCode());
    return new LiveArray(id, spec, new SimulatedSource(scene, RATE));
  }
}
