package io.locsme.beamform.condition;

import io.locsme.beamform.filterbank.SubbandFrame;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a frame of sound passes through ahead of all its beams: the gains, then the late echoes. */
public final class SoundConditioner implements UnaryOperator<SubbandFrame> {
  private final GainEqualizer equalizer;
  private @Nullable Dereverberation dereverberation;

  /** It keeps the late echoes until it is given a shape. */
  public SoundConditioner(GainEqualizer equalizer) {
    this.equalizer = equalizer;
  }

  /** Dereverberates in this shape from here on, or with null not at all. */
  public void setShape(@Nullable PredictorShape shape) {
    if (shape == null) {
      dereverberation = null;
    } else if (dereverberation == null || !dereverberation.shape().equals(shape)) {
      dereverberation = new Dereverberation(shape);
    }
  }

  /** Changes the frame in place, and returns it. */
  @Override
  public SubbandFrame apply(SubbandFrame frame) {
    equalizer.apply(frame);
    if (dereverberation != null) {
      dereverberation.apply(frame);
    }
    return frame;
  }

  /** Another that treats earlier frames as this one would now. */
  public SoundConditioner forEarlierFrames() {
    SoundConditioner other = new SoundConditioner(equalizer);
    other.dereverberation = dereverberation == null ? null : dereverberation.withSamePredictor();
    return other;
  }

  public Dereverberation.@Nullable State state() {
    return dereverberation == null ? null : dereverberation.state();
  }

  public void restore(Dereverberation.@Nullable State state) {
    if (dereverberation != null && state != null) {
      dereverberation.restore(state);
    }
  }
}
