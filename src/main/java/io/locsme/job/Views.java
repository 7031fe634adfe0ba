package io.locsme.job;

import io.locsme.array.Sector;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.Spectra;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.wire.Status;
import java.util.Arrays;

/** The curves of a status. A direction finder has those of its input alone. */
final class Views {
  private static final double[] NONE = {};

  private Views() {}

  static Status.View of(StreamBeam.Engine engine, int beam) {
    ArrayModel model = engine.model();
    SpatialView spatial = engine.processor().view(beam);
    Spectra spectra = engine.processor().spectra(beam);
    double[] before = rounded(spectra.beforeDb());
    double rate = model.sampleRateHz() > 0 ? model.sampleRateHz() : 1;
    double span = model.sound() ? rate / 2 : rate;
    double lowest = model.sound() ? 0 : -rate / 2;
    Sector sector = model.spec().beams().values().stream().skip(beam).findFirst().orElse(null);
    return new Status.View(
        sector == null ? NONE : new double[] {sector.start().azimuth(), sector.end().azimuth()},
        new double[] {spatial.firstAzimuth(), spatial.lastAzimuth()},
        sector == null ? NONE : rounded(spatial.patternDb()),
        rounded(spatial.spectrumDb()),
        new double[] {lowest, lowest + span * (before.length - 1) / before.length},
        model.sampleRateHz() > 0 ? "Hz" : "cycles a sample",
        before,
        sector == null ? NONE : rounded(spectra.afterDb()));
  }

  private static double[] rounded(double[] decibels) {
    return Arrays.stream(decibels).map(value -> Math.round(10 * value) / 10.0).toArray();
  }
}
