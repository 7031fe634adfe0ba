package io.locsme.beamform.coherence;

/** Looks at excerpts of a stream whose known faults have been undone, and revises those faults. */
interface CoherenceCheck {
  /** The excerpt that a stream starts with, at this position. */
  Excerpt first(long position);

  /** Changes the faults of the sensors in place, and returns the excerpt that it needs next. */
  Excerpt examine(Excerpt excerpt, SensorFault[] faults);
}
