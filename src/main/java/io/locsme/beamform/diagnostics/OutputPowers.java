package io.locsme.beamform.diagnostics;

/** The parts of a beam's power. The signal is 0 where no wanted source is seen. */
public record OutputPowers(double signal, double interference, double noise, double sensorNoise) {
  public double unwanted() {
    return interference + noise;
  }

  public OutputPowers plus(OutputPowers other) {
    return new OutputPowers(
        signal + other.signal,
        interference + other.interference,
        noise + other.noise,
        sensorNoise + other.sensorNoise);
  }

  OutputPowers withSignal(double power) {
    return new OutputPowers(power, interference, noise, sensorNoise);
  }

  public OutputPowers times(double factor) {
    return new OutputPowers(
        signal * factor, interference * factor, noise * factor, sensorNoise * factor);
  }
}
