package io.locsme.beamform.health;

import io.locsme.beamform.Warning;
import io.locsme.beamform.state.StateIo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Watches for what receivers do between channels: copies, IQ imbalance and steps of gain. */
public final class ReceiverHealth {
  /** Enough snapshots to know a level to 0.3 dB. */
  private static final int RADIO_WINDOW = 256;

  /** Echoes make the levels of speech scatter, which only longer windows average out. */
  private static final int LONGER = 8;

  /** Snapshots between two rounds of the audits: as many as have passed, within these. */
  private static final int LEAST_REST = 512;

  private static final int MOST_REST = 2048;

  /** The audits pass over snapshots that are oversampled more than this. */
  private static final double OVERSAMPLED = 4;

  private final boolean complex;
  private final CopiedChannels copies;
  private final IqImbalance imbalance;
  private final List<PeriodicCheck> audits;
  private final List<GainSteps> gains;
  private final double[] centred;
  private final double[] previous;
  private final double[] latest;
  private int turn;
  private int resting;

  private ReceiverHealth(int sensors, boolean complex, List<Integer> windows) {
    this.complex = complex;
    copies = new CopiedChannels(sensors, complex);
    imbalance = new IqImbalance(complex ? sensors : 1);
    audits = complex ? List.of(copies, copies, imbalance) : List.of(copies, copies);
    gains = windows.stream().map(window -> new GainSteps(sensors, complex, window)).toList();
    centred = new double[complex ? 2 * sensors : sensors];
    previous = new double[complex ? 0 : sensors];
    latest = previous.clone();
  }

  public static ReceiverHealth ofRadio(int sensors) {
    return new ReceiverHealth(sensors, true, List.of(RADIO_WINDOW));
  }

  /** Levels are compared over a frame's length, and over several. */
  public static ReceiverHealth ofSound(int sensors, int frame) {
    int window = Math.max(RADIO_WINDOW, frame);
    return new ReceiverHealth(sensors, false, List.of(LONGER * window, window));
  }

  /**
   * A finite snapshot of complex samples.
   *
   * @param span how many snapshots of the noise are worth one that is independent
   */
  public void observe(double[] x, double[] mean, double span, long position) {
    for (int i = 0; i < x.length; i++) {
      centred[i] = x[i] - mean[i];
    }
    for (GainSteps scale : gains) {
      scale.add(centred, position);
    }
    if (resting > 0) {
      resting--;
    } else if (audits.get(turn).add(x)) {
      turn = (turn + 1) % audits.size();
      resting = turn == 0 ? (int) Math.max(LEAST_REST, Math.min(MOST_REST, position)) : 0;
    } else {
      resting = (int) (span / OVERSAMPLED);
    }
  }

  /** A finite snapshot of sound. Its differences have no offset, and rumble does not rule them. */
  public void observe(float[] samples, int first, long position) {
    for (int m = 0; m < latest.length; m++) {
      previous[m] = position == 0 ? samples[first + m] : latest[m];
      latest[m] = samples[first + m];
    }
    observe(latest, previous, 1, position);
  }

  public List<Warning> warnings(UserNumbering naming) {
    List<Warning> warnings = new ArrayList<>(copies.warnings(naming));
    warnings.addAll(imbalance.warnings());
    List<Warning> finest = List.of();
    for (GainSteps scale : gains) {
      List<Warning> found = scale.warnings(naming);
      finest = found.isEmpty() ? finest : found;
    }
    warnings.addAll(finest);
    return warnings;
  }

  public boolean hasMendableImbalance() {
    return imbalance.isMendable();
  }

  /**
   * The gain and phase of each sensor's Q against its I in these snapshots, as {@code re, im, ...}.
   */
  public double[] skews(float[] samples) {
    return imbalance.measure(samples);
  }

  public void transfer(StateIo io) throws IOException {
    turn = io.field(turn);
    resting = io.field(resting);
    io.fill(latest);
    copies.transfer(io);
    if (complex) {
      imbalance.transfer(io);
    }
    for (GainSteps scale : gains) {
      scale.transfer(io);
    }
  }
}
