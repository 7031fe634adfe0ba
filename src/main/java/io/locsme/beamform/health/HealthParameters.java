package io.locsme.beamform.health;

/** The thresholds and the windows of the checks of the receivers. None of them acts on a beam. */
record HealthParameters(
    int levelWindow,
    double deadPower,
    double noisyPower,
    double leastCrest,
    double clippedShare,
    int chancePeaks,
    double fewLevels,
    int gainWindow,
    int longSoundWindow,
    int leastRest,
    int mostRest,
    double oversampled,
    double copyMisfit,
    double roundedMisfit,
    double exactMisfit,
    double scatterWindows,
    int reportedWindows,
    double leastStepDb,
    double stepDeviations,
    double abruptShare,
    double agreement,
    double coherenceDeviations,
    double movingCoherence,
    int iqWindow,
    int confirmations,
    double harmfulImage,
    double largestImage,
    double mostNoncircular,
    int iqSteps) {
  static final HealthParameters HEALTH =
      new HealthParameters(
          // The snapshots in a window of the levels: enough to know a level to 0.3 dB, and to
          // count peaks.
          /* levelWindow= */ 256,
          // A channel with this share of the median power is dead. No fade or pattern explains 20
          // dB.
          /* deadPower= */ 0.01,
          // A sensor with this many times the others' noise is next to useless.
          /* noisyPower= */ 10,
          // Noise that nothing clips peaks at over this many times its power, within a window.
          /* leastCrest= */ 6,
          // A channel is clipped if this share of its samples is at its peak. A carrier gets there
          // less often, even with few bits.
          /* clippedShare= */ 0.04,
          // In a short window, this many samples may reach the peak without any clipping.
          /* chancePeaks= */ 4,
          // With 1 to 3 bits, the largest sample is at most this many times the smallest.
          /* fewLevels= */ 7.5,
          // The snapshots in a window of the check for steps of gain: enough to know a level.
          /* gainWindow= */ 256,
          // Echoes make the levels of speech scatter, so sound is also compared in windows of this
          // many frames.
          /* longSoundWindow= */ 8,
          // The shortest rest between two rounds, in snapshots. A rest is as long as the stream is
          // old, so that a fault is found soon after the start.
          /* leastRest= */ 512,
          // The longest rest, which bounds the time until a new fault is found.
          /* mostRest= */ 2048,
          // The checks skip snapshots that are oversampled more than this, since neighbours then
          // add nothing.
          /* oversampled= */ 4,
          // Channels that agree to this misfit are copies, since no two receivers match to 75 dB.
          /* copyMisfit= */ 3e-8,
          // Whole numbers that differ by a step or so are a rounded copy, if that is no more than
          // this misfit.
          /* roundedMisfit= */ 1e-5,
          // The misfit that 32-bit floats leave of an exact complex factor, with room to spare.
          /* exactMisfit= */ 1e-12,
          // The levels' usual scatter is averaged over this many windows, since four alone often
          // understate it.
          /* scatterWindows= */ 32,
          // A step is reported for this many windows, so that many statuses carry it.
          /* reportedWindows= */ 4096,
          // The smallest step that is reported. Fading moves levels apart by less, and automatic
          // gain control by more.
          /* leastStepDb= */ 1.5,
          // Standard deviations by which a level must step. A steady drift reaches 5.5.
          /* stepDeviations= */ 8,
          // This share of a step must fall within one window, which tells it from a drift.
          /* abruptShare= */ 0.75,
          // A few sensors have stepped alone if the others agree to this share of their step.
          /* agreement= */ 0.1,
          // The scene is the same if the coherence moves by fewer standard deviations than this.
          /* coherenceDeviations= */ 3,
          // A coherence that scatters by more than this is that of a scene in motion.
          /* movingCoherence= */ 0.12,
          // The snapshots in a window of the IQ check: many more than its 16 unknowns.
          /* iqWindow= */ 256,
          // This many later windows must agree with the first, so that a passing pair of tones
          // raises no alarm.
          /* confirmations= */ 3,
          // An image is reported from this evidence on. It then adds 0.7 dB to all else from its
          // direction.
          /* harmfulImage= */ 0.15,
          // The largest |β|² that is believed. That image is 10 dB down, as with an imbalance of 6
          // dB or 35°.
          /* largestImage= */ 0.1,
          // No such imbalance makes the samples this noncircular, but a strong real-valued source
          // does.
          /* mostNoncircular= */ 0.35,
          // The steps of the fit of β. An image that is still in the data slows the first ones.
          /* iqSteps= */ 12);
}
