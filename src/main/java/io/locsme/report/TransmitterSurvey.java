package io.locsme.report;

import io.locsme.beamform.condition.FiniteSnapshots;
import io.locsme.beamform.covariance.SlidingCovariances;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.filterbank.SubbandBank;
import io.locsme.beamform.sources.Source;
import io.locsme.beamform.sources.SubbandSectors;
import io.locsme.beamform.sources.SubbandSurvey;
import io.locsme.beamform.sources.Transmitter;
import java.util.Comparator;
import java.util.List;

/**
 * The transmitters of a recording, as a direction finder with sub-bands would list them if it
 * averaged over all of it.
 */
public final class TransmitterSurvey {
  private final SubbandSectors sectors;
  private final SubbandBank bank;
  private final SlidingCovariances covariances;
  private final int sensors;

  public TransmitterSurvey(SubbandSectors sectors) {
    this.sectors = sectors;
    sensors = sectors.centre().array().sensors();
    bank = new SubbandBank(sectors.size(), sensors, 0);
    covariances = new SlidingCovariances(sensors, sectors.size(), 0);
  }

  /** Takes the next snapshots of the sensors that are used. */
  public void add(float[] samples) {
    Snapshots rest =
        FiniteSnapshots.of(new Snapshots(samples, 0, samples.length / (2 * sensors)), sensors)
            .snapshots();
    while (rest.count() > 0) {
      rest = rest.after(bank.add(rest));
      if (bank.hasFrame()) {
        covariances.add(bank.analyse());
      }
    }
  }

  /** From the lowest frequency to the highest. */
  public List<Source> finish() {
    return new SubbandSurvey(sectors, covariances.all())
        .listed().stream()
            .map(Transmitter::source)
            .sorted(Comparator.comparingDouble(Source::frequencyHz))
            .toList();
  }
}
