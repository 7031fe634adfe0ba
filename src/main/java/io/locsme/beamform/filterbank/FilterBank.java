package io.locsme.beamform.filterbank;

/**
 * Analysis and synthesis. The caller adds samples until there is a frame, analyses it, makes beams
 * of it, and has those synthesised.
 *
 * @param <I> a frame of the channels
 * @param <O> the same frame of each beam
 */
public interface FilterBank<I, O> {
  /**
   * Takes snapshots from the start of a run, and returns how many. It takes fewer than all if they
   * complete a frame.
   */
  int add(Snapshots run);

  boolean hasFrame();

  /** The next frame. It is valid until the next call of {@link #add} or of this method. */
  I analyse();

  /** The samples of each beam that this frame completes. */
  float[][] synthesise(O beams);

  /** The number of snapshots that have come in, and have not yet come out. */
  int lag();

  /** The number of snapshots that have come in since the last frame. */
  int pending();

  /**
   * Ends the input. Frames follow until all snapshots have come out, and then the bank starts
   * afresh.
   */
  void drain();

  /** Goes on with other beams. Each is given by its former number, or by −1 if it is new. */
  void setBeams(int[] former);
}
