package io.locsme.beamform.health;

/** A check that needs only some of the snapshots, now and then. */
interface PeriodicCheck {
  /** Takes the next snapshot, and says whether that has ended this round. */
  boolean add(double[] x);
}
