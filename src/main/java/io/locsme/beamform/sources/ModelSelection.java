package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SelectionParameters.SELECTION;
import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;

import io.locsme.beamform.covariance.Covariance;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses among competing decompositions by Bayes risk: the one that is expected to lose the least
 * SINR. That is the likeliest one, unless another is about as likely and its weights suffer less
 * from being wrong. There is an ambiguity for each beam.
 */
record ModelSelection(Decomposition decomposition, List<AmbiguityLoss> ambiguities) {

  /** A decomposition with its negative log evidence. */
  record Candidate(Decomposition decomposition, double negativeLogEvidence) {
    double logPosterior() {
      return decomposition.logPrior() - negativeLogEvidence;
    }
  }

  static ModelSelection among(List<Candidate> candidates) {
    List<Candidate> ranked =
        candidates.stream()
            .sorted(Comparator.comparingDouble(Candidate::logPosterior).reversed())
            .toList();
    double top = ranked.get(0).logPosterior();
    List<Contender> contenders = new ArrayList<>();
    for (Candidate candidate : ranked) {
      double against = top - candidate.logPosterior();
      if (contenders.isEmpty() || against < SELECTION.remoteOdds()) {
        Contender next =
            Contender.of(
                candidate.decomposition(), contenders.isEmpty() ? 1 : StrictMath.exp(-against));
        if (contenders.stream().noneMatch(next::agreesWith)) {
          contenders.add(next);
        }
      }
    }
    return contenders.stream()
        .map(
            contender ->
                new ModelSelection(contender.decomposition(), contender.ambiguities(contenders)))
        .min(Comparator.comparingDouble(ModelSelection::expectedLossDb))
        .orElseThrow();
  }

  private double expectedLossDb() {
    return ambiguities.stream().mapToDouble(AmbiguityLoss::expectedDb).sum();
  }

  private record Contender(Decomposition decomposition, List<BeamCandidate> beams) {
    static Contender of(Decomposition decomposition, double weight) {
      return new Contender(
          decomposition,
          decomposition.beams().stream()
              .map(beam -> new BeamCandidate(beam, weight, beam.weights()))
              .toList());
    }

    boolean agreesWith(Contender other) {
      return IntStream.range(0, beams.size())
          .allMatch(b -> beams.get(b).agreesWith(other.beams.get(b)));
    }

    List<AmbiguityLoss> ambiguities(List<Contender> all) {
      return IntStream.range(0, beams.size())
          .mapToObj(
              b -> beams.get(b).ambiguity(all.stream().map(other -> other.beams.get(b)).toList()))
          .toList();
    }
  }

  /** A contender as one beam sees it. */
  private record BeamCandidate(BeamSources beamSources, double weight, double[] weights) {
    /** If this one is right, the dB that other weights lose. In an empty sector, that is noise. */
    double loss(double[] other) {
      return loss(other, beamSources.interferers());
    }

    private double loss(double[] other, List<SourceComponent> interferers) {
      return Math.max(
          0, 10 * StrictMath.log10(sinr(weights, interferers) / sinr(other, interferers)));
    }

    /**
     * The same without what may be the source's own spread. That fits about as well on either side
     * of it, and no calibration settles which, so it lowers the SINR but is no cause for a warning.
     */
    double lossBeyondSpread(double[] other) {
      return loss(
          other, beamSources.interferers().stream().filter(one -> !mayBeSpread(one)).toList());
    }

    private boolean mayBeSpread(SourceComponent source) {
      return beamSources.wanted().stream()
          .anyMatch(
              wanted ->
                  energy(source.signature()) < SELECTION.spreadShare() * energy(wanted.signature())
                      && misfit(source.signature(), wanted.signature()) < BeamSources.HALF_POWER);
    }

    private double sinr(double[] w, List<SourceComponent> interferers) {
      double noise = beamSources.covariance().noisePower(w);
      // A beam that has lost its source altogether is no worse than one with a trace of it.
      double signal =
          BeamSources.power(beamSources.wanted(), w) + Covariance.NOISE_TOLERANCE * noise;
      return signal / (BeamSources.power(interferers, w) + noise);
    }

    boolean agreesWith(BeamCandidate other) {
      return Math.max(loss(other.weights), other.loss(weights)) < SELECTION.seriousLossDb() / 3;
    }

    AmbiguityLoss ambiguity(List<BeamCandidate> rivals) {
      double total = rivals.stream().mapToDouble(BeamCandidate::weight).sum();
      return new AmbiguityLoss(
          rivals.stream().mapToDouble(rival -> rival.weight * rival.loss(weights)).sum() / total,
          rivals.stream().mapToDouble(rival -> rival.lossBeyondSpread(weights)).max().orElse(0));
    }
  }
}
