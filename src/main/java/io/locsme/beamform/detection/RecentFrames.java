package io.locsme.beamform.detection;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The spectrogram's frames, whitened by the background as that is now. The background stands still
 * during an arrival, which asks for its frames again, so they are kept until it changes.
 */
final class RecentFrames {
  private final Spectrogram spectrogram;
  private final Background background;
  private final Map<Long, Frame> kept = new HashMap<>();
  private @Nullable Whitener whitener;
  private double level;

  RecentFrames(Spectrogram spectrogram, Background background) {
    this.spectrogram = spectrogram;
    this.background = background;
  }

  /** The frame with this number and spectrum. */
  Frame of(long number, double[][] snapshots) {
    dropStale();
    Frame frame = new Frame(number, snapshots, background);
    kept.put(number, frame);
    return frame;
  }

  /** Those from the first to the last that have all their samples. */
  List<Frame> between(long first, long last) {
    dropStale();
    List<Frame> frames = new ArrayList<>();
    for (long number = Math.max(first, spectrogram.oldest()); number <= last; number++) {
      Frame known = kept.get(number);
      double[][] snapshots = known == null ? spectrogram.spectrum(number) : null;
      if (known != null || snapshots != null) {
        frames.add(known != null ? known : of(number, requireNonNull(snapshots)));
      }
    }
    return frames;
  }

  private void dropStale() {
    boolean changed = !background.whitener().equals(whitener) || level != background.level();
    kept.keySet().removeIf(number -> changed || number < spectrogram.oldest());
    whitener = background.whitener();
    level = background.level();
  }

  /** Forgets the samples, when the stream breaks off. */
  void clear() {
    spectrogram.clear();
    kept.clear();
  }
}
