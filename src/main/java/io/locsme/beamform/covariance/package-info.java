/** Samples to a covariance: offsets, outliers, and how much to forget. Internal. */
@NullMarked
package io.locsme.beamform.covariance;

import org.jspecify.annotations.NullMarked;
