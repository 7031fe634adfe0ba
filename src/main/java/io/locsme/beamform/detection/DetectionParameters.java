package io.locsme.beamform.detection;

/** The thresholds and the lengths of the detectors. */
record DetectionParameters(
    double pieceSeconds,
    double frameSeconds,
    double frameCrossings,
    int leastBins,
    int period,
    int memory,
    double clipping,
    double fallenPower,
    int mostCells,
    double leastEnergy,
    double leastSnr,
    double mostShare,
    double mostOdds,
    double threshold,
    double correlation,
    double leastExcess,
    double echoShare,
    double sameAzimuth,
    double reverberation,
    int lookahead,
    int measuredFrames,
    double leastEvidence,
    int leastPause,
    double speechPause,
    double newArrivalRise,
    double newArrivalSeconds,
    double louderFit,
    int longestArrival,
    int mostArrivals,
    double onsetFloor,
    int steadyBins,
    double steadyContrast,
    double steadyEvidence,
    double radioEvidence,
    double offEvidence,
    double leakage,
    double otherWave,
    double leastRadioPause,
    double mostRadioPause) {
  static final DetectionParameters DETECTION =
      new DetectionParameters(
          // A longer activity is reported in pieces of this length, so that it is known while it
          // lasts.
          /* pieceSeconds= */ 120,
          // The frames are at least this long, which holds a pitch period of speech.
          /* frameSeconds= */ 0.025,
          // They are this many crossing times long, so that a delay is nearly a phase shift.
          /* frameCrossings= */ 4,
          // They give the band this many bins, so that aliases differ between the bins.
          /* leastBins= */ 12,
          // The background is renewed after this many frames, and steady sources are tested on
          // them.
          /* period= */ 32,
          // The background averages about this many frames.
          /* memory= */ 256,
          // A cell enters the background with at most this many times the usual energy, so a bang
          // is soon forgotten.
          /* clipping= */ 2,
          // A source has stopped if a period has under this share of its power. Chance seldom gives
          // so little.
          /* fallenPower= */ 0.4,
          // The loudest so many cells of a frame are tested. Each costs a scan of all directions.
          // With half as many, a talker is often lost beside another.
          /* mostCells= */ 32,
          // A cell under this share of the usual energy holds no signal that is worth a scan.
          /* leastEnergy= */ 0.7,
          // The weakest signal that is looked for, as an SNR in the beam.
          /* leastSnr= */ 1.5,
          // No real wave fits its steering vector better than this.
          /* mostShare= */ 0.95,
          // The most odds that one cell can give. The errors of many sensors are not independent.
          /* mostOdds= */ 1e9,
          // The log odds that an arrival needs, beyond twice the logarithm of the number of beams.
          // It sets the rate of false alarms.
          /* threshold= */ 25,
          // The window ties a cell to its neighbours, so about this many count as one.
          /* correlation= */ 2,
          // An arrival's beam must exceed the background's by this share. Otherwise the background
          // has only fallen.
          /* leastExcess= */ 0.3,
          // Echoes and sidelobes of an arrival have under this share of its evidence.
          /* echoShare= */ 0.25,
          // Within so many degrees of azimuth, two arrivals are of one source.
          /* sameAzimuth= */ 5,
          // Beside an arrival, a cell may also be its reverberation, with this many times the power
          // of the background.
          /* reverberation= */ 30,
          // An arrival is located this many frames after the alarm, since its first frame often
          // holds only its edge.
          /* lookahead= */ 3,
          // An arrival is measured whenever it has this many new frames.
          /* measuredFrames= */ 8,
          // A frame goes on with an arrival if it has these log odds, which noise seldom gives.
          /* leastEvidence= */ 1,
          // An arrival ends after a pause of this many frames, or of a quarter of its length up to
          // a period.
          /* leastPause= */ 4,
          // A pause of up to these seconds ends no sound that has lasted as long, so words stay
          // together.
          /* speechPause= */ 0.45,
          // A beam that rises by this factor over the frames before has a new arrival in it.
          /* newArrivalRise= */ 8,
          // It is new only this long after the last onset, so that syllables are none.
          /* newArrivalSeconds= */ 2,
          // A steady source has risen only if its wave has this share of the cells. A gust has
          // less.
          /* louderFit= */ 0.75,
          // After this many frames an arrival is learnt as background, and goes on as a steady
          // source. It must also have lasted twice the time after which a syllable would renew it.
          /* longestArrival= */ 128,
          // At most this many arrivals are followed at once, which bounds the cost.
          /* mostArrivals= */ 6,
          // An onset is not sought under this share of the peak energy, where the filter rings
          // ahead of it.
          /* onsetFloor= */ 1e-3,
          // A steady source is tested in the so many bins that show it best.
          /* steadyBins= */ 24,
          // A bin counts for it with the contrast that it has above this, which sampling errors
          // reach.
          /* steadyContrast= */ 1.5,
          // The sum of the logarithms of those contrasts that a period needs.
          /* steadyEvidence= */ 1,
          // The log odds that a detection of radio needs. They set the rate of false alarms.
          /* radioEvidence= */ 30,
          // The log odds that a transmitter was off, which a part of an interval needs to be left
          // out.
          /* offEvidence= */ 8,
          // A filter passes up to this share of its source's usual power from the other sources.
          /* leakage= */ 0.02,

          // A vector with more misfit than this is another wave. One interval's movement gives
          // less.
          /* otherWave= */ 0.15,
          // A transmission ends after a pause of these seconds, so a train of pulses is one.
          /* leastRadioPause= */ 0.02,
          // A longer one ends after a pause as long as itself, up to these seconds, so a fade does
          // not end it.
          /* mostRadioPause= */ 0.1);
}
