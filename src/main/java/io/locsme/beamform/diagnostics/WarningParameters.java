package io.locsme.beamform.diagnostics;

/** When a status warns, and over what its estimates are averaged. None of them acts on a beam. */
record WarningParameters(
    double fadedPower,
    double leakOverNoise,
    double leakOverSignal,
    double colouredNoise,
    double crowdedNoise,
    int leastTimesHeard,
    double harmlessOffset,
    double sensorMisfit,
    double horizonMisfit,
    double offsetPrior,
    int pauseBins,
    double pauseRatio,
    double quietRest,
    double restMargin,
    double ownInPauses,
    double ownBesideOthers,
    int firstStretch,
    double sameValue,
    double retuned,
    double denseSpacing,
    double sparseSpacing,
    double aliasMisfit,
    double denseAliasMisfit,
    double tinyAperture,
    double pitchHz,
    double speechHz,
    double fastestSound,
    int alwaysSearched) {
  static final WarningParameters WARNINGS =
      new WarningParameters(
          // A source that has fallen to this share of its power, and is lost in the scatter of the
          // rest, has gone. Fading by less is common.
          /* fadedPower= */ 0.25,
          // A leak is worth a warning once it is this many times the noise, and so costs 6 dB.
          /* leakOverNoise= */ 3,
          // It must also be this share of the signal. Above an SINR of 10 dB, most uses do not
          // suffer.
          /* leakOverSignal= */ 0.1,
          // Noise counts as not white from this oversampling on. That of white noise is measured as
          // less.
          /* colouredNoise= */ 1.05,
          // A band is crowded if it shows this many times the noise that its sub-bands do. Sampling
          // errors give less.
          /* crowdedNoise= */ 1.25,
          // A source must be heard this many times. Once may be a new interferer that has not yet
          // been placed.
          /* leastTimesHeard= */ 2,
          // A constant under this share of all else in the beam does no harm.
          /* harmlessOffset= */ 0.1,
          // The misfit that a sensor's own errors leave, as in the odds of the sector.
          /* sensorMisfit= */ 0.01,
          // Errors of 5° in M sensors move a wave at the horizon by less than this misfit over M.
          /* horizonMisfit= */ 0.1,
          // The log odds that a wave needs against offsets, which are far more common at 0 Hz.
          /* offsetPrior= */ 5,
          // A pause is judged over this many bins on each side, since one bin alone scatters too
          // much.
          /* pauseBins= */ 16,
          // A talker pauses where the beam's level is under this share of that from elsewhere.
          /* pauseRatio= */ 0.25,
          // The level from elsewhere counts as this much higher, so that silence is a pause too.
          /* quietRest= */ 0.1,
          // The other sources are taken to have this many times their share of the power from
          // elsewhere, since the beam's own talker is mostly not in it.
          /* restMargin= */ 1.5,
          // This share of a talker's power is measured in the pauses of a beam that holds nothing
          // else.
          /* ownInPauses= */ 0.04,
          // Beside other sources, it is this much more times their share. Pauses are then harder to
          // tell.
          // These two are fitted to simulated rooms.
          /* ownBesideOthers= */ 0.3,
          // The steps in the first stretch, by whose end the weights have begun to settle.
          /* firstStretch= */ 8,
          // Two rates or frequencies agree within this share, since clocks and rounding differ by
          // less.
          /* sameValue= */ 1e-3,
          // A retune by less than this factor moves no beam that matters.
          /* retuned= */ 1.01,
          // Up to this many wavelengths between neighbours, there are no grating lobes.
          /* denseSpacing= */ 0.505,
          // Beyond this many, there are too many to search for.
          /* sparseSpacing= */ 2,
          // An alias with this misfit passes for the real thing where sensors have the usual
          // errors.
          /* aliasMisfit= */ 0.1,
          // A dense array is faulted only for what no calibration would tell apart.
          /* denseAliasMisfit= */ 0.01,
          // Wavelengths across, under which opposite directions differ by less than the usual
          // errors.
          /* tinyAperture= */ 0.1,
          // A voice's pitch, in Hz. Microphones that have aliases below it are meters apart.
          /* pitchHz= */ 200,
          // A recording that reaches this frequency, in Hz, is taken to be of speech rather than
          // of infrasound.
          /* speechHz= */ 2000,
          // No sound is faster than this, in meters a second.
          /* fastestSound= */ 20_000,
          // With more sensors the search takes a second, and is made only where the spacing leaves
          // a doubt.
          /* alwaysSearched= */ 64);
}
