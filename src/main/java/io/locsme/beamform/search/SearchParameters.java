package io.locsme.beamform.search;

/** The thresholds and the limits of the search for wideband sources. */
record SearchParameters(
    int mostOnsets,
    int searchesInMemory,
    double prominence,
    double windWavelengths,
    double windShare,
    double evenness,
    int mostTones,
    int sampledBins,
    double steadyMargin,
    double leastMisfit,
    double echoEigenvalue,
    double onsetEvidence,
    double onsetEcho,
    double onsetMisfit,
    int sharpest,
    double onsetRepeats,
    double recentShare,
    double moverShare,
    double moverFit,
    double movedEvidence,
    double longestWalk,
    double turnTaking,
    double mostOdds,
    int mostOnsetSources,
    double scanShare,
    double notableContrast,
    double stationaryEvidence,
    double stationaryEcho,
    double binRepeats,
    double newShare,
    int mostPeaks,
    double sectorFavour,
    double unresolvedPhase,
    double neverApart,
    double alwaysApart,
    double levelLoading,
    double faintestSnr,
    int noiseBins) {
  static final SearchParameters SEARCH =
      new SearchParameters(
          // The most onsets that are remembered, which bounds the cost of a search.
          /* mostOnsets= */ 1024,
          // The searches within the span of the memory, so that each onset is seen several times.
          /* searchesInMemory= */ 4,
          // An onset has this many times the power of the steps before, and a tone of the bins
          // beside. Noise seldom rises by 6 dB.
          /* prominence= */ 4,
          // Sound is nearly alike at all sensors of an array that is this many wavelengths across.
          /* windWavelengths= */ 0.1,
          // It is windy if this share of the power differs between the sensors there.
          /* windShare= */ 0.15,
          // In wind, an onset needs this ratio of (mean |x|)² to mean |x|² over the sensors. The
          // ratio of a plane wave is 1.
          /* evenness= */ 0.97,
          // At most this many tones are searched for, since each costs a scan of all directions.
          /* mostTones= */ 6,
          // This many bins stand for a band. Each costs a decomposition, and twice as many gain
          // nothing.
          /* sampledBins= */ 32,
          // A steady source's misfit counts this many times, since its direction was fitted to its
          // echoes too. With 1, its beam is up to 1.5 dB under delay-and-sum.
          /* steadyMargin= */ 3,
          // No real wave fits a signal subspace better than this, so the contrast is limited
          // there.
          /* leastMisfit= */ 0.02,
          // An eigenvalue needs this many more noise powers than a radio source's, because echoes
          // spread the noise's eigenvalues. With 1, a tone outdoors is lost in most statuses.
          /* echoEigenvalue= */ 2,
          // The log odds that a source needs from its onsets. With twice as much, a far talker is
          // missed in many statuses.
          /* onsetEvidence= */ 14,
          // Echoes of a source also agree on a direction, but have less than this share of its
          // evidence.
          /* onsetEcho= */ 0.08,
          // Echoes spoil even an onset's vector by about this share.
          /* onsetMisfit= */ 0.3,
          // The largest exponent of an onset's likelihood. With more sensors, their errors are not
          // independent enough to sharpen it.
          /* sharpest= */ 5,
          // At most this many onsets count in a stretch of frequencies whose ambiguity is 1, since
          // they repeat the same error.
          /* onsetRepeats= */ 24,
          // A source that moves is located anew in this last share of the memory.
          /* recentShare= */ 0.25,
          // It is taken to make this share of the onsets there.
          /* moverShare= */ 0.3,
          // Those must fit the new place this well, against how all its onsets fit the old.
          /* moverFit= */ 0.9,
          // The log odds that those onsets must give on the new place against the old.
          /* movedEvidence= */ 3,
          // A talker walks at most this many degrees within the memory.
          /* longestWalk= */ 50,
          // Two talkers take turns about 6 times as unevenly as a coin, and an echo once.
          /* turnTaking= */ 2.2,
          // The most odds that one onset can give. A grid that is too coarse would otherwise
          // overrate it.
          /* mostOdds= */ 1e3,
          // At most this many directions are tried, echoes included, since each costs a scan.
          /* mostOnsetSources= */ 5,
          // The scan looks for a source with this share of the onsets. The best direction depends
          // little on it.
          /* scanShare= */ 0.1,
          // A bin counts for a direction only with the contrast that it has above this, which
          // sampling errors often reach.
          /* notableContrast= */ 1.5,
          // The log odds that a stationary source needs, beyond what chance gives. With twice as
          // much, a tone outdoors is mostly missed.
          /* stationaryEvidence= */ 4,
          // Echoes and sidelobes of a source have under this share of its evidence.
          /* stationaryEcho= */ 0.15,
          // At most this many bins count in a stretch of frequencies whose ambiguity is 1. With
          // twice as many, a source is often heard in an empty sector.
          /* binRepeats= */ 3,
          // A direction must have this share of its vector outside those of the known sources, or
          // it is one of them.
          /* newShare= */ 0.1,
          // At most this many peaks are tried, since each costs a climb.
          /* mostPeaks= */ 8,
          // The score of a direction in the sector is multiplied by this, so that it wins against
          // its aliases.
          /* sectorFavour= */ 1.1,
          // Waves whose phases differ by less than this, in square radians, are one source.
          /* unresolvedPhase= */ 0.3,
          // Directions within this many degrees are one source, since a talker is as wide.
          /* neverApart= */ 5,
          // Directions this many degrees apart are two sources, even at frequencies that hardly
          // resolve them.
          /* alwaysApart= */ 30,
          // The diagonal loading of the filters that separate the sources. Waves that are more
          // alike than this, as at low frequencies, are not told apart.
          /* levelLoading= */ 0.02,
          // The SNR that is reported for a source which is too faint to show in any bin.
          /* faintestSnr= */ 1e-3,
          // The noise is taken from this many bins, since each costs a decomposition.
          /* noiseBins= */ 8);
}
