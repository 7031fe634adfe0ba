package io.locsme.beamform.sources;

/** How sources are predicted from one interval to the next, listed, and given their ids. */
record TrackingParameters(
    double hiddenTurn,
    double significantTurn,
    double explainedByTurns,
    double sameComponent,
    double farthestSteer,
    double sameCoherence,
    double certainCoherence,
    double smearShare,
    double toleratedLeakage,
    double speedBaseline,
    double farthestPrediction,
    int mostSilent,
    double levelGateDb,
    double stopPenalty) {
  static final TrackingParameters TRACKING =
      new TrackingParameters(
          // A turn is not measured if more than this share of it lies in the signal subspace,
          // since the rest is then mostly error.
          /* hiddenTurn= */ 0.9,
          // Speeds and offsets are shrunk by this many variances, so they count from two standard
          // deviations on.
          /* significantTurn= */ 4,
          // Turns explain a change if they account for this share of the leakage. The rest is left
          // to fading.
          /* explainedByTurns= */ 0.75,
          // A source is the same as one of the last fit within this misfit, which one interval's
          // movement does not reach.
          /* sameComponent= */ 0.1,
          // No null is steered ahead by more than this RMS phase, in radians. That is about a
          // twelfth of a beam, within which a first-order prediction holds.
          /* farthestSteer= */ 0.15,
          // Two outputs that are more coherent than this are one source, at two points of its
          // track. Separate sources are uncorrelated.
          /* sameCoherence= */ 0.5,
          // In an interval that is too short for a test, this much coherence is still taken for
          // one source.
          /* certainCoherence= */ 0.9,
          // Movement and scattering leave up to this share of a source elsewhere in its main beam.
          /* smearShare= */ 0.1,
          // Slow movement is tolerated until it leaks about this many noise powers, summed over
          // the array.
          /* toleratedLeakage= */ 2,
          // The speed is measured anew once the source has moved by this share of the gate, which
          // is well above the scatter of its azimuth.
          /* speedBaseline= */ 0.3,
          // Beyond this many degrees, a source's last speed says nothing of where it is.
          /* farthestPrediction= */ 90,
          // This many silent sources keep their ids, which bounds the state.
          /* mostSilent= */ 8,
          // A level that differs by this many dB counts as much as a direction at the edge of the
          // gate, since levels fade.
          /* levelGateDb= */ 20,
          // What it costs a track to have stopped or paused, as a share of the gate. It breaks
          // ties in favour of a source that goes on.
          /* stopPenalty= */ 0.25);
}
