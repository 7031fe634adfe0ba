package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Joins files of one real channel each. Those of SAC also have times, places and channel codes. */
final class SensorFiles {
  private SensorFiles() {}

  /** Files without times start together, and the shorter ones end sooner. */
  static Capture ofPlain(List<Capture> parts) throws IOException {
    Capture cut = Channels.join(parts, List.of());
    long[] lengths = parts.stream().mapToLong(Capture::length).sorted().toArray();
    if (cut.segments().size() > 1 || lengths[(lengths.length - 1) / 2] == lengths[0]) {
      return cut;
    }
    List<Stations.Sensor> sensors =
        parts.stream()
            .map(
                part ->
                    new Stations.Sensor(
                        name(part),
                        null,
                        List.of(new Stations.Piece(Instant.EPOCH, part.tracks()))))
            .toList();
    Capture joined =
        Stations.join(
            sensors,
            Metadata.of("", 1),
            files(parts),
            cut.warnings().stream().filter(one -> !one.endsWith("were cut")).toList());
    return joined.length() == cut.length()
        ? cut
        : new Capture(joined.tracks(), cut.metadata(), joined.warnings());
  }

  private static String name(Capture part) {
    return String.valueOf(part.files().get(0).getFileName());
  }

  private static List<Path> files(List<Capture> parts) {
    return parts.stream().flatMap(part -> part.files().stream()).toList();
  }

  /** They stay in the order given. Several files of one channel are one sensor. */
  static Capture ofSac(List<Capture> given, ReadOptions options) throws IOException {
    ChannelChoice choice = options.stations().choice();
    List<String> warnings = new ArrayList<>();
    List<Capture> selected = given.stream().filter(part -> choice.matches(code(part))).toList();
    if (selected.isEmpty()) {
      throw choice.noneOf(given.stream().map(SensorFiles::code).toList());
    }
    List<Capture> parts = atOneRate(withoutComponents(selected, warnings), warnings);
    boolean timed = parts.stream().allMatch(part -> part.metadata().start() != null);
    if (!timed) {
      warnings.add("not every file has a start time, so they were taken to start together");
    }
    Map<List<Object>, Stations.Sensor> sensors = new LinkedHashMap<>();
    for (Capture part : parts) {
      warnings.addAll(part.warnings());
      boolean named = timed && !code(part).matches("[^.]*\\.\\..*") && place(part) != null;
      sensors
          .computeIfAbsent(
              named ? List.of(code(part), site(part)) : List.of(part),
              key ->
                  new Stations.Sensor(
                      named ? code(part) : name(part), place(part), new ArrayList<>()))
          .pieces()
          .add(
              new Stations.Piece(
                  timed ? requireNonNull(part.metadata().start()) : Instant.EPOCH, part.tracks()));
    }
    List<Stations.Sensor> all = List.copyOf(sensors.values());
    List<Stations.Sensor> placed = all.stream().filter(one -> one.place() != null).toList();
    if (placed.size() < all.size()) {
      boolean leavesOut = options.array() == null && 2 * placed.size() > all.size();
      String names =
          ChannelChoice.named(
              all.stream().filter(one -> one.place() == null).map(Stations.Sensor::name).toList());
      warnings.add(
          "not every file has STLA and STLO, so "
              + (leavesOut
                  ? names + " is left out; add them, or give the geometry in the array file"
                  : "the array file must give the geometry"));
      all = leavesOut ? placed : all;
    }
    Metadata first = parts.get(0).metadata();
    return Stations.join(
        all,
        Metadata.of(first.format(), first.sampleRateHz(), 0, timed ? first.start() : null),
        files(given),
        warnings);
  }

  private static String code(Capture part) {
    return part.metadata().names().get(0);
  }

  private static double @Nullable [] place(Capture part) {
    return part.metadata().coordinates().stream().findFirst().orElse(null);
  }

  /** Its place, or without one its station and location. */
  private static String site(Capture part) {
    return place(part) != null
        ? Arrays.toString(place(part))
        : code(part).replaceFirst("[^.]*$", "");
  }

  /** Channels that differ in their codes and share a site are components of one station. */
  private static List<Capture> withoutComponents(List<Capture> parts, List<String> warnings) {
    Map<String, Set<String>> components =
        parts.stream()
            .filter(part -> place(part) != null || code(part).matches(".*\\..[A-Z][ZNE]"))
            .collect(
                Collectors.groupingBy(
                    SensorFiles::site,
                    Collectors.mapping(
                        part -> ChannelChoice.component(code(part)), Collectors.toSet())));
    if (components.values().stream().allMatch(codes -> codes.size() == 1)) {
      return parts;
    }
    List<ChannelChoice.Candidate> chosen =
        ChannelChoice.array(
            parts.stream().map(SensorFiles::candidate).distinct().toList(), warnings::add);
    return parts.stream().filter(part -> chosen.contains(candidate(part))).toList();
  }

  private static ChannelChoice.Candidate candidate(Capture part) {
    return new ChannelChoice.Candidate(code(part), part.metadata().sampleRateHz());
  }

  /** Those of the rate that most have. Without such a majority they are no array. */
  private static List<Capture> atOneRate(List<Capture> parts, List<String> warnings) {
    Function<Capture, String> rateOf = part -> UserText.rounded(part.metadata().sampleRateHz(), 7);
    String rate = ChannelChoice.commonest(parts.stream().map(rateOf).toList());
    Map<Boolean, List<Capture>> alike =
        parts.stream().collect(Collectors.partitioningBy(part -> rateOf.apply(part).equals(rate)));
    List<Capture> kept = requireNonNull(alike.get(true));
    for (Capture other : requireNonNull(alike.get(false))) {
      String cause =
          name(other)
              + " has "
              + rateOf.apply(other)
              + " samples a second, and the others differ in sample rate, with "
              + rate;
      if (2 * kept.size() <= parts.size()) {
        throw new BadInputException(cause + "; resample them to one rate");
      }
      warnings.add(cause + "; it is left out until you resample it");
    }
    return kept;
  }
}
