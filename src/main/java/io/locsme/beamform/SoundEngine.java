package io.locsme.beamform;

import io.locsme.array.Delays;
import io.locsme.array.Sector;
import io.locsme.beamform.diagnose.Findings;
import io.locsme.beamform.receiver.ChannelHealth;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.receiver.ReceiverWatch;
import io.locsme.beamform.sound.Band;
import io.locsme.beamform.sound.BeamMeter;
import io.locsme.beamform.sound.BinFilter;
import io.locsme.beamform.sound.Extraction;
import io.locsme.beamform.sound.Frames;
import io.locsme.beamform.sound.Listener;
import io.locsme.beamform.sound.Sighting;
import io.locsme.beamform.sound.SoundDiagnosis;
import io.locsme.beamform.sound.Stft;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;

/** The parts that filter one stream of sound in one layout, and their order. */
final class SoundEngine {
  final SoundLayout layout;
  final Spectra spectra;
  long invalid;
  long position;

  private final SoundModel model;
  private final int sensors;
  private final Band band;
  private final Stft stft;
  private final Frames frames;
  private final BinFilter filter;
  private final Listener listener;
  private final BeamMeter meter;
  private final ChannelHealth health;
  private final ReceiverWatch watch;

  private long frameCount;

  SoundEngine(SoundModel model, SoundLayout layout) {
    this.model = model;
    this.layout = layout;
    Delays delays = model.sky.delays();
    sensors = delays.sensors();
    band = model.band(layout);
    stft = new Stft(sensors, layout.frame(), layout.overlap(), layout.raw());
    frames = new Frames(delays, band);
    Algorithm perBin = layout.perBin();
    filter =
        perBin == null
            ? new Extraction(delays, band, model.spec.tuning())
            : new BinBeamformers(
                model.manifolds(layout),
                delays.gains(),
                perBin,
                model.spec.tuning(),
                stft.windowEnergy());
    listener = new Listener(model.sky, band);
    meter = new BeamMeter(delays, band, stft.windowEnergy());
    health = new ChannelHealth(sensors);
    watch = ReceiverWatch.ofSound(sensors, layout.frame());

    spectra = new Spectra(layout.frame() / 2);
  }

  float[] process(float[] samples, int first, int count) {
    FloatBuffer beam = FloatBuffer.allocate(count + layout.frame() / layout.overlap());
    for (int at = first * sensors; at < (first + count) * sensors; at += sensors) {
      boolean due = stft.add(samples, at);
      if (stft.isFinite(samples, at)) {
        health.observe(samples, at, stft.offsets());
        watch.observe(samples, at, position);
      } else {
        invalid++;
      }
      position++;
      if (due) {
        advance(beam);
      }
    }
    return Arrays.copyOf(beam.array(), beam.position());
  }

  float[] flush() {
    int owed = stft.owed();
    FloatBuffer beam = FloatBuffer.allocate(layout.frame());
    while (beam.position() < owed) {
      advance(beam);
    }
    stft.restart();
    return Arrays.copyOf(beam.array(), owed);
  }

  /** Filters one frame. One that is cut short is smeared over all bins, and teaches nothing. */
  private void advance(FloatBuffer beam) {
    boolean whole = stft.whole();
    double[][] snapshots = frames.next(stft);
    double[] output = new double[2 * band.size()];
    filter.apply(snapshots, output, whole && !frames.silent());
    double[] spectrum = frames.packed(output);
    if (whole && frameCount++ % (layout.overlap() / 2) == 0) {
      spectra.add(frames.firstSensor(), spectrum, 0);
      meter.add(snapshots, output);
      if (listener.hear(snapshots)) {
        steer();
      }
    }
    stft.synthesise(spectrum, beam);
  }

  /** A sector of one direction is a fixed beam. */
  private void steer() {
    Sighting wanted = listener.wanted();
    Sector sector = model.spec.sector();
    if (wanted != null && !sector.start().equals(sector.end())) {
      filter.steer(wanted.direction(), listener.misfit());
      meter.steer(wanted.direction());
    }
  }

  Estimate estimate(long next) {
    Naming naming = new Naming(model.spec.wiring(), next - position);
    Findings findings = SoundDiagnosis.of(listener, meter.powers(listener, filter));
    long lag = stft.filled();
    List<Heard> heard =
        listener.sightings().stream()
            .map(s -> Heard.of(s, lag + (listener.beats() - s.beat() + 1) * layout.frame() / 2))
            .toList();
    return new Estimate(
        findings
            .with(health.warnings(naming))
            .with(watch.warnings(naming))
            .with(model.warnings(layout)),
        heard);
  }

  SpatialView view() {
    return SpatialView.ofSound(model.sky.delays(), listener.cut(filter));
  }

  /** The fields that every version has. */
  void transferFilter(StateIo io) throws IOException {
    filter.transfer(io);
    health.transfer(io);
    spectra.transfer(io);
    stft.transfer(io);
    invalid = io.field(invalid);
    frameCount = io.field(frameCount);
  }

  void transferListening(StateIo io) throws IOException {
    io.fill(stft.offsets());
    listener.transfer(io);
    meter.transfer(io);
  }

  void transferWatch(StateIo io) throws IOException {
    position = io.field(position);
    watch.transfer(io);
  }
}
