package io.locsme.beamform.separation;

/** The constraint, the loading and the source model of {@link VectorExtraction}. */
record ExtractionParameters(
    int settledFrames,
    double anchor,
    double sensorError,
    double pointingError,
    double echoMargin,
    double steadyBins,
    double speechGain,
    double startFrames,
    int headStart,
    int nearBins,
    double quietFrame,
    double leastWeight,
    double ownWeight,
    double leastActivity) {
  static final ExtractionParameters EXTRACTION =
      new ExtractionParameters(
          // The weights are solved every 4 frames until this many have come. After that they
          // change slowly, and every 8 is enough.
          /* settledFrames= */ 128,
          // The share of the look direction's own vector in the constraint h. It keeps the beam
          // from moving to another talker.
          /* anchor= */ 0.75,
          // The share of its vector by which the sensors' errors may put a source off, without its
          // being cancelled.
          /* sensorError= */ 0.005,
          // The same for an error of the direction, as a share of how much the vector varies over
          // the sector.
          /* pointingError= */ 0.1,
          // Where only a source and its echoes are heard, its vector may be off by this many times
          // the measured misfit. The beam is then nearly delay-and-sum, which gains up to 2 dB.
          /* echoMargin= */ 12,
          // A beam is steady if this share of its bins is. Speech leaves far fewer, even in noise.
          /* steadyBins= */ 0.67,
          // What is left of a talker in V is echoes, which no more sensors than this add up in
          // phase.
          /* speechGain= */ 8,
          // The first frames say little, so they are loaded by 1/(1 + (frames/this)²) of their
          // level.
          /* startFrames= */ 8,
          // To a beam that joins late, C is worth this many frames: enough to null at once, and
          // soon replaced by its own V.
          /* headStart= */ 64,
          // This many bins on each side are neighbours: those of one harmonic. With 1, the SIR
          // falls by 0.3 dB.
          /* nearBins= */ 2,
          // A frame with this share of the usual power is as good as silent. It bounds the frame's
          // weight in V.
          /* quietFrame= */ 0.01,
          // The weight of a bin that holds only noise, against 1 for one that holds speech. It
          // keeps the sums defined.
          /* leastWeight= */ 0.05,
          // A bin that the masks give to the beam's own source keeps this share of its weight in V.
          // So a source that has no beam is still nulled.
          /* ownWeight= */ 0.01,
          // Among several interferers, a frame counts as at least this active. The one that is best
          // nulled would otherwise fill V, and the others would leak. Beside only one interferer,
          // this floor would cost 0.5 to 3 dB.
          /* leastActivity= */ 0.3);
}
