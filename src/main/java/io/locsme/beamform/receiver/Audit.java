package io.locsme.beamform.receiver;

/** A check that needs only some of the snapshots, now and then. */
interface Audit {
  /** Takes the next snapshot, and says whether that has ended this round. */
  boolean add(double[] x);
}
