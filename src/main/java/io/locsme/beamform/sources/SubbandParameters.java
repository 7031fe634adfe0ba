package io.locsme.beamform.sources;

/** How the sources of single sub-bands are joined into transmitters. */
public record SubbandParameters(
    int stepsFromNeighbour,
    double leakageRise,
    double sameVector,
    double doubtfulMisfit,
    int longestHole,
    int fewestSubbands,
    double valley,
    double valleyLoading,
    double sideLobe,
    double sideLobeGap,
    double spurSnr,
    double spurMisfit,
    double occupiedShare,
    double windowWidth,
    double smoothingShare,
    double faintEigenvalue,
    double faintDeviations,
    double faintestExcess,
    double leastVariance,
    double ownVariance,
    double leastTolerance,
    double loading,
    double spreadShare,
    double spreadWeight) {
  public static final SubbandParameters SUBBANDS =
      new SubbandParameters(
          // The Gauss-Newton steps of a fit that starts from the sub-band below. Its answer goes on
          // improving in the next ones.
          /* stepsFromNeighbour= */ 2,
          // A filter that receives this many times more in the sub-bands on each side receives
          // mostly leakage. Pure leakage gives 3, and a source with a smooth spectrum 1.
          /* leakageRise= */ 2,
          // Sources in neighbouring sub-bands are one transmitter within this misfit, beyond what
          // their sampling errors explain. The fit's own errors stay under it.
          /* sameVector= */ 0.1,
          // Real transmitters seldom have this many times the misfit of the one that fits best.
          /* doubtfulMisfit= */ 3,
          // A transmitter may be missing from this many sub-bands in a row, since a fit fails now
          // and then.
          /* longestHole= */ 1,
          // Even a carrier fills this many sub-bands, because they overlap. A source in fewer is a
          // false alarm.
          /* fewestSubbands= */ 2,
          // Two transmitters in one direction are told apart where the spectrum between them falls
          // to this share of the weaker one's peak. The dips of one modulation are shallower.
          /* valley= */ 0.04,
          // The diagonal loading with which a valley is measured, as a share of the power beside
          // it. Without it, an error of the vector would null a strong transmitter.
          /* valleyLoading= */ 0.003,
          // A side lobe peaks under this share of the main lobe. The first of a rectangular pulse
          // is 13 dB down.
          /* sideLobe= */ 0.1,
          // Side lobes lie at most this many widths of the main lobe apart. The ITU's out-of-band
          // domain reaches as far beyond an emission's edge.
          /* sideLobeGap= */ 2,
          // The spurs in real recordings from RTL-SDR receivers stayed near or under this SNR.
          /* spurSnr= */ 4,
          // A spur seldom comes within this misfit of a wave. Errors of 20 % and 15° leave as much.
          /* spurMisfit= */ 0.1,
          // The bandwidth holds this share of the power, as the occupied bandwidth of the ITU's
          // Radio Regulations does.
          /* occupiedShare= */ 0.99,
          // That bandwidth of a carrier, in sub-bands. It is the window's own.
          /* windowWidth= */ 3.6,
          // The sensors' errors are averaged over this share of the band on each side. A receiver's
          // ripple has a few periods in its band.
          /* smoothingShare= */ 1.0 / 16,
          // Up to this many times the noise, an eigenvalue gives the fit too little to go on.
          /* faintEigenvalue= */ 4,
          // A source that no sub-band shows by itself must stand out by this many standard
          // deviations in all together.
          /* faintDeviations= */ 5,
          // It must also add this share to the noise in its beam, since real noise is no whiter
          // than that.
          /* faintestExcess= */ 0.05,
          // However strong a source is, one sub-band's fit gives its vector with this variance.
          /* leastVariance= */ 1e-3,
          // The variance of what a transmitter's vector does not share with the others: 10 %, from
          // scattering and the sensors' patterns.
          /* ownVariance= */ 1e-2,
          // The misfit by which a wanted source may move away from its vector before the next
          // survey, and still be kept from cancelling itself.
          /* leastTolerance= */ 0.02,
          // The weights' diagonal loading γ, in units of the noise. It keeps faint eigenvalues,
          // such as a jammer's dispersion, from cancelling the source.
          /* loading= */ 3,
          // An eigenvalue under this share of the wanted source's may come from that source's
          // movement.
          /* spreadShare= */ 0.01,
          // It is taken to do so if its null would need this many times the weight that the source
          // gets. An interferer needs that only deep in the main beam.
          /* spreadWeight= */ 2);
}
