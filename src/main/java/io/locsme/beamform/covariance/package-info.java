/**
 * Estimates the covariance of one band's snapshots, its signal subspace and its noise. Start at
 * {@link io.locsme.beamform.covariance.CovarianceTracker}.
 *
 * <p>Time is divided into update intervals, and those into chunks of 16 snapshots. The weights are
 * fixed within an interval. Every snapshot is filtered, but only the <em>sampled</em> ones enter
 * the covariance: all of them while a scene is new, and few once it has settled.
 */
@NullMarked
package io.locsme.beamform.covariance;

import org.jspecify.annotations.NullMarked;
