package io.locsme.array;

import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where the wanted source may be. Angles are in degrees, the range in the geometry's unit. */
public final class Sector {
  private final double from;
  private final double width;
  private final double lowest;
  private final double highest;
  private final double range;

  private Sector(double from, double width, double lowest, double highest, double range) {
    this.from = from;
    this.width = width;
    this.lowest = lowest;
    this.highest = highest;
    this.range = range;
  }

  /** A far source at elevation 0. {@code azimuth(170, -170)} crosses ±180°. */
  public static Sector azimuth(double from, double to) {
    if (!(Math.abs(from) <= 360 && Math.abs(to) <= 360)) {
      throw new BadInputException("sector.azimuth must lie between -360 and 360 degrees");
    }
    double width = to >= from ? to - from : to + 360 - from;
    if (width > 180 || width < 0) {
      throw new BadInputException(
          "sector.azimuth ["
              + from
              + ", "
              + to
              + "] spans more than 180 degrees; give a narrower"
              + " sector as [low, high], or [170, -170] to cross 180");
    }
    return new Sector(from, width, 0, 0, Double.POSITIVE_INFINITY);
  }

  public Sector withElevation(double low, double high) {
    if (!(-90 <= low && low <= high && high <= 90)) {
      throw new BadInputException("sector.elevation must be [low, high] within -90 to 90 degrees");
    }
    return new Sector(from, width, low, high, range);
  }

  /** A near source, this far from the origin. */
  public Sector withRange(double distance) {
    if (!(distance > 0)) {
      throw new BadInputException("sector.range must be above 0; leave it out for a far source");
    }
    return new Sector(from, width, lowest, highest, distance);
  }

  /**
   * Where to look for the sources of all these: on the first one's side of the array, at every
   * elevation that any has, and at their mean curvature.
   */
  static Sector survey(Collection<Sector> sectors) {
    Sector first = sectors.stream().findFirst().orElse(azimuth(0, 0));
    if (sectors.size() <= 1) {
      return first;
    }
    return new Sector(
        first.from,
        first.width,
        sectors.stream().mapToDouble(sector -> sector.lowest).min().orElseThrow(),
        sectors.stream().mapToDouble(sector -> sector.highest).max().orElseThrow(),
        sectors.size() / sectors.stream().mapToDouble(sector -> 1 / sector.range).sum());
  }

  /** The corner with the lowest azimuth and elevation. */
  public Direction start() {
    return new Direction(from, lowest);
  }

  /** The opposite corner. Its azimuth is never below the start's, so it may exceed 180. */
  public Direction end() {
    return new Direction(from + width, highest);
  }

  public Direction centre() {
    return new Direction(from + width / 2, (lowest + highest) / 2);
  }

  /** Internal. */
  public boolean contains(Direction direction) {
    Direction plain = direction.normalized();
    return Math.abs(offset(plain)) <= width / 2
        && plain.elevation() >= lowest
        && plain.elevation() <= highest;
  }

  /** The direction in the sector that is nearest to this one. */
  Direction clamp(Direction direction) {
    Direction plain = direction.normalized();
    return new Direction(
        centre().azimuth() + Math.max(-width / 2, Math.min(width / 2, offset(plain))),
        Math.max(lowest, Math.min(highest, plain.elevation())));
  }

  private double offset(Direction direction) {
    return Direction.wrapped(direction.azimuth() - centre().azimuth());
  }

  /** Internal. */
  public boolean hasRangeOf(Sector other) {
    return range == other.range;
  }

  double range() {
    return range;
  }

  boolean isFarAndLevel() {
    return lowest == 0 && highest == 0 && range == Double.POSITIVE_INFINITY;
  }

  private List<Double> edges() {
    return List.of(from, width, lowest, highest, range);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sector sector && edges().equals(sector.edges());
  }

  @Override
  public int hashCode() {
    return edges().hashCode();
  }
}
