package io.locsme.capture;

import io.locsme.array.Place;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The channels of a StationXML file: their places, and the gains that make their counts alike. */
public final class Inventory {
  /** Horizontal sensors that differ by more degrees than this record different motions. */
  private static final double PARALLEL = 15;

  /** About a meter, in degrees. */
  private static final double SAME_PLACE = 1e-5;

  private final Path file;

  /** Each channel's, the latest first. So where two overlap, the later one holds. */
  private final Map<String, List<Epoch>> epochs;

  /**
   * For each channel code, the azimuth that counts as positive: that of its first horizontal
   * sensor.
   */
  private final Map<String, Double> references = new HashMap<>();

  public Inventory(Path file) {
    this.file = file;
    epochs =
        StationXml.read(file).stream()
            .sorted(Comparator.comparing(Epoch::from).reversed())
            .collect(Collectors.groupingBy(Epoch::code, TreeMap::new, Collectors.toList()));
    latest().stream()
        .filter(Epoch::isHorizontal)
        .forEach(one -> references.putIfAbsent(ChannelChoice.component(one.code()), one.azimuth()));
  }

  /** Each channel's last epoch, in the order of their codes. */
  public List<Epoch> latest() {
    return epochs.values().stream().map(all -> all.get(0)).toList();
  }

  /** Null if the file does not describe the channel at that time. */
  public @Nullable Epoch at(String code, Instant time) {
    return epochs.getOrDefault(code, List.of()).stream()
        .filter(one -> !time.isBefore(one.from()) && !time.isAfter(one.to()))
        .findFirst()
        .orElse(null);
  }

  /** The parts of a trace that lie in an epoch, each in that epoch's units. */
  public List<Trace> calibrated(Trace trace) {
    List<Trace> parts = new ArrayList<>(1);
    int count = trace.samples().length;
    for (int from = 0; from < count; ) {
      Instant time = Trace.after(trace.start(), from, trace.rateHz());
      int to = count;
      for (Epoch one : epochs.getOrDefault(trace.code(), List.of())) {
        double begins = Math.ceil(Trace.between(trace.start(), one.from(), trace.rateHz()) - 1e-6);
        double ends = Math.floor(Trace.between(trace.start(), one.to(), trace.rateHz()) + 1e-6) + 1;
        to = (int) Math.min(to, Math.min(begins > from ? begins : to, ends > from ? ends : to));
      }
      Epoch epoch = at(trace.code(), time);
      if (epoch != null) {
        parts.add(trace.part(from, to, epoch.gain(reference(epoch))));
      }
      from = to;
    }
    return parts;
  }

  private double reference(Epoch epoch) {
    return references.getOrDefault(ChannelChoice.component(epoch.code()), epoch.azimuth());
  }

  /** Says that a channel has samples which the file does not describe. */
  public String lacks(String code, Instant time) {
    return code
        + " is not in "
        + file
        + " at "
        + time
        + ", so its samples of that time are left out; fetch the file for the time of the data";
  }

  /**
   * Those of these epochs whose samples can be compared with one another. The notes are told of the
   * rest, and of what is doubtful.
   */
  public List<Epoch> usable(List<Epoch> all, Consumer<String> notes) {
    List<Epoch> placed =
        without(
            all,
            one -> !new Place(one.place()[0], one.place()[1]).isOnEarth(),
            "has no latitude and longitude in " + file + ", and is left out; add them",
            notes);
    if (placed.stream().noneMatch(Epoch::hasGain)) {
      notes.accept(
          file
              + " gives no sensitivities, so the sensors are taken to have equal gains; fetch it"
              + " with level=response");
      return placed;
    }
    List<Epoch> known =
        without(
            placed,
            one -> !one.hasGain(),
            "has no InstrumentSensitivity in " + file + ", and is left out; add one",
            notes);
    String units = ChannelChoice.commonest(known.stream().map(Epoch::units).toList());
    List<Epoch> alike =
        without(
            known,
            one -> !one.units().equals(units),
            "does not measure "
                + units
                + " as the others do, and is left out; correct its InputUnits if it does",
            notes);
    return without(
        alike,
        one ->
            one.isHorizontal()
                && Math.abs(Math.IEEEremainder(one.azimuth() - reference(one), 180)) > PARALLEL,
        "points another way than the first horizontal sensor, and is left out; rotate the channels"
            + " to north and east first",
        notes);
  }

  private static List<Epoch> without(
      List<Epoch> all, Predicate<Epoch> unusable, String reason, Consumer<String> notes) {
    all.stream().filter(unusable).forEach(one -> notes.accept(one.code() + " " + reason));
    return all.stream().filter(unusable.negate()).toList();
  }

  /** Whether a channel has been moved between this epoch and that of a later time. */
  boolean hasMoved(Epoch epoch, Instant later) {
    Epoch last = at(epoch.code(), later);
    return last != null
        && Math.hypot(last.place()[0] - epoch.place()[0], last.place()[1] - epoch.place()[1])
            > SAME_PLACE;
  }
}
