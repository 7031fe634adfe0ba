/** A covariance to sources and sensor errors, by one likelihood. Internal. */
@NullMarked
package io.locsme.beamform.sources;

import org.jspecify.annotations.NullMarked;
