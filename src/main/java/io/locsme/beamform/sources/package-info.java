/**
 * Separates a covariance into sources, and follows them through time. Start at {@link
 * io.locsme.beamform.sources.SourceFit}.
 *
 * <p>The <em>fit</em> is a maximum a posteriori estimate of the sources' steering vectors and of
 * the sensors' errors together. A vector's <em>misfit</em> is the share of its energy that another
 * vector, such as a plane wave's, does not explain: 1 − |aᴴb|²/(‖a‖²‖b‖²).
 */
@NullMarked
package io.locsme.beamform.sources;

import org.jspecify.annotations.NullMarked;
