package io.locsme.beamform.fit;

import static io.locsme.linalg.ComplexVectors.energy;
import static io.locsme.linalg.ComplexVectors.misfit;

import io.locsme.beamform.track.Covariance;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The explanation that is expected to lose the least SINR, among some that compete. That is the
 * likeliest, unless another is about as likely and its weights do better if it is wrong.
 */
record Choice(Explanation explanation, Doubt doubt) {
  /** An explanation with these log odds against it is not worth a thought. */
  private static final double REMOTE = 3;

  /** Scattering within a sector puts less than this share of a source into a second mode. */
  private static final double FAINT = 0.25;

  /** An explanation with its negative log evidence. */
  record Candidate(Explanation explanation, double surprise) {
    double logPosterior() {
      return explanation.logPrior() - surprise;
    }
  }

  static Choice among(List<Candidate> candidates, double[] presumed) {
    List<Candidate> ranked =
        candidates.stream()
            .sorted(Comparator.comparingDouble(Candidate::logPosterior).reversed())
            .toList();
    double top = ranked.get(0).logPosterior();
    List<Rival> rivals = new ArrayList<>();
    for (Candidate candidate : ranked) {
      double against = top - candidate.logPosterior();
      if (rivals.isEmpty() || against < REMOTE) {
        Rival rival =
            Rival.of(
                candidate.explanation(), rivals.isEmpty() ? 1 : StrictMath.exp(-against), presumed);
        if (rivals.stream().noneMatch(rival::agreesWith)) {
          rivals.add(rival);
        }
      }
    }
    return rivals.stream()
        .map(rival -> new Choice(rival.explanation(), rival.doubt(rivals)))
        .min(Comparator.comparingDouble(choice -> choice.doubt().expectedDb()))
        .orElseThrow();
  }

  private record Rival(Explanation explanation, double weight, double[] weights) {
    static Rival of(Explanation explanation, double weight, double[] presumed) {
      double[] steering = explanation.steering();
      return new Rival(
          explanation, weight, explanation.nulling().solve(steering == null ? presumed : steering));
    }

    /** If this one is right, the dB that other weights lose. In an empty sector, that is noise. */
    double loss(double[] other) {
      return loss(other, explanation.interferers());
    }

    private double loss(double[] other, List<Source> interferers) {
      return Math.max(
          0, 10 * StrictMath.log10(sinr(weights, interferers) / sinr(other, interferers)));
    }

    /**
     * The same without what may be the source's own spread. That fits about as well on either side
     * of it, and no calibration settles which, so it lowers the SINR but is no cause for a warning.
     */
    double lossBeyondSpread(double[] other) {
      return loss(
          other, explanation.interferers().stream().filter(one -> !mayBeSpread(one)).toList());
    }

    private boolean mayBeSpread(Source source) {
      return explanation.wanted().stream()
          .anyMatch(
              wanted ->
                  energy(source.signature()) < FAINT * energy(wanted.signature())
                      && misfit(source.signature(), wanted.signature()) < Explanation.HALF_POWER);
    }

    private double sinr(double[] w, List<Source> interferers) {
      double noise = explanation.covariance().noisePower(w);
      // A beam that has lost its source altogether is no worse than one with a trace of it.
      double signal = Explanation.power(explanation.wanted(), w) + Covariance.RIPPLE * noise;
      return signal / (Explanation.power(interferers, w) + noise);
    }

    boolean agreesWith(Rival other) {
      return Math.max(loss(other.weights), other.loss(weights)) < Doubt.SERIOUS_DB / 3;
    }

    Doubt doubt(List<Rival> rivals) {
      double total = rivals.stream().mapToDouble(Rival::weight).sum();
      return new Doubt(
          rivals.stream().mapToDouble(rival -> rival.weight * rival.loss(weights)).sum() / total,
          rivals.stream().mapToDouble(rival -> rival.lossBeyondSpread(weights)).max().orElse(0));
    }
  }
}
