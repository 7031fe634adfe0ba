package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;

/**
 * The SINR that the weights lose if another decomposition, about as likely as theirs, is the right
 * one.
 *
 * @param expectedDb the mean over the decompositions, weighted by their probability
 * @param worstDb the largest loss, apart from what may be the wanted source's own angular spread
 */
public record AmbiguityLoss(double expectedDb, double worstDb) {
  static final AmbiguityLoss NONE = new AmbiguityLoss(0, 0);

  public boolean isSerious() {
    return worstDb > SELECTION.seriousLossDb();
  }
}
