package io.locsme.beamform.detection;

import static io.locsme.beamform.detection.DetectionParameters.DETECTION;

import io.locsme.beamform.sources.Source;
import java.util.Arrays;

/** A sound that stands out from the background, while it is followed. Numbers count frames. */
public final class Arrival {
  /** The beam's energy is remembered for this many frames. */
  private static final int REMEMBERED = 6;

  /** Of those, the last ones overlap a new onset and are left out of the mean. */
  private static final int GUARD = 2;

  public record State(
      Source source,
      Source located,
      double ambiguity,
      long onset,
      long end,
      long last,
      long measured,
      double deficit,
      double[] energies,
      boolean learnt) {}

  /** As it was last measured. */
  Source source;

  /** As it was first found. What moves away from there is another arrival. */
  Source located;

  /** The variance that the other peaks left when it was located. */
  final double ambiguity;

  /** Its first snapshot, and the one after the last that is known to be its own. */
  final long onset;

  long end;

  /** Its last frame, and the last that has been measured. */
  long last;

  long measured;

  /** Whether the background learns it too, so that it will fade and go on as a steady source. */
  boolean learnt;

  /** The evidence against it since its last frame. */
  private double deficit;

  private double[] energies = new double[0];

  Arrival(Source source, double ambiguity, long onset, long firstFrame, boolean learnt) {
    this.source = source;
    located = source;
    this.ambiguity = ambiguity;
    this.onset = onset;
    this.learnt = learnt;
    end = onset;
    last = firstFrame;
    measured = firstFrame - 1;
  }

  /** Page's test in reverse: the arrival lasts to where the sum of its evidence is highest. */
  void add(long frame, double evidence, double beamEnergy) {
    deficit = Math.max(0, deficit - evidence + DETECTION.leastEvidence());
    last = deficit == 0 ? frame : last;
    double[] before = energies;
    energies = Arrays.copyOfRange(before, before.length < REMEMBERED ? 0 : 1, before.length + 1);
    energies[energies.length - 1] = beamEnergy;
  }

  /** Forgets the evidence since its last frame, which is to be weighed again. */
  void reconsider() {
    deficit = 0;
  }

  /** Whether a frame with this beam energy is far louder than the ones before. */
  boolean isExceededBy(double beamEnergy) {
    return energies.length == REMEMBERED
        && beamEnergy
            > DETECTION.newArrivalRise()
                * Arrays.stream(energies, 0, REMEMBERED - GUARD).average().orElseThrow();
  }

  /** Whether it has been silent for so long that it has ended. Another arrival may mask it. */
  boolean hasEnded(long frame, SoundLayout layout, boolean masked) {
    double length = (double) (layout.startOf(last + 1) - onset) / layout.hop();
    double pause = DETECTION.speechPause() * layout.band().rate() / layout.hop();
    double speech = masked ? pause : Math.min(length, pause);
    return frame - last
        >= Math.max(
            Math.max(DETECTION.leastPause(), speech), Math.min(length / 4, DETECTION.period()));
  }

  void turn(double degrees) {
    source = source.turned(degrees);
    located = located.turned(degrees);
  }

  State state() {
    return new State(
        source, located, ambiguity, onset, end, last, measured, deficit, energies, learnt);
  }

  static Arrival restored(State state) {
    Arrival arrival =
        new Arrival(state.source, state.ambiguity, state.onset, state.last, state.learnt);
    arrival.end = state.end;
    arrival.located = state.located;
    arrival.measured = state.measured;
    arrival.deficit = state.deficit;
    arrival.energies = state.energies;
    return arrival;
  }
}
