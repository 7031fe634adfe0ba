package io.locsme.beamform;

import io.locsme.array.Direction;
import io.locsme.array.Manifold;
import io.locsme.array.Tuning;
import io.locsme.beamform.diagnose.ChannelHealth;
import io.locsme.beamform.diagnose.Findings;
import io.locsme.beamform.sound.Bin;
import io.locsme.beamform.sound.SoundDiagnosis;
import io.locsme.beamform.sound.TalkerSearch;
import io.locsme.beamform.state.StateIo;
import io.locsme.beamform.track.Pace;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;

/** Real wideband samples: an STFT, a beamformer for each bin, and overlap-add. */
final class SoundProcessor implements ArrayProcessor {
  private static final int SEARCH_EVERY = 16;

  private final List<Beamformer> bins;
  private final int sensors;
  private final int frame;
  private final int hop;
  private final double[] window;
  private final DoubleFFT_1D transform;
  private final ChannelHealth health;
  private final Spectra spectra;
  private final double[][] input;
  private final double[] overlap;
  private int filled;
  private boolean primed;
  private long invalid;
  private long frames;
  private double azimuth = Double.NaN;
  private double elevation;

  SoundProcessor(List<Manifold> manifolds, Algorithm algorithm, Tuning tuning) {
    hop = manifolds.size();
    frame = 2 * hop;
    sensors = manifolds.get(0).sensors();
    double binNoise = tuning.get("noise_power", 0) * hop; // the window's energy is frame/2
    Pace pace = Pace.sound(tuning);
    bins =
        manifolds.stream()
            .map(m -> new Beamformer(m, algorithm.rule(m, tuning, pace), pace, binNoise))
            .toList();
    window = sineWindow(frame);
    transform = new DoubleFFT_1D(frame);
    health = new ChannelHealth(sensors);
    spectra = new Spectra(hop);
    input = new double[sensors][frame];
    overlap = new double[hop];
  }

  /** Used twice at half overlap, its squares add up to 1. */
  static double[] sineWindow(int length) {
    return IntStream.range(0, length)
        .mapToDouble(i -> StrictMath.sin(Math.PI * (i + 0.5) / length))
        .toArray();
  }

  @Override
  public float[] process(float[] samples, int first, int count) {
    FloatBuffer beam = FloatBuffer.allocate(count + hop);
    double[] pairs = new double[2 * sensors];
    for (int t = first; t < first + count; t++) {
      boolean finite = true;
      for (int m = 0; m < sensors; m++) {
        finite &= Float.isFinite(samples[t * sensors + m]);
      }
      invalid += finite ? 0 : 1;
      for (int m = 0; m < sensors; m++) {
        input[m][hop + filled] = finite ? samples[t * sensors + m] : 0;
        pairs[2 * m] = input[m][hop + filled];
      }
      if (finite) {
        health.observe(pairs);
      }
      if (++filled == hop) {
        advance(beam, true);
      }
    }
    return Arrays.copyOf(beam.array(), beam.position());
  }

  @Override
  public float[] flush() {
    int owed = filled + (primed ? hop : 0);
    FloatBuffer beam = FloatBuffer.allocate(frame);
    while (beam.position() < owed) {
      for (double[] channel : input) {
        Arrays.fill(channel, hop + filled, frame, 0);
      }
      advance(beam, false);
    }
    for (double[] channel : input) {
      Arrays.fill(channel, 0);
    }
    primed = false;
    return Arrays.copyOf(beam.array(), owed);
  }

  /** Filters one frame, which completes the beam for its first half. */
  private void advance(FloatBuffer beam, boolean counts) {
    float[] snapshots = new float[2 * sensors * (hop + 1)];
    double[] spectrum = new double[frame];
    double[] firstSensor = spectrum;
    double[] output = new double[frame];
    for (int m = 0; m < sensors; m++) {
      for (int i = 0; i < frame; i++) {
        spectrum[i] = window[i] * input[m][i];
      }
      System.arraycopy(input[m], hop, input[m], 0, hop);
      transform.realForward(spectrum); // packed: DC, Nyquist, then pairs from bin 1
      firstSensor = m == 0 ? spectrum.clone() : firstSensor;
      output[0] += spectrum[0] / sensors;
      snapshots[2 * (hop * sensors + m)] = (float) spectrum[1];
      for (int k = 1; k < hop; k++) {
        snapshots[2 * (k * sensors + m)] = (float) spectrum[2 * k];
        snapshots[2 * (k * sensors + m) + 1] = (float) spectrum[2 * k + 1];
      }
    }
    float[] sample = new float[2];
    for (int k = 1; k <= hop; k++) {
      bins.get(k - 1).process(snapshots, k, 1, sample);
      output[k < hop ? 2 * k : 1] = sample[0];
      if (k < hop) {
        output[2 * k + 1] = sample[1];
      }
    }
    if (counts) {
      spectra.add(firstSensor, output, 0);
    }
    if (++frames % SEARCH_EVERY == 0) {
      steer();
    }
    transform.realInverse(output, true);
    for (int i = 0; i < hop; i++) {
      if (primed) {
        beam.put(
            (float)
                Math.max(
                    -Float.MAX_VALUE,
                    Math.min(Float.MAX_VALUE, overlap[i] + window[i] * output[i])));
      }
      overlap[i] = window[hop + i] * output[hop + i];
    }
    primed = true;
    filled = 0;
  }

  private void steer() {
    Direction found = TalkerSearch.find(views());
    if (found != null && (found.azimuth() != azimuth || found.elevation() != elevation)) {
      azimuth = found.azimuth();
      elevation = found.elevation();
      bins.forEach(bin -> bin.steer(found));
    }
  }

  @Override
  public Estimate estimate() {
    Direction talker =
        Double.isNaN(azimuth) ? null : new Direction(azimuth, elevation).normalized();
    Findings findings = SoundDiagnosis.of(views(), talker, () -> view().peakAzimuth());
    return new Estimate(findings.with(health.warnings()), Map.of());
  }

  private List<Bin> views() {
    return bins.stream().map(Beamformer::bin).toList();
  }

  @Override
  public double @Nullable [] weights() {
    return null;
  }

  @Override
  public long invalidSnapshots() {
    return invalid;
  }

  @Override
  public SpatialView view() {
    return SpatialView.ofSound(views());
  }

  @Override
  public Spectra spectra() {
    return spectra;
  }

  @Override
  public void save(DataOutput out) throws IOException {
    transfer(StateIo.saving(out));
  }

  @Override
  public void restore(DataInput in) throws IOException {
    transfer(StateIo.loading(in));
  }

  private void transfer(StateIo io) throws IOException {
    for (Beamformer bin : bins) {
      bin.transfer(io);
    }
    health.transfer(io);
    spectra.transfer(io);
    io.fill(input);
    io.fill(overlap);
    filled = io.field(filled);
    primed = io.field(primed);
    invalid = io.field(invalid);
    frames = io.field(frames);
    azimuth = io.field(azimuth);
    elevation = io.field(elevation);
  }
}
