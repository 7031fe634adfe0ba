package io.locsme.beamform;

import io.locsme.array.Direction;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.OutputPowers;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a beamformer can tell of its own output without knowing the truth. Null means unknown. */
public final class Estimate {

  private final @Nullable OutputPowers powers;
  private final @Nullable Direction direction;
  private final List<Warning> warnings;
  private final Map<String, Double> variables;

  Estimate(Findings findings, Map<String, Double> variables) {
    this.powers = findings.powers();
    this.direction = findings.direction();
    this.warnings = List.copyOf(findings.warnings());
    this.variables = Collections.unmodifiableMap(new TreeMap<>(variables));
  }

  public @Nullable Double sinrDb() {
    return powers == null || powers.signal() <= 0
        ? null
        : 10 * StrictMath.log10(powers.signal() / powers.unwanted());
  }

  /** The wanted source's power in the beam, which is its power at one sensor. */
  public @Nullable Double signalPower() {
    return powers == null || powers.signal() <= 0 ? null : powers.signal();
  }

  /** The power of the interference left in the beam. */
  public @Nullable Double interferencePower() {
    return powers == null ? null : powers.interference();
  }

  /** The noise power at one sensor. */
  public @Nullable Double noisePower() {
    return powers == null ? null : powers.sensorNoise();
  }

  /** Where the wanted source is. */
  public @Nullable Direction direction() {
    return direction;
  }

  public List<Warning> warnings() {
    return warnings;
  }

  /** The algorithm's {@code epsilon}, {@code q} and {@code rho}, where it has them. */
  public Map<String, Double> variables() {
    return variables;
  }
}
