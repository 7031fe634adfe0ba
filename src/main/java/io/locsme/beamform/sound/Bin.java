package io.locsme.beamform.sound;

import io.locsme.array.Manifold;
import io.locsme.beamform.track.Covariance;
import org.jspecify.annotations.Nullable;

/**
 * One frequency's beamformer, as it stands. The covariance is null until a hop has held something.
 */
public record Bin(Manifold manifold, @Nullable Covariance covariance, double[] weights) {}
