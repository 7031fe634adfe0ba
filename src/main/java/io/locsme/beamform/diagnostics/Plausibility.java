package io.locsme.beamform.diagnostics;

import static io.locsme.array.UserText.hertz;
import static io.locsme.array.UserText.rounded;
import static io.locsme.beamform.diagnostics.WarningParameters.WARNINGS;

import io.locsme.array.Aliases;
import io.locsme.array.ArraySpec;
import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.beamform.Warning;
import io.locsme.beamform.sources.Sectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Finds what cannot be right in an array file: a size that does not suit the wavelength, or a value
 * that the data contradict.
 */
public final class Plausibility {

  private Plausibility() {}

  /** The stream's own rate and frequency are 0 if unknown. */
  public static List<Warning> ofNarrowband(
      ArraySpec spec, Sectors sectors, double rateHz, double frequencyHz) {
    List<Warning> warnings = contradictions(spec, false, rateHz, frequencyHz);
    (sectors.beams().isEmpty() ? List.of(sectors.array()) : sectors.beams())
        .stream()
            .flatMap(beam -> ambiguity(spec, beam, spec.frequencyHzOr(frequencyHz)).stream())
            .findFirst()
            .ifPresent(warnings::add);
    return warnings;
  }

  public static List<Warning> ofSound(ArraySpec spec, double rateHz) {
    List<Warning> warnings = contradictions(spec, true, rateHz, 0);
    warnings.addAll(ambiguity(spec, spec.delays(), spec.sampleRateHzOr(rateHz)));
    return warnings;
  }

  /**
   * What to say if samples are retuned between two frequencies, and the array file cannot follow.
   */
  public static List<String> ofRetune(ArraySpec spec, double lowHz, double highHz) {
    return lowHz > 0
            && highHz > WARNINGS.retuned() * lowHz
            && (!spec.inMeters() || spec.frequencyHz() > 0)
        ? List.of(
            "the capture is retuned between %s and %s, but the array file suits one frequency; give the geometry in meters, and leave out frequency_hz"
                .formatted(hertz(lowHz), hertz(highHz)))
        : List.of();
  }

  private static List<Warning> contradictions(
      ArraySpec spec, boolean sound, double rateHz, double frequencyHz) {
    List<Warning> warnings = new ArrayList<>();
    double rate = spec.sampleRateHzOr(rateHz);
    if (rateHz > 0 && Math.abs(rate - rateHz) > WARNINGS.sameValue() * rateHz) {
      warnings.add(contradiction("sample_rate_hz", rate, rateHz));
    }
    double stated = spec.frequencyHz();
    if (!sound
        && stated > 0
        && frequencyHz > 0
        && Math.abs(stated - frequencyHz) > leewayHz(rate, frequencyHz)) {
      warnings.add(contradiction("frequency_hz", stated, frequencyHz));
    }
    if (sound && (stated > rate / 2 || spec.speed() > WARNINGS.fastestSound())) {
      warnings.add(
          Warning.Code.CONTRADICTED.warning(
              "The array file's %s is not that of sound at %s samples a second, but the samples are"
                  + " real, and are taken as sound. If they are I and Q in turn, read them with"
                  + " --iq-pairs; if not, remove that key.",
              stated > rate / 2 ? "frequency_hz of " + hertz(stated) : "speed", rounded(rate, 7)));
    }
    return warnings;
  }

  /**
   * How far an array file's frequency may lie from the tuning. It may name the source's carrier,
   * anywhere in the band that was recorded.
   */
  public static double leewayHz(double rateHz, double tuningHz) {
    return Math.max(WARNINGS.sameValue() * tuningHz, rateHz / 2);
  }

  private static Warning contradiction(String key, double stated, double recorded) {
    return Warning.Code.CONTRADICTED.warning(
        "The array file has %s: %s, but the data say %s. The array file's value is used; remove"
            + " that key to use the data's.",
        key, hertz(stated), hertz(recorded));
  }

  private static List<Warning> ambiguity(ArraySpec spec, Manifold manifold, double frequencyHz) {
    if (manifold.aperture() < WARNINGS.tinyAperture()) {
      return List.of(tiny(manifold.aperture(), smallCause(spec, frequencyHz)));
    }
    double spacing = manifold.spacing();
    boolean searches =
        manifold.sensors() <= WARNINGS.alwaysSearched()
            || (spacing > WARNINGS.denseSpacing() && spacing <= WARNINGS.sparseSpacing());
    Aliases.Alias alias =
        searches
            ? Aliases.find(
                manifold,
                spacing > WARNINGS.denseSpacing()
                    ? WARNINGS.aliasMisfit()
                    : WARNINGS.denseAliasMisfit())
            : null;
    if (alias == null && spacing <= WARNINGS.sparseSpacing()) {
      return List.of();
    }
    String effect =
        alias == null
            ? "so its beams have aliases far from the sector"
            : "and a wave from %s looks %s %% like one from %s, in the sector"
                .formatted(
                    name(alias.outside()),
                    Math.round(100 * (1 - alias.misfit())),
                    name(alias.inside()));
    return List.of(
        Warning.Code.AMBIGUOUS_GEOMETRY.warning(
            "The geometry is ambiguous: neighbours are %s wavelengths apart, %s. %s",
            rounded(spacing, 3), effect, largeCause(spec, spacing)));
  }

  private static String name(Direction direction) {
    return String.format(Locale.ROOT, "azimuth %.0f°", direction.azimuth())
        + (Math.abs(direction.elevation()) < 1
            ? ""
            : String.format(Locale.ROOT, " and elevation %.0f°", direction.elevation()));
  }

  /** The slip that would bring the spacing to what arrays usually have. */
  private static String largeCause(ArraySpec spec, double spacing) {
    if (spacing <= WARNINGS.denseSpacing()) {
      return "Narrow the sector, or bring the sensors closer.";
    }
    if (!spec.inMeters()) {
      return spacing > WARNINGS.sparseSpacing()
          ? "If the sizes are lengths, give their unit (m, cm or mm) and frequency_hz."
          : "Check geometry.unit; if it is right, bring the sensors within half a wavelength.";
    }
    double typed =
        spec.unit().matches("cm|centi.*") ? 100 : spec.unit().matches("mm|milli.*") ? 1000 : 1;
    for (int perMeter : new int[] {100, 1000}) {
      double meant = spacing * typed / perMeter;
      if (perMeter > typed && meant > 0.08 && meant <= 0.8) {
        return inUnit(perMeter == 100 ? "cm" : "mm");
      }
    }
    return "Check the unit, the frequency and the speed, and that no diameter or whole length"
        + " stands for a radius or a spacing. If all is right, bring the sensors within half"
        + " a wavelength.";
  }

  private static String inUnit(String unit) {
    return "If the sizes were meant in %s, write 'unit: %s'."
        .formatted(unit.equals("cm") ? "centimeters" : "millimeters", unit);
  }

  private static String smallCause(ArraySpec spec, double frequencyHz) {
    if (!spec.inMeters()) {
      return "If the sizes are lengths, give their unit (m, cm or mm) and frequency_hz.";
    }
    return spec.speed() == 0 && frequencyHz < 1e6
        ? "The frequency is "
            + hertz(frequencyHz)
            + ", at the speed of light. If MHz or GHz were meant, write"
            + " that unit; if the waves are sound, add 'speed: air' or 'speed: water'."
        : "Check geometry.unit, the frequency and the speed.";
  }

  private static Warning tiny(double across, String cause) {
    return Warning.Code.AMBIGUOUS_GEOMETRY.warning(
        "The geometry is ambiguous: the array is %s wavelengths across, so all directions look"
            + " alike. %s",
        rounded(across, 2), cause);
  }

  /** Sound aliases at its higher frequencies in most arrays, and the lower ones settle it. */
  private static List<Warning> ambiguity(ArraySpec spec, Delays delays, double rate) {
    double top = Math.min(rate / 2, spec.bandHz()[1]);
    if (top * delays.crossing() < WARNINGS.tinyAperture()) {
      return List.of(
          tiny(top * delays.crossing(), "Check geometry.unit, the speed, the rate and band_hz."));
    }
    double middle = (spec.bandHz()[0] + top) / 2;
    if ((top - spec.bandHz()[0]) * delays.sensors() < middle) { // too narrow a band to settle it
      return ambiguity(spec, delays.manifold(middle, true), middle);
    }
    if (delays.aliasing() > WARNINGS.pitchHz() || top < WARNINGS.speechHz()) {
      return List.of();
    }
    boolean typedMillimeters = delays.spacing() > 20 || spec.unit().matches("cm|centi.*");
    return List.of(
        Warning.Code.AMBIGUOUS_GEOMETRY.warning(
            "The geometry is ambiguous: neighbours are %s m apart, so all sound above %s Hz has"
                + " aliases. %s If they are right, check the speed, and keep band_hz under %s.",
            rounded(delays.spacing(), 3),
            rounded(delays.aliasing(), 2),
            inUnit(typedMillimeters ? "mm" : "cm"),
            hertz(WARNINGS.speechHz())));
  }
}
