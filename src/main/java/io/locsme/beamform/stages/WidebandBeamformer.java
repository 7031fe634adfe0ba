package io.locsme.beamform.stages;

import io.locsme.array.Delays;
import io.locsme.array.Direction;
import io.locsme.array.Sector;
import io.locsme.array.Tuning;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Estimate;
import io.locsme.beamform.Heard;
import io.locsme.beamform.Spectra;
import io.locsme.beamform.Tracked;
import io.locsme.beamform.condition.GainEqualizer;
import io.locsme.beamform.covariance.SubbandCovariances;
import io.locsme.beamform.diagnostics.Findings;
import io.locsme.beamform.diagnostics.SpatialView;
import io.locsme.beamform.diagnostics.WidebandDiagnosis;
import io.locsme.beamform.diagnostics.WidebandPowerMeter;
import io.locsme.beamform.filterbank.Band;
import io.locsme.beamform.filterbank.Stft;
import io.locsme.beamform.health.ChannelLevels;
import io.locsme.beamform.health.ReceiverHealth;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.beamform.search.Detection;
import io.locsme.beamform.search.SourceLevels;
import io.locsme.beamform.search.WidebandSearch;
import io.locsme.beamform.separation.FirstSensor;
import io.locsme.beamform.separation.SubbandWeights;
import io.locsme.beamform.separation.VectorExtraction;
import io.locsme.beamform.sources.Track;
import io.locsme.beamform.sources.TrackManager;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts that filter one stream of sound in one layout, and their order. */
public final class WidebandBeamformer {
  /** A talker is found within some degrees, and walks no faster than this many between searches. */
  private static final double REACH = 20;

  public final WidebandLayout layout;
  public long invalid;
  public long position;
  private final int sensors;
  private final Band band;
  private final Stft stft;
  private final GainEqualizer frames;
  private final SubbandCovariances covariances;
  private final WidebandSearch listener;
  private final TrackManager roster;
  private final ChannelLevels health;
  private final ReceiverHealth watch;
  private WidebandModel model;

  /** A direction finder has one, whose output is not used. */
  private List<WidebandBeam> lanes;

  private long frameCount;

  public WidebandBeamformer(WidebandModel model, WidebandLayout layout) {
    this.model = model;
    this.layout = layout;
    Delays delays = model.sky.delays();
    sensors = delays.sensors();
    band = model.band(layout);
    stft = new Stft(sensors, layout.frame(), layout.overlap(), layout.raw());
    frames = new GainEqualizer(delays, band);
    covariances = new SubbandCovariances(sensors, band, model.spec.tuning());
    listener = new WidebandSearch(model.sky, band);
    roster = new TrackManager((long) band.recentBeats() * layout.frame() / 4);
    health = new ChannelLevels(sensors);
    watch = ReceiverHealth.ofSound(sensors, layout.frame());
    lanes = IntStream.range(0, Math.max(1, beams())).mapToObj(this::newLane).toList();
  }

  private int beams() {
    return model.beams.size();
  }

  private WidebandBeam newLane(int beam) {
    Delays delays = beams() == 0 ? model.sky.delays() : model.beams.get(beam);
    Tuning tuning = model.spec.tuning();
    Algorithm perBin = layout.perBin();
    SubbandWeights filter;
    if (beams() == 0) {
      filter = new FirstSensor(sensors);
    } else if (perBin == null) {
      filter = new VectorExtraction(delays, band, tuning, covariances);
    } else {
      filter =
          new BinBeamformers(
              model.manifolds(layout, beam), delays.gains(), perBin, tuning, stft.windowEnergy());
    }
    return new WidebandBeam(
        delays.sector(),
        filter,
        new WidebandPowerMeter(delays, band, stft.windowEnergy()),
        new Spectra(layout.frame() / 2),
        stft.newSums());
  }

  /** Goes on with other beams. Each has its former number, or −1 if it is new. */
  public void aim(WidebandModel next, int[] former) {
    List<@Nullable Detection> followed = new ArrayList<>();
    for (int b = 0; b < beams(); b++) {
      followed.add(listener.wanted(b));
    }
    List<WidebandBeam> before = lanes;
    model = next;
    listener.aim(next.sky);
    lanes = new ArrayList<>(beams() == 0 ? List.of(newLane(0)) : List.of());
    for (int b = 0; b < beams(); b++) {
      WidebandBeam old = former[b] < 0 ? null : before.get(former[b]);
      Sector sector = next.beams.get(b).sector();
      Detection wanted = listener.wanted(b);
      if (old != null && old.sector().equals(sector)) {
        lanes.add(old);
      } else if (old != null
          && wanted != null
          && wanted.equals(followed.get(former[b]))
          && old.canMoveTo(sector, layout)) {
        lanes.add(old.movedTo(sector));
      } else {
        WidebandBeam lane = newLane(b);
        lane.steer(listener.toward(b), 0);
        lane.filter().join();
        if (old != null) { // so that the old beam fades into the new
          System.arraycopy(old.sums(), 0, lane.sums(), 0, old.sums().length);
        }
        lanes.add(lane);
      }
    }
  }

  public float[][] process(float[] samples, int first, int count) {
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

  public int lag() {
    return stft.owed();
  }

  public float[][] flush() {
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
      WidebandBeam lane = lanes.get(b);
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
          SourceLevels.of(
              listener.sightings(), covariances, model.sky.delays(), band, layout.overlap()),
          position,
          acuity());
    }
  }

  private TrackManager.Acuity acuity() {
    return new TrackManager.Acuity(model.sky::distance, (a, b) -> false, REACH);
  }

  public Estimate estimate(int beam, long next) {
    UserNumbering naming = new UserNumbering(model.spec.wiring(), next - position);
    WidebandBeam lane = lanes.get(beam);
    Findings findings =
        beams() == 0
            ? Findings.NONE
            : WidebandDiagnosis.of(
                listener, beam, lane.meter().powers(listener, beam, lane.filter()));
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

  public @Nullable List<Tracked> sources(int beam) {
    if (roster.updated() == 0) {
      return null;
    }
    Detection wanted = beams() == 0 ? null : listener.wanted(beam);
    List<Tracked> sources = new ArrayList<>();
    for (Track track : roster.present(acuity())) {
      Direction at = track.sign().direction();
      Direction claimed = beams() == 0 ? null : model.sky.claimed(beam, at);
      boolean followed = wanted == null ? claimed != null : wanted.direction().equals(at);
      sources.add(Tracked.of(track, claimed == null ? at : claimed, followed));
    }
    return sources;
  }

  public SpatialView view(int beam) {
    WidebandBeam lane = lanes.get(beam);
    return SpatialView.ofSound(model.spec.delays(lane.sector()), listener.cut(lane.filter()));
  }

  public Spectra spectra(int beam) {
    return lanes.get(beam).spectra();
  }

  /** The fields that every version has. */
  public void transferFilter(StateIo io) throws IOException {
    if (layout.perBin() == null) {
      covariances.transferMatrices(io);
    }
    for (WidebandBeam lane : lanes) {
      lane.filter().transfer(io);
    }
    health.transfer(io);
    for (WidebandBeam lane : lanes) {
      lane.spectra().transfer(io);
    }
    stft.transfer(io, lanes.stream().map(WidebandBeam::sums).toArray(double[][]::new));
    invalid = io.field(invalid);
    frameCount = io.field(frameCount);
  }

  public void transferListening(StateIo io) throws IOException {
    io.fill(stft.offsets());
    listener.transfer(io);
    for (WidebandBeam lane : lanes) {
      lane.meter().transfer(io);
    }
  }

  public void transferWatch(StateIo io) throws IOException {
    position = io.field(position);
    watch.transfer(io);
  }

  public void transferSources(StateIo io) throws IOException {
    if (layout.perBin() != null) {
      covariances.transferMatrices(io);
    }
    covariances.transferCount(io);
    roster.transfer(io);
  }
}
