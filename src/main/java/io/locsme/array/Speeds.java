package io.locsme.array;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An array file's {@code speed}: one speed, or a range of speeds across the array. Internal.
 *
 * <p>To a level array, a wave that crosses it at the speed v looks like one of a lower speed c that
 * comes from the elevation acos(c/v). So a search of elevations at the speed {@link #slowest} is a
 * search of the slowness plane, and the stages need know nothing of a range.
 *
 * @param low in meters a second, or 0 if not stated
 * @param high the same as {@code low}, unless it is a range
 */
public record Speeds(double low, double high) {
  private static final double LIGHT = 299_792_458.0;
  private static final double AIR = 343;
  private static final Map<String, Double> NAMED =
      Map.of("light", LIGHT, "air", AIR, "water", 1500.0);

  /** The search reaches this far under a range, so that a slower wave is known to be outside it. */
  private static final double BELOW = 0.9;

  /** A measured speed counts as within a range up to this factor beyond it. */
  private static final double TOLERANCE = 1.05;

  static Speeds read(Section root) {
    if (!root.has("speed")) {
      return new Speeds(0, 0);
    }
    if (root.get("speed").isArray()) {
      double[] range = root.numbers("speed", 2, Units.SPEED);
      if (!(range[0] > 0 && range[1] > range[0])) {
        throw root.wrong("speed", "one speed, or [low, high] in metres a second");
      }
      return new Speeds(range[0], range[1]);
    }
    String word = root.word("speed");
    if (!word.isEmpty() && Character.isLetter(word.charAt(0)) && !NAMED.containsKey(word)) {
      throw root.wrong("speed", "light, air, water or metres a second");
    }
    double speed = NAMED.containsKey(word) ? NAMED.get(word) : root.positive("speed", Units.SPEED);
    return new Speeds(speed, speed);
  }

  public boolean isRange() {
    return high > low;
  }

  double ofRadio() {
    if (isRange()) {
      throw new BadInputException(
          "a range of speeds is for sound, and this is radio or in wavelengths; give one speed");
    }
    return low > 0 ? low : LIGHT;
  }

  /** The speed of sound with which the delays are worked out. */
  public double slowest() {
    return isRange() ? BELOW * low : low > 0 ? low : AIR;
  }

  /** The same sector, at the elevations that stand for a range. */
  Sector widened(Sector sector) {
    if (!isRange()) {
      return sector;
    }
    if (!sector.isFarAndLevel()) {
      throw new BadInputException(
          "with a range of speeds, a sector has no elevation and no range; leave them out, or give"
              + " one speed");
    }
    return sector.withElevation(elevationOf(low), elevationOf(high));
  }

  private double elevationOf(double speed) {
    return Math.toDegrees(StrictMath.acos(slowest() / speed));
  }

  /** The speed across the array for which a direction stands. Null unless this is a range. */
  public @Nullable Double across(Direction direction) {
    return isRange() ? slowest() / StrictMath.cos(Math.toRadians(direction.elevation())) : null;
  }

  /** Whether a wave from this direction is one that the user has asked for. */
  public boolean holds(Direction direction) {
    Double speed = across(direction);
    return speed == null || (speed * TOLERANCE >= low && speed <= TOLERANCE * high);
  }

  /** The direction as users are told it: level, if its elevation only stands for a speed. */
  public Direction told(Direction direction) {
    return isRange() ? new Direction(direction.azimuth(), 0) : direction;
  }
}
