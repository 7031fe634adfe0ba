package io.locsme.capture;

import static java.util.Objects.requireNonNull;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Picks the channels that are an array's sensors out of those of its stations, which may also have
 * other components, rates and instruments.
 */
public final class ChannelChoice {
  private static final int MOST_NAMED = 6;

  /**
   * A channel by its code, {@code NETWORK.STATION.LOCATION.CHANNEL}. Its rate is NaN if unknown.
   */
  public record Candidate(String code, double rateHz) {}

  private final List<String> texts;
  private final List<Pattern> patterns;

  /** In each pattern, {@code ?} stands for one character and {@code *} for any. None picks all. */
  public ChannelChoice(List<String> texts) {
    this.texts = texts;
    patterns = texts.stream().map(ChannelChoice::compiled).toList();
  }

  private static Pattern compiled(String text) {
    String[] parts = text.strip().replaceAll("\\*+", "*").split("\\.", -1);
    if (parts.length != 4
        || !text.strip().matches("[-\\w.?*]{1,64}")
        || text.chars().filter(c -> c == '*').count() > 8) {
      throw new BadInputException(
          "--select "
              + UserText.shortened(text, 80)
              + " is no pattern; write NETWORK.STATION.LOCATION.CHANNEL with ? and *, as in"
              + " 'IM.I53H?..BDF' or '*.*.*.BHZ'");
    }
    parts[2] = parts[2].replace("--", "");
    return Pattern.compile(
        Arrays.stream(parts)
            .map(part -> part.replace("?", "[^.]").replace("*", "[^.]*"))
            .collect(Collectors.joining("\\.")),
        Pattern.CASE_INSENSITIVE);
  }

  public boolean matches(String code) {
    return patterns.isEmpty()
        || patterns.stream().anyMatch(pattern -> pattern.matcher(code).matches());
  }

  /** The refusal for when none of these codes matches. */
  public BadInputException noneOf(Collection<String> codes) {
    return new BadInputException(
        "--select " + String.join(",", texts) + " matches no channel; there are " + named(codes));
  }

  /** A code's instrument and direction, as HZ for BHZ. Those of one array agree in it. */
  static String component(String code) {
    String channel = code.substring(code.lastIndexOf('.') + 1);
    return channel.length() == 3 ? channel.substring(1) : channel;
  }

  private static String site(String code) {
    return code.substring(0, code.lastIndexOf('.') + 1);
  }

  /**
   * The largest group of one component and one rate, with one channel for each site. Between equal
   * ones it takes pressure or the vertical, and then the faster. The notes are told of the rest.
   */
  public static List<Candidate> array(List<Candidate> all, Consumer<String> notes) {
    Map<Candidate, List<Candidate>> groups =
        all.stream()
            .collect(
                Collectors.groupingBy(
                    one -> new Candidate(component(one.code), one.rateHz),
                    LinkedHashMap::new,
                    Collectors.toList()));
    Candidate best =
        Collections.max(
            groups.keySet(),
            Comparator.<Candidate>comparingLong(
                    key ->
                        requireNonNull(groups.get(key)).stream()
                            .map(one -> site(one.code))
                            .distinct()
                            .count())
                .thenComparing(key -> key.code.matches(".*Z|D[FH]"))
                .thenComparingDouble(Candidate::rateHz));
    Set<String> sites = new HashSet<>();
    List<Candidate> chosen =
        requireNonNull(groups.get(best)).stream().filter(one -> sites.add(site(one.code))).toList();
    List<Candidate> rest = all.stream().filter(one -> !chosen.contains(one)).toList();
    rest.stream()
        .filter(
            one ->
                component(one.code).equals(best.code)
                    && Double.compare(one.rateHz, best.rateHz) != 0)
        .collect(
            Collectors.groupingBy(
                Candidate::rateHz,
                TreeMap::new,
                Collectors.mapping(Candidate::code, Collectors.toList())))
        .forEach(
            (rate, codes) ->
                notes.accept(
                    named(codes)
                        + " at "
                        + UserText.rounded(rate, 7)
                        + " samples a second cannot join the others at "
                        + UserText.rounded(best.rateHz, 7)
                        + ", and that part is left out; resample it, or pick one rate with"
                        + " --select"));
    List<String> others =
        rest.stream()
            .filter(
                one ->
                    !component(one.code).equals(best.code)
                        || Double.compare(one.rateHz, best.rateHz) == 0)
            .map(Candidate::code)
            .toList();
    if (!others.isEmpty()) {
      notes.accept(
          "a station's other components and instruments are no further sensors, so "
              + named(others)
              + " are left out, and channels like "
              + chosen.get(0).code
              + " are used; choose with --select");
    }
    return chosen;
  }

  static String named(Collection<String> codes) {
    List<String> distinct = codes.stream().distinct().toList();
    return distinct.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
        + (distinct.size() > MOST_NAMED ? " and " + (distinct.size() - MOST_NAMED) + " more" : "");
  }

  /** The first of those that come most often. */
  static String commonest(List<String> values) {
    return Collections.max(
        values, Comparator.comparingInt(value -> Collections.frequency(values, value)));
  }
}
