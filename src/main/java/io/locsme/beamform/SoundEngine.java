package io.locsme.beamform;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;
import io.locsme.beamform.diagnose.Findings;
import io.locsme.beamform.diagnose.Roster;
import io.locsme.beamform.diagnose.Track;
import io.locsme.beamform.receiver.ChannelHealth;
import io.locsme.beamform.receiver.Naming;
import io.locsme.beamform.receiver.ReceiverWatch;
import io.locsme.beamform.sound.Band;
import io.locsme.beamform.sound.BeamMeter;
import io.locsme.beamform.sound.BinFilter;
import io.locsme.beamform.sound.Covariances;
import io.locsme.beamform.sound.Extraction;
import io.locsme.beamform.sound.FirstSensor;
import io.locsme.beamform.sound.Frames;
import io.locsme.beamform.sound.Levels;
import io.locsme.beamform.sound.Listener;
import io.locsme.beamform.sound.Sighting;
import io.locsme.beamform.sound.SoundDiagnosis;
import io.locsme.beamform.sound.Stft;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts that filter one stream of sound in one layout, and their order. */
final class SoundEngine {
  /** A talker is found within some degrees, and walks no faster than this many between searches. */
  private static final double REACH = 20;

  final SoundLayout layout;
  long invalid;
  long position;
  private final int sensors;
  private final Band band;
  private final Stft stft;
  private final Frames frames;
  private final Covariances covariances;
  private final Listener listener;
  private final Roster roster;
  private final ChannelHealth health;
  private final ReceiverWatch watch;
  private SoundModel model;

  /** A direction finder has one, whose output is not used. */
  private List<SoundLane> lanes;

  private long frameCount;

  SoundEngine(SoundModel model, SoundLayout layout) {
    this.model = model;
    this.layout = layout;
    Delays delays = model.sky.delays();
    sensors = delays.sensors();
    band = model.band(layout);
    stft = new Stft(sensors, layout.frame(), layout.overlap(), layout.raw());
    frames = new Frames(delays, band);
    covariances = new Covariances(sensors, band, model.spec.tuning());
    listener = new Listener(model.sky, band);
    roster = new Roster((long) band.recentBeats() * layout.frame() / 4);
    health = new ChannelHealth(sensors);
    watch = ReceiverWatch.ofSound(sensors, layout.frame());
    lanes = IntStream.range(0, Math.max(1, beams())).mapToObj(this::newLane).toList();
  }

  private int beams() {
    return model.beams.size();
  }

  private SoundLane newLane(int beam) {
    Delays delays = beams() == 0 ? model.sky.delays() : model.beams.get(beam);
    Tuning tuning = model.spec.tuning();
    Algorithm perBin = layout.perBin();
    BinFilter filter;
    if (beams() == 0) {
      filter = new FirstSensor(sensors);
    } else if (perBin == null) {
      filter = new Extraction(delays, band, tuning, covariances);
    } else {
      filter =
          new BinBeamformers(
              model.manifolds(layout, beam), delays.gains(), perBin, tuning, stft.windowEnergy());
    }
    return new SoundLane(
        delays.sector(),
        filter,
        new BeamMeter(delays, band, stft.windowEnergy()),
        new Spectra(layout.frame() / 2),
        stft.newSums());
  }

  /** Goes on with other beams. Each has its former number, or −1 if it is new. */
  void aim(SoundModel next, int[] former) {
    List<@Nullable Sighting> followed = new ArrayList<>();
    for (int b = 0; b < beams(); b++) {
      followed.add(listener.wanted(b));
    }
    List<SoundLane> before = lanes;
    model = next;
    listener.aim(next.sky);
    lanes = new ArrayList<>(beams() == 0 ? List.of(newLane(0)) : List.of());
    for (int b = 0; b < beams(); b++) {
      SoundLane old = former[b] < 0 ? null : before.get(former[b]);
      Sector sector = next.beams.get(b).sector();
      Sighting wanted = listener.wanted(b);
      if (old != null && old.sector().equals(sector)) {
        lanes.add(old);
      } else if (old != null
          && wanted != null
          && wanted.equals(followed.get(former[b]))
          && old.canMoveTo(sector, layout)) {
        lanes.add(old.movedTo(sector));
      } else {
        SoundLane lane = newLane(b);
        lane.steer(listener.toward(b), 0);
        lane.filter().join();
        if (old != null) { // so that the old beam fades into the new
          System.arraycopy(old.sums(), 0, lane.sums(), 0, old.sums().length);
        }
        lanes.add(lane);
      }
    }
  }

  float[][] process(float[] samples, int first, int count) {
    FloatBuffer[] beams = buffers(count + layout.frame() / layout.overlap());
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
        advance(beams);
      }
    }
    return heads(beams, beams[0].position());
  }

  int lag() {
    return stft.owed();
  }

  float[][] flush() {
    int owed = lag();
    FloatBuffer[] beams = buffers(layout.frame());
    while (beams[0].position() < owed) {
      advance(beams);
    }
    stft.restart();
    lanes.forEach(lane -> Arrays.fill(lane.sums(), 0));
    return heads(beams, owed);
  }

  private FloatBuffer[] buffers(int length) {
    return lanes.stream().map(lane -> FloatBuffer.allocate(length)).toArray(FloatBuffer[]::new);
  }

  private float[][] heads(FloatBuffer[] beams, int length) {
    return Arrays.stream(beams, 0, beams())
        .map(beam -> Arrays.copyOf(beam.array(), length))
        .toArray(float[][]::new);
  }

  /** Filters one frame. One that is cut short is smeared over all bins, and teaches nothing. */
  private void advance(FloatBuffer[] beams) {
    boolean whole = stft.whole();
    boolean beat = whole && frameCount++ % (layout.overlap() / 2) == 0;
    double[][] snapshots = frames.next(stft);
    boolean learns = whole && !frames.silent();
    if (learns) {
      covariances.add(snapshots);
    }
    for (int b = 0; b < beams.length; b++) {
      SoundLane lane = lanes.get(b);
      double[] output = new double[2 * band.size()];
      lane.filter().apply(snapshots, output, learns);
      double[] spectrum = frames.packed(output);
      if (beat) {
        lane.spectra().add(frames.firstSensor(), spectrum, 0);
        lane.meter().add(snapshots, output);
      }
      stft.synthesise(spectrum, lane.sums(), beams[b]);
    }
    stft.endFrame();
    if (beat && listener.hear(snapshots)) {
      for (int b = 0; b < beams(); b++) {
        lanes.get(b).steer(listener.toward(b), listener.misfit());
      }
      roster.update(
          Levels.of(listener.sightings(), covariances, model.sky.delays(), band, layout.overlap()),
          position,
          acuity());
    }
  }

  private Roster.Acuity acuity() {
    return new Roster.Acuity(model.sky::distance, (a, b) -> false, REACH);
  }

  Estimate estimate(int beam, long next) {
    Naming naming = new Naming(model.spec.wiring(), next - position);
    SoundLane lane = lanes.get(beam);
    Findings findings =
        beams() == 0
            ? Findings.NONE
            : SoundDiagnosis.of(listener, beam, lane.meter().powers(listener, beam, lane.filter()));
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

  @Nullable List<Tracked> sources(int beam) {
    if (roster.updated() == 0) {
      return null;
    }
    Sighting wanted = beams() == 0 ? null : listener.wanted(beam);
    List<Tracked> sources = new ArrayList<>();
    for (Track track : roster.present(acuity())) {
      Direction at = track.sign().direction();
      Direction claimed = beams() == 0 ? null : model.sky.claimed(beam, at);
      boolean followed = wanted == null ? claimed != null : wanted.direction().equals(at);
      sources.add(Tracked.of(track, claimed == null ? at : claimed, followed));
    }
    return sources;
  }

  SpatialView view(int beam) {
    SoundLane lane = lanes.get(beam);
    return SpatialView.ofSound(model.spec.delays(lane.sector()), listener.cut(lane.filter()));
  }

  Spectra spectra(int beam) {
    return lanes.get(beam).spectra();
  }

  /** The fields that every version has. */
  void transferFilter(StateIo io) throws IOException {
    if (layout.perBin() == null) {
      covariances.transferMatrices(io);
    }
    for (SoundLane lane : lanes) {
      lane.filter().transfer(io);
    }
    health.transfer(io);
    for (SoundLane lane : lanes) {
      lane.spectra().transfer(io);
    }
    stft.transfer(io, lanes.stream().map(SoundLane::sums).toArray(double[][]::new));
    invalid = io.field(invalid);
    frameCount = io.field(frameCount);
  }

  void transferListening(StateIo io) throws IOException {
    io.fill(stft.offsets());
    listener.transfer(io);
    for (SoundLane lane : lanes) {
      lane.meter().transfer(io);
    }
  }

  void transferWatch(StateIo io) throws IOException {
    position = io.field(position);
    watch.transfer(io);
  }

  void transferSources(StateIo io) throws IOException {
    if (layout.perBin() != null) {
      covariances.transferMatrices(io);
    }
    covariances.transferCount(io);
    roster.transfer(io);
  }
}
