package io.locsme.beamform.condition;

import io.locsme.array.Delays;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.linalg.Complex;
import io.locsme.linalg.ComplexVectors;
import java.util.Arrays;

/** Turns the channels' packed spectra into a snapshot for each bin of a band, and the beam back. */
public final class GainEqualizer {
  private final Band band;
  private final Complex[] eveners;
  private final double[][] spectra;
  private final double[][] snapshots;

  public GainEqualizer(Delays delays, Band band) {
    this.band = band;
    double[] gains = delays.gains();
    eveners = new Complex[delays.sensors()];
    Arrays.setAll(
        eveners, m -> gains == null ? new Complex(1, 0) : ComplexVectors.entry(gains, m).inverse());
    spectra = new double[eveners.length][band.frame()];
    snapshots = new double[band.size()][2 * eveners.length];
  }

  /** The next frame's snapshots, with the known gains taken out. The next call overwrites them. */
  public double[][] next(Stft stft) {
    stft.analyse(spectra);
    for (int k = 0; k < snapshots.length; k++) {
      int at = 2 * (band.first() + k);
      for (int m = 0; m < eveners.length; m++) {
        Complex value =
            at < band.frame()
                ? new Complex(spectra[m][at], spectra[m][at + 1])
                : new Complex(spectra[m][1], 0);
        ComplexVectors.set(snapshots[k], m, value.times(eveners[m]));
      }
    }
    return snapshots;
  }

  /** Whether the last frame held nothing at all. */
  public boolean silent() {
    return Arrays.stream(snapshots).allMatch(x -> ComplexVectors.energy(x) == 0);
  }

  /** The last frame's packed spectrum. */
  public double[] firstSensor() {
    return spectra[0];
  }

  /**
   * The packed spectrum of the band's beam. At 0 Hz it has whatever the sensors have left there.
   */
  public double[] packed(double[] beam) {
    double[] spectrum = new double[band.frame()];
    int room = Math.min(beam.length, band.frame() - 2 * band.first());
    System.arraycopy(beam, 0, spectrum, 2 * band.first(), room);
    spectrum[1] = room < beam.length ? beam[room] : 0;
    for (double[] sensor : spectra) {
      spectrum[0] += sensor[0] / spectra.length;
    }
    return spectrum;
  }
}
