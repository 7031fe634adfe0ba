package io.locsme.beamform.sources;

import static io.locsme.beamform.sources.SubbandParameters.SUBBANDS;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells a modulation's spectral side lobes from other stations in the same direction. Side lobes
 * are far weaker than their main lobe, follow on from it, and lie on both sides of it alike.
 *
 * @param lobes the parts of one vector's spectrum between its valleys, from the lowest
 * @param powers that spectrum, in every sub-band
 */
record SideLobes(List<List<SubbandSource>> lobes, double[] powers) {
  /** A bit for each of the lobes that is a side lobe. */
  BitSet find() {
    BitSet found = new BitSet();
    List<Integer> highestFirst =
        IntStream.range(0, lobes.size())
            .boxed()
            .sorted(Comparator.comparingDouble(lobe -> -peak(lobe)))
            .toList();
    for (int main : highestFirst) {
      for (int step = -1; step <= 1 && !found.get(main); step += 2) {
        for (int lobe = main + step; followsOn(main, lobe - step, lobe); lobe += step) {
          found.set(lobe);
        }
      }
    }
    return found;
  }

  /** Whether a lobe belongs to the main one, given that the next one inward does. */
  private boolean followsOn(int main, int inward, int lobe) {
    if (lobe < 0 || lobe >= lobes.size()) {
      return false;
    }
    int gap = Math.max(first(lobe) - last(inward), first(inward) - last(lobe));
    return gap <= SUBBANDS.sideLobeGap() * (last(main) - first(main) + 1)
        && peak(lobe) < SUBBANDS.sideLobe() * peak(main)
        && isMirrored(lobe, main);
  }

  /** The noise and the ends of the recording may hide a mirror image. */
  private boolean isMirrored(int lobe, int main) {
    double moment = lobes.get(main).stream().mapToDouble(one -> one.subband() * one.power()).sum();
    double power = lobes.get(main).stream().mapToDouble(SubbandSource::power).sum();
    int twiceCentre = (int) Math.round(2 * moment / power);
    double unexplained = 0;
    for (SubbandSource part : lobes.get(lobe)) {
      int mirror = twiceCentre - part.subband();
      if (mirror >= 0 && mirror < powers.length) {
        unexplained += part.power() - part.noise() - powers[mirror] / SUBBANDS.sideLobe();
      }
    }
    return unexplained <= 0;
  }

  private int first(int lobe) {
    return lobes.get(lobe).get(0).subband();
  }

  private int last(int lobe) {
    return lobes.get(lobe).get(lobes.get(lobe).size() - 1).subband();
  }

  private double peak(int lobe) {
    return lobes.get(lobe).stream().mapToDouble(SubbandSource::power).max().orElseThrow();
  }
}
